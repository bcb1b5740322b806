// The browser's half of script_widget.py.
import { div, show } from "./dom.js";
import { isInColab, shareKeysWithHost, watchingForLostKernel } from "./host.js";

/**
 * Make an anywidget. `mount(context)` is called for each view of it, and may be async. The context has:
 *
 * - `el` and `model`, as anywidget gives them;
 * - `traits`, which reads the model's traits by name;
 * - `find(reference)`, which returns the model of a widget that a trait refers to;
 * - `on(model, events, listener)`, which listens until the view is removed;
 * - `signal`, which is aborted when the view is removed;
 * - `guarded(action)`, which wraps a function so that any exception in it is shown in the view.
 */
export function scriptWidget(mount) {
  return {
    async render({ model, el, host }) {
      el.classList.add("tex2jax_ignore", "mathjax_ignore"); // or MathJax would typeset a name with two $ signs
      el.classList.toggle("dsd-in-colab", isInColab());
      const lifetime = new AbortController();
      const { signal } = lifetime;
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
      const reportIfOurs = (event) => {
        if (event.filename === import.meta.url) report(event.error);
      };
      window.addEventListener("error", reportIfOurs, { signal });
      // anywidget removes the listener with which ipywidgets updates a view's classes, so update this one here.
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
      return () => lifetime.abort();
    },
  };
}
