// Choosing the unit and the predictor on view.
import { button, div, element, show, span, whenChanged } from "../kit/dom.js";
import { menu } from "../kit/menus.js";
import { distinctLabels } from "../maths/text.js";

/** @import { Scene } from "./messages.js" */
/** @import { Store } from "./store.js" */

const LABEL_LETTERS = 18;

/** The label of each unit in the menu, by its name. */
function unitLabels(/** @type {Scene} */ { nearby }) {
  const labels = distinctLabels(nearby, LABEL_LETTERS);
  return new Map(nearby.map((name, i) => [name, labels[i]]));
}

/** The name of the unit on view, as short as the menu has it. */
export const unitLabel = (/** @type {Scene} */ scene) =>
  scene.unit.name.length > LABEL_LETTERS ? unitLabels(scene).get(scene.unit.name) : scene.unit.name;

/** A large table's menu lists only the neighbours, and a box finds the rest. */
export function unitPicker(/** @type {Store} */ store) {
  const chooser = menu("Unit", (name) => store.ask("show unit", { name }));
  const next = button("▶", "Next unit", () => store.ask("step", { by: 1 }), "dsd-small");
  next.setAttribute("aria-label", "Next unit");
  const finder = element("input", { type: "text", placeholder: "find", "aria-label": "Find a unit" });
  finder.addEventListener("change", () => store.ask("find unit", { text: finder.value }));
  const follow = whenChanged((/** @type {Scene} */ scene) => {
    chooser.offer([...unitLabels(scene)], scene.unit.name);
    chooser.element.title = scene.unit.name;
    show(finder, scene.unitCount > scene.nearby.length);
  });
  return {
    element: div("dsd-unit-picker", element("label", {}, span("dsd-optional", "unit "), chooser.element), next, finder),
    draw: () => follow(store.scene, store.notice),
  };
}

/** A lone predictor needs no menu. */
export function predictorPicker(/** @type {Store} */ store) {
  const chooser = menu("Predictor on view", (k) => store.showPredictor(Number(k)));
  const follow = whenChanged((/** @type {Scene} */ { predictors }, k) => {
    chooser.offer([...predictors.entries()], k);
    show(chooser.element, predictors.length > 1);
  });
  return { element: chooser.element, draw: () => follow(store.scene, store.predictor) };
}
