// The unit's bins as numbers to type, and adding and removing units.
import { button, div, element, catchRefusal, setText, show, whenChanged } from "../kit/dom.js";
import { menu } from "../kit/menus.js";
import { BIN_ACTIONS, setEdge, setWeight } from "../maths/editing.js";
import { typedNumber, typedNumbers } from "../maths/text.js";

/** @import { Store } from "./store.js" */

const MAX_ROWS = 200;
const FIELDS = ["lower", "upper", "weight"];

const textBox = (label) => element("input", { type: "text", "aria-label": label });

/** Without the digits that are only rounding, as in 0.7011000000000001. */
const rounded = (value, digits) => Number(value.toPrecision(digits));
const listText = (values, digits) => values.map((value) => rounded(value, digits)).join(" ");
const DIGITS = { edges: 15, weights: 12 };

function onEnter(box, action) {
  box.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.isComposing) action();
  });
}

/** `change(edit)` applies a function of the histogram. */
function binRow(index, change) {
  const boxes = FIELDS.map((field, place) => {
    const box = textBox(`${field} of bin ${index + 1}`);
    const edit = (histogram) => {
      const value = typedNumber(box.value);
      return field === "weight" ? setWeight(histogram, index, value) : setEdge(histogram, index + place, value);
    };
    box.addEventListener("change", () => change(edit));
    return box;
  });
  const actions = Object.entries(BIN_ACTIONS).map(([name, { edit, tip }]) =>
    button(name, tip, () => change((histogram) => edit(histogram, index)), "dsd-small"),
  );
  return { boxes, element: div("dsd-bin", element("span", {}, String(index + 1)), ...boxes, ...actions) };
}

export function bins(/** @type {Store} */ store) {
  let showsResponse = false; // and not the predictor on view
  const variable = () => (showsResponse ? 0 : 1 + store.predictor);
  const cell = () => store.cells[variable()];
  const chooser = menu("Variable", (index) => {
    showsResponse = index === "0";
    if (!showsResponse) store.showPredictor(Number(index) - 1);
    draw();
  });
  const put = (histogram) => store.edit({ cell: store.cellKey(variable()), before: cell(), histogram });
  const change = (edit) =>
    catchRefusal(
      (reason) => store.showNotice(reason),
      () => put(edit(cell())),
    );
  const [edges, weights, newName] = [textBox("Edges"), textBox("Weights"), textBox("New unit’s name")];
  newName.placeholder = "new unit’s name";
  // A list that the user has not changed keeps the digits that its box leaves out.
  const numbersIn = (box, name) =>
    cell() && box.value === listText(cell()[name], DIGITS[name]) ? cell()[name] : typedNumbers(box.value);
  // Python checks these and scales them, so they go to it as they are typed.
  const apply = () =>
    catchRefusal(
      (reason) => store.showNotice(reason),
      () => {
        const [unit, name] = JSON.parse(store.cellKey(variable()));
        const histogram = { edges: numbersIn(edges, "edges"), weights: numbersIn(weights, "weights") };
        store.ask("edit", { unit, variable: name, before: cell(), histogram, gesture: null });
      },
    );
  const unitRequest = (request) => () =>
    store.ask(request, { unit: store.scene.unit.name, name: newName.value.trim() });
  [edges, weights].forEach((box) => onEnter(box, apply));
  onEnter(newName, unitRequest("add unit"));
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
  const fill = whenChanged((json, cellKey) => {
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
      boxes.forEach((box, field) => (box.value = rounded(values[field], field < 2 ? DIGITS.edges : 6)));
    });
    edges.value = listText(histogram.edges, DIGITS.edges);
    weights.value = listText(histogram.weights, DIGITS.weights);
    let remark = "";
    if (count === 0) remark = ": missing";
    else if (count < histogram.weights.length) remark = `: the first ${count} bins`;
    setText(heading, `of unit ${JSON.parse(cellKey)[0]}${remark}`);
    show(labels, count > 0);
  });
  const clearName = whenChanged(() => (newName.value = ""));
  const followPredictor = whenChanged(() => (showsResponse = false));

  function draw() {
    followPredictor(store.predictor);
    chooser.offer([...store.variables.entries()], variable());
    fill(JSON.stringify(cell()), store.cellKey(variable()));
    clearName(store.scene.unitCount);
    holder.disabled = store.scene.locked;
  }
  return { element: holder, draw };
}
