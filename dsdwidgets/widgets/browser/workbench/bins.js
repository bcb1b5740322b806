// The unit's bins as numbers to type, and adding and removing units.
import { button, div, element, catchRefusal, setText, show, whenChanged } from "../kit/dom.js";
import { menu } from "../kit/menus.js";
import { BIN_ACTIONS, setEdge, setWeight } from "../maths/editing.js";
import { typedNumber, typedNumbers } from "../maths/text.js";

const MAX_ROWS = 200;
const FIELDS = ["lower", "upper", "weight"];

function textBox(label, onTyped = null) {
  const box = element("input", { type: "text", "aria-label": label });
  if (onTyped) box.addEventListener("change", () => onTyped(box.value));
  return box;
}

/** `change(edit)` applies a function of the histogram. */
function binRow(index, change) {
  const typed = (field) => (text) =>
    change((histogram) => {
      if (field === "weight") return setWeight(histogram, index, typedNumber(text));
      return setEdge(histogram, index + FIELDS.indexOf(field), typedNumber(text));
    });
  const boxes = FIELDS.map((field) => textBox(`${field} of bin ${index + 1}`, typed(field)));
  const actions = Object.entries(BIN_ACTIONS).map(([name, { edit, tip }]) =>
    button(name, tip, () => change((histogram) => edit(histogram, index)), "dsd-small"),
  );
  return { boxes, element: div("dsd-bin", element("span", {}, String(index + 1)), ...boxes, ...actions) };
}

export function bins(store) {
  let variable = 1;
  const chooser = menu("Variable", (index) => {
    variable = Number(index);
    draw();
  });
  const put = (histogram) => store.edit({ cell: store.cellKey(variable), before: store.cells[variable], histogram });
  const change = (edit) =>
    catchRefusal(
      (reason) => store.showNotice(reason),
      () => put(edit(store.cells[variable])),
    );
  const [edges, weights, newName] = [textBox("Edges"), textBox("Weights"), textBox("New unit’s name")];
  newName.placeholder = "new unit’s name";
  // Python checks these and scales them, so they go to it as they are typed.
  const apply = () =>
    catchRefusal(
      (reason) => store.showNotice(reason),
      () => {
        const [unit, name] = JSON.parse(store.cellKey(variable));
        const histogram = { edges: typedNumbers(edges.value), weights: typedNumbers(weights.value) };
        store.ask("edit", { unit, variable: name, before: store.cells[variable], histogram, gesture: null });
      },
    );
  const unitRequest = (request) => () =>
    store.ask(request, { unit: store.scene.unit.name, name: newName.value.trim() });
  const [heading, list] = [element("b"), div("dsd-bin-list")];
  const labels = div("dsd-bin dsd-muted", ...["", ...FIELDS].map((field) => element("span", {}, field)));
  const allAtOnce = div(
    "dsd-all-bins",
    element("label", {}, "Edges", edges),
    element("label", {}, "Weights", weights),
    div(
      "dsd-buttons",
      button("Apply", "Replace the histogram with these edges and weights", apply),
      button("Make missing", "Empty this cell", () => put(null)),
    ),
    element(
      "p",
      { class: "dsd-muted" },
      "Part the numbers with spaces. Counts and percentages are scaled to sum to 1.",
    ),
    div(
      "dsd-buttons",
      newName,
      button("Add unit", "Add a copy of this unit", unitRequest("add unit")),
      button("Remove unit", "Remove this unit", unitRequest("remove unit")),
    ),
  );
  const oneByOne = div("dsd-one-by-one", div("dsd-buttons", chooser.element, heading), labels, list);
  const holder = element("fieldset", { class: "dsd-bins" }, oneByOne, allAtOnce);
  const rows = [];

  // Text that was refused stays in its box until the histogram changes.
  const fill = whenChanged((json, cell) => {
    const histogram = JSON.parse(json) ?? { edges: [], weights: [] };
    const count = Math.min(histogram.weights.length, MAX_ROWS);
    rows.splice(count).forEach((row) => row.element.remove());
    while (rows.length < count) {
      const row = binRow(rows.length, change);
      rows.push(row);
      list.append(row.element);
    }
    rows.forEach(({ boxes }, i) => {
      const values = [...histogram.edges.slice(i, i + 2), histogram.weights[i]];
      boxes.forEach((box, field) => (box.value = Number(values[field].toPrecision(field < 2 ? 15 : 6))));
    });
    [edges.value, weights.value] = [histogram.edges.join(" "), histogram.weights.join(" ")];
    let remark = "";
    if (count === 0) remark = ": missing";
    else if (count < histogram.weights.length) remark = `: the first ${count} bins`;
    setText(heading, `of unit ${JSON.parse(cell)[0]}${remark}`);
    show(labels, count > 0);
  });
  const clearName = whenChanged(() => (newName.value = ""));

  function draw() {
    if (variable >= store.cells.length) variable = 1;
    chooser.offer([...store.variables.entries()], variable);
    fill(JSON.stringify(store.cells[variable]), store.cellKey(variable));
    clearName(store.scene.unitCount);
    holder.disabled = store.scene.locked;
  }
  return { element: holder, draw };
}
