// The KKT conditions at the guess.
import { element, setText, span, term } from "../kit/dom.js";
import { reading } from "../maths/advice.js";
import { conditions } from "../maths/model.js";
import { number } from "../maths/text.js";
import { livePanel } from "./link.js";
import { valueText } from "./readout.js";

const COLUMNS = ["value", "gradient", "bound", "slackness", "reading"];

function newRow(meanings, name) {
  const cells = Object.fromEntries(COLUMNS.map((column) => [column, element("td", { class: `dsd-${column}` })]));
  const [mark, words] = [span(""), span("")];
  cells.reading.append(mark, " ", words);
  return {
    cells,
    mark,
    words,
    element: element("tr", {}, element("td", {}, term(meanings, name)), ...Object.values(cells)),
  };
}

/** Fill `holder`. Call the result to redraw. */
export function guessConditions(holder, store) {
  const [verdict, met] = [element("b"), span("")];
  let rows;
  return (isNewScene) => {
    const { scene, guess } = store;
    const { meanings, names } = scene;
    if (isNewScene) {
      rows = names.map((name) => newRow(meanings, name));
      verdict.replaceChildren(term(meanings, "KKT"), " conditions ", met);
      const headings = COLUMNS.map((column) => element("th", { class: `dsd-${column}` }, term(meanings, column)));
      const head = element("thead", {}, element("tr", {}, element("th"), ...headings));
      const body = element("tbody", {}, ...rows.map((row) => row.element));
      holder.replaceChildren(
        element("p", {}, element("b", { class: "dsd-guess" }, "Your guess"), verdict),
        element("table", { class: "dsd-table dsd-worded" }, head, body),
      );
    }
    const found = conditions(scene.sums, guess);
    found.forEach((row, index) => {
      const { cells, mark, words } = rows[index];
      const bounded = index < guess.slopes.length;
      setText(cells.value, valueText(scene, guess, index));
      setText(cells.gradient, number(row.gradient));
      setText(cells.bound, bounded ? (row.active ? "active" : "inactive") : "none");
      setText(cells.slackness, bounded ? number(row.value * row.gradient) : "–");
      setText(mark, row.satisfied ? "✓" : "✗");
      mark.className = row.satisfied ? "dsd-good" : "dsd-bad";
      setText(words, reading(names[index], row, guess.carryGamma));
    });
    const satisfied = found.every((row) => row.satisfied);
    verdict.className = satisfied ? "dsd-good" : "dsd-bad";
    setText(met, satisfied ? "met" : "not met");
  };
}

export default livePanel(({ el, store, follow }) => follow(guessConditions(el, store)));
