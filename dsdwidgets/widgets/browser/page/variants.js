// One page for a whole class: it asks for the student's number, and makes their variant as classroom/exercises.py does.
import { div, element, setText } from "../kit/dom.js";
import { guessAt } from "./exercise.js";

/** Each bound is scaled and then shifted, as in Python, so that the data have the same fingerprint. */
function variantOf(data, number) {
  const { scales, shifts, exercise } = data.variants[number - 1];
  const { opening, work } = data;
  const moved = (values, k) => values.map((value) => value * scales[k] + shifts[k]);
  const movedCell = (cell, k) => cell && { ...cell, edges: moved(cell.edges, k) };
  const movedColumn = (column, k) => ({ ...column, lower: moved(column.lower, k), upper: moved(column.upper, k) });
  return {
    ...data,
    isAsSet: true,
    opening: { ...opening, guess: { ...opening.guess, ...guessAt(exercise.start) } },
    units: data.units.map(({ name, cells }) => ({ name, cells: cells.map(movedCell) })),
    work: {
      ...work,
      exercise: { ...work.exercise, ...exercise, best: exercise.start },
      tables: work.tables.map((table) => ({ ...table, variables: table.variables.map(movedColumn) })),
    },
  };
}

/** Call `open(data)` with the student's variant. The number stays in the page's address, for a reload. */
export function askForNumber(data, root, open) {
  const count = data.variants.length;
  const isKnown = (text) => /^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= count;
  const [box, problem] = [element("input", { type: "text", inputmode: "numeric", size: 5 }), div("dsd-error")];
  const label = element("label", {}, `Your number, from 1 to ${count} `, box);
  const start = element("button", { class: "jupyter-button dsd-primary" }, "Start");
  const form = element(
    "form",
    { class: "dsd-live dsd-door" },
    element("h1", {}, document.title),
    label,
    start,
    problem,
  );
  function follow() {
    const number = location.hash.slice(1);
    if (!isKnown(number)) return;
    const change = element("a", { href: "#" }, "Not your number?");
    form.replaceWith(div("dsd-muted", `Exercise number ${Number(number)}. `, change));
    open(variantOf(data, Number(number)));
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (isKnown(box.value.trim())) location.hash = String(Number(box.value));
    else setText(problem, `Enter the number that your teacher gave you: a whole number from 1 to ${count}.`);
  });
  window.addEventListener("hashchange", () => (form.isConnected ? follow() : location.reload()));
  root.append(form);
  box.focus();
  follow();
}
