// The browser's half of gadget.py.
import { div, show } from "./dom.js";

/**
 * An anywidget. `mount(context)` is called for each view of it, and may be async. The context has:
 * `el` and `model`; `shown()`, that trait; `find(id)`, another widget's model; `on(model, events, listener)`,
 * which listens for as long as the view lives; `guarded(action)`, which shows any exception; and `atEnd(action)`.
 */
export function gadget(mount) {
  return {
    async render({ model, el }) {
      el.classList.add("tex2jax_ignore", "mathjax_ignore"); // two $ in a name are not maths
      const endings = [];
      const notice = div("dsd-error dsd-failure");
      const report = (error) => {
        console.error(error);
        notice.textContent = `Unexpected ${error}. Your data are unchanged.`;
        el.append(notice);
      };
      const guarded =
        (action) =>
        (...values) => {
          try {
            action(...values);
          } catch (error) {
            report(error);
          }
        };
      const on = (source, events, listener) => {
        const handler = guarded(listener);
        source.on(events, handler);
        endings.push(() => source.off(events, handler));
      };
      const onError = (event) => event.filename === import.meta.url && report(event.error);
      window.addEventListener("error", onError);
      endings.push(() => window.removeEventListener("error", onError));
      // anywidget takes ipywidgets' own listener for a view's classes away.
      const showOrHide = () => show(el, !model.get("_dom_classes").includes("dsd-hidden"));
      on(model, "change:_dom_classes", showOrHide);
      showOrHide();
      const find = (id) => model.widget_manager.get_model(id);
      const atEnd = (action) => endings.push(action);
      try {
        await mount({ el, model, shown: () => model.get("shown"), find, on, guarded, atEnd });
      } catch (error) {
        report(error);
      }
      return () => endings.forEach((action) => action());
    },
  };
}

const PACE = 80; // the least milliseconds between messages during a drag

/** Tells the kernel what the hand did, with no backlog, and knows whether the kernel has caught up. */
export class Outbox {
  constructor(model) {
    this.model = model;
    this.sender = Math.random().toString(36).slice(2); // several pages may share a kernel
    this.serial = 0;
    this.unsent = null;
    this.timer = null;
  }

  get unanswered() {
    return (this.model.get("heard")[this.sender] ?? 0) < this.serial;
  }

  /** While this is true, what the kernel says is older than what the user sees. */
  get behind() {
    return this.unsent !== null || this.unanswered;
  }

  /** Send at once, so that a click which follows finds the kernel up to date. */
  send(message) {
    this.unsent = null;
    this.model.send({ ...message, sender: this.sender, serial: ++this.serial }, {});
  }

  /** Send when the kernel is free, unless a newer message comes first. */
  offer(message) {
    this.unsent = message;
    if (this.timer === null) this.sendWhenFree();
  }

  sendWhenFree() {
    this.timer = null;
    if (this.unsent === null) return;
    if (!this.unanswered) this.send(this.unsent);
    this.timer = setTimeout(() => this.sendWhenFree(), PACE);
  }
}
