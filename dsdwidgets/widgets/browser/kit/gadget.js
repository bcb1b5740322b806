// The browser's half of gadget.py.
import { div, show } from "./dom.js";

/**
 * An anywidget. `mount(context)` is called for each view of it, and may be async. The context has:
 * `el` and `model`; `traits`, which reads the model's traits by name; `find(id)`, another widget's model;
 * `on(model, events, listener)`, which listens for as long as the view lives; `signal`, which is aborted when it ends;
 * and `guarded(action)`, which shows any exception.
 */
export function gadget(mount) {
  return {
    async render({ model, el, host }) {
      el.classList.add("tex2jax_ignore", "mathjax_ignore"); // two $ in a name are not maths
      // Or JupyterLab would take the keys for itself. It looks for this on whatever has the focus.
      el.addEventListener("focusin", ({ target }) => target.setAttribute("data-lm-suppress-shortcuts", ""));
      const ending = new AbortController();
      const { signal } = ending;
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
        signal.addEventListener("abort", () => source.off(events, handler));
      };
      window.addEventListener("error", (event) => event.filename === import.meta.url && report(event.error), {
        signal,
      });
      // anywidget takes ipywidgets' own listener for a view's classes away.
      const showOrHide = () => show(el, !model.get("_dom_classes").includes("dsd-hidden"));
      on(model, "change:_dom_classes", showOrHide);
      showOrHide();
      // Before 0.11, anywidget has no `host`.
      const find = (id) => host?.getModel(`anywidget:${id}`) ?? model.widget_manager.get_model(id);
      const traits = new Proxy({}, { get: (_, name) => model.get(name) });
      try {
        await mount({ el, model, traits, find, on, signal, guarded });
      } catch (error) {
        report(error);
      }
      return () => ending.abort();
    },
  };
}
