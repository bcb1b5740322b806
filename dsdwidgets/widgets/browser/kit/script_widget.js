// The browser's half of script_widget.py.
import { div, show } from "./dom.js";
import { isInColab, shareKeysWithHost, watchingForLostKernel } from "./host.js";

/**
 * An anywidget. `mount(context)` is called for each view of it, and may be async. The context has:
 * `el` and `model`; `traits`, which reads the model's traits by name; `find(reference)`, the model of a widget
 * that a trait refers to; `on(model, events, listener)`, which listens for as long as the view lives; `signal`, which
 * is aborted when it ends; and `guarded(action)`, which shows any exception.
 */
export function scriptWidget(mount) {
  return {
    async render({ model, el, host }) {
      el.classList.add("tex2jax_ignore", "mathjax_ignore"); // two $ in a name are not maths
      el.classList.toggle("dsd-in-colab", isInColab());
      const ending = new AbortController();
      const { signal } = ending;
      shareKeysWithHost(el, signal);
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
      const find = (reference) => {
        const id = reference.replace("IPY_MODEL_", "");
        return host?.getModel(`anywidget:${id}`) ?? model.widget_manager.get_model(id); // anywidget 0.9 has no `host`
      };
      const traits = new Proxy({}, { get: (_, name) => model.get(name) });
      try {
        await mount({ el, model: watchingForLostKernel(model, [el]), traits, find, on, signal, guarded });
      } catch (error) {
        report(error);
      }
      return () => ending.abort();
    },
  };
}
