// The editors of the unit's histograms.
import { setText, whenChanged } from "../kit/dom.js";
import { Editor } from "../kit/editor.js";
import { outline } from "../maths/shapes.js";
import { offChartArrow } from "./curves.js";
import { predictorPicker, unitLabel } from "./pickers.js";

/** @import { Store } from "./store.js" */

const NOTHING_ELSE = { values: [], peak: 0 };

/** `options` are an `Editor`'s. Call `show(index, title, alsoInView)` with the cell's position in `store.cells`. */
function cellEditor(/** @type {Store} */ store, options) {
  const editor = new Editor({
    ...options,
    colour: "var(--dsd-observed)",
    onEdit: (edit) => store.edit(edit),
    onRefusal: (reason) => store.showNotice(reason),
  });
  editor.chart.y.name(store.say("density"));
  const follow = whenChanged((histogram, cell, label, locked, alsoInView, title) => {
    editor.show({ histogram, cell, label, locked, alsoInView });
    editor.chart.fileName = `${label} unit ${store.scene.unit.name}`;
    setText(editor.chart.title, title);
    setText(editor.chart.remark, histogram ? store.say("unit {name}", { name: unitLabel(store.scene) }) : "missing");
  });
  const show = (index, title, alsoInView) =>
    follow(
      store.cells[index],
      store.cellKey(index),
      store.variables[index],
      store.scene.locked,
      alsoInView,
      title,
      store.isDragging,
    );
  return { chart: editor.chart, show };
}

export function predictorEditor(/** @type {Store} */ store, { bus }) {
  const picker = predictorPicker(store);
  const { chart, show } = cellEditor(store, { role: "X", bus, tools: [picker.element] });
  const draw = () => {
    picker.draw();
    show(1 + store.predictor, `X: ${store.scene.predictors[store.predictor]}`, NOTHING_ELSE);
  };
  return { element: chart.element, draw };
}

/** The editor of the response, with the outlines of the predicted histograms drawn over it. */
export function responseEditor(/** @type {Store} */ store, { bus }) {
  const { chart, show } = cellEditor(store, {
    role: "Y",
    bus,
    marks: { guess: "dsd-pen-guess", best: "dsd-pen-best" },
  });
  const draw = () => {
    const { unit, scene, guess, axisRanges } = store;
    show(0, `Y: ${scene.response}`, axisRanges);
    chart.draw("guess", outline(unit.predicted(guess), chart.y.high));
    chart.draw("best", outline(unit.predicted(scene.fit), chart.y.high));
    chart.pointTo(offChartArrow(store, unit.predicted(guess), "x"));
  };
  return { element: chart.element, draw };
}
