// The editors of the unit's histograms.
import { setText, whenChanged } from "../kit/dom.js";
import { Editor } from "../kit/editor.js";
import { outline } from "../maths/shapes.js";
import { whereabouts } from "./curves.js";
import { predictorPicker } from "./pickers.js";

const NO_ROOM = { values: [], peak: 0 };

/** `options` are an `Editor`'s. Call `show(index, title, room)` with the cell's position in `store.cells`. */
function cellEditor(store, options) {
  const editor = new Editor({
    ...options,
    colour: "var(--dsd-observed)",
    onEdit: (edit) => store.edit(edit),
    tell: (reason) => store.tell(reason),
  });
  const follow = whenChanged((histogram, cell, label, locked, room, title) => {
    editor.show({ histogram, cell, label, locked, room });
    editor.chart.fileName = `${label} unit ${store.scene.unit.name}`;
    setText(editor.chart.title, title);
    setText(editor.chart.remark, histogram ? `unit ${store.scene.unit.name}` : "missing");
  });
  const show = (index, title, room) =>
    follow(
      store.cells[index],
      store.cellKey(index),
      store.variables[index],
      store.scene.locked,
      room,
      title,
      store.held,
    );
  return { chart: editor.chart, show };
}

export function predictorEditor(store, { bus }) {
  const picker = predictorPicker(store);
  const { chart, show } = cellEditor(store, { role: "X", bus, tools: [picker.element] });
  const draw = () => {
    picker.draw();
    show(1 + store.predictor, `X: ${store.scene.predictors[store.predictor]}`, NO_ROOM);
  };
  return { element: chart.element, draw };
}

/** With the predicted histograms over it. */
export function responseEditor(store, { bus }) {
  const { chart, show } = cellEditor(store, {
    role: "Y",
    bus,
    marks: { guess: "dsd-pen-guess", best: "dsd-pen-best" },
  });
  const draw = () => {
    const { unit, scene, guess, frames } = store;
    show(0, `Y: ${scene.response}`, frames);
    chart.draw("guess", outline(unit.predicted(guess), chart.y.high));
    chart.draw("best", outline(unit.predicted(scene.fit), chart.y.high));
    chart.pointTo(whereabouts(store, unit.predicted(guess), "x"));
  };
  return { element: chart.element, draw };
}
