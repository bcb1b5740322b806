// The row under the charts, where one panel at a time is in sight, and the menu that chooses it.
import { div, element, show, span } from "../kit/dom.js";
import { menu } from "../kit/menus.js";

/** @import { Store } from "./store.js" */

/** A kernel panel's button can open another page of the app. On a phone, the top of that page is far above it. */
function scrollToOpenedPage({ target }) {
  target.closest(".dsd-opens-page")?.closest(".dsd-app")?.scrollIntoView();
}

/**
 * `own` has [name, { label, build }] for the panels that are drawn here; each is built when it is first opened, and
 * may give a `caption` to stand beside the menu. The style sheet reads `data-panel` on `holder` to lay it out.
 */
export function lowerRow(/** @type {Store} */ store, context, { own, kernelPanels, files, onPanel, holder }) {
  const options = own.map(([name, { label }]) => [name, label]);
  options.push(...kernelPanels.filter((name) => !files.includes(name)).map((name) => [name, name]));
  const chooser = menu("Show here", (name) => row.choose(name));
  const [captions, body] = [div("dsd-captions"), div("dsd-lower")];
  const bar = div("dsd-lower-bar", element("label", {}, span("dsd-optional", "Show here "), chooser.element), captions);
  const built = new Map();
  const row = { elements: options.length ? [bar, body] : [], current: null, listed: options[0]?.[0] ?? "" };

  /** Open a panel that the user chose, and tell the kernel. */
  row.choose = (name) => {
    row.open(name);
    onPanel(name);
    holder.parentElement.addEventListener("click", scrollToOpenedPage);
  };

  /** Open data and Save cover the charts. Pressing the same button again goes back to the panel in the menu. */
  row.toggle = (name) => row.choose(name === row.current ? row.listed : name);

  row.open = (name) => {
    name ||= options[0]?.[0] ?? "";
    if (name === row.current) return;
    row.current = name;
    if (!files.includes(name)) row.listed = name;
    const [, entry] = own.find(([each]) => each === name) ?? [];
    if (entry && !built.has(name)) built.set(name, entry.build(store, context));
    body.replaceChildren(built.get(name)?.element ?? "");
    captions.replaceChildren(built.get(name)?.caption ?? "");
    chooser.offer(options, row.listed);
    const drawnBy = kernelPanels.includes(name) ? "kernel" : "own";
    holder.dataset.panel = files.includes(name) ? name : drawnBy;
    store.update();
  };

  row.draw = () => built.get(row.current)?.draw();
  show(bar, options.length > 1);
  return row;
}
