// The KKT conditions: at the best fit, as Python found them, and at the guess.
import { div, element, setText, show, span, term, whenChanged } from "../kit/dom.js";
import { advised } from "../maths/advice.js";
import { bias, gammaFollows } from "../maths/model.js";
import { number } from "../maths/text.js";
import { valueText } from "./sliders.js";

const PAIRED_COLUMNS = ["value", "gradient"];

/**
 * A verdict and a table with these `columns`. Call `show(point, rows)` with rows like those of `advised`.
 * If it `isNarrow`, several predictors get a row each, with α and β side by side.
 */
function conditionsTable(store, title, columns, isNarrow = false) {
  const { meanings } = store.truth;
  const [verdict, head, body] = [span(""), element("thead"), element("tbody")];
  const heading = element("p", { class: "dsd-verdict" }, title, term(meanings.KKT, "KKT"), " conditions ", verdict);
  const cell = (tag, column, ...words) => element(tag, { class: `dsd-${column}` }, ...words);
  const nameOf = (column) => (meanings[column] ? term(meanings[column], column) : column === "reading" ? "" : column);
  let cells; // for each coefficient, by column

  const build = whenChanged(() => {
    const { names, predictors } = store.scene;
    const [shown, perRow] = isNarrow && predictors.length > 1 ? [PAIRED_COLUMNS, 2] : [columns, 1];
    cells = names.map(() => Object.fromEntries(shown.map((column) => [column, cell("td", column)])));
    const groups = names.map((name, index) => [cell("td", "name", name), ...Object.values(cells[index])]);
    const headings = () => [element("th"), ...shown.map((column) => cell("th", column, nameOf(column)))];
    const rowFrom = (first) => element("tr", {}, ...groups.slice(first, first + perRow).flat());
    head.replaceChildren(element("tr", {}, ...Array.from({ length: perRow }, headings).flat()));
    body.replaceChildren(...[...names.keys()].filter((index) => index % perRow === 0).map(rowFrom));
  });

  function showRows(point, rows) {
    build(store.scene.problem);
    const isMet = rows.every((row) => row.satisfied);
    setText(verdict, isMet ? "met ✓" : "not met");
    heading.classList.toggle("dsd-good", isMet);
    rows.forEach((row, index) => {
      const isBounded = index < point.slopes.length;
      const texts = {
        value: valueText(store.sums, point, index),
        gradient: number(row.gradient),
        multiplier: isBounded ? number(row.gradient) : "–",
        bound: isBounded ? (row.active ? "active" : "inactive") : "none",
        slackness: isBounded ? number(row.value * row.gradient) : "–",
        reading: row.reading,
      };
      Object.entries(cells[index]).forEach(([column, node]) => setText(node, texts[column]));
    });
  }
  return { element: div("", heading, element("table", { class: "dsd-table" }, head, body)), show: showRows };
}

/** What Fit found. The verdict waits behind a disclosure, so that a class can vote first. */
export function fitReport(store, isNarrow) {
  const columns = isNarrow ? ["value", "gradient", "bound"] : ["value", "gradient", "multiplier", "bound", "slackness"];
  const table = conditionsTable(store, element("b", { class: "dsd-best" }, "Best fit: "), columns, isNarrow);
  const stale = element("p", { class: "dsd-bad" }, "The data have changed since this fit. Press Fit again, or undo.");
  const [findings, meaning, account] = [div(""), div(""), div("dsd-muted")];
  const disclosure = (label, body) => element("details", {}, element("summary", {}, label), body);
  const more = [disclosure("Is it more than chance?", meaning), disclosure("How it was solved", account)];
  const fresh = div("", table.element, findings, ...more);
  const invitation = div("dsd-muted dsd-invitation", "Fit finds the least SE. Its KKT conditions will show here.");
  const holder = div("dsd-kkt dsd-kkt-best", invitation, stale, fresh);
  const paragraphs = (texts) => texts.map((text) => element("p", {}, text));
  const drawWords = whenChanged((json) => {
    JSON.parse(json).forEach((texts, i) => [findings, meaning, account][i].replaceChildren(...paragraphs(texts)));
  });
  const follow = whenChanged((fit, isStale) => {
    show(invitation, !fit);
    show(stale, isStale);
    show(fresh, Boolean(fit) && !isStale);
    if (!fit || isStale) return;
    table.show(fit, fit.conditions);
    drawWords(JSON.stringify([fit.findings, fit.verdict, fit.account]));
  });
  return { element: holder, draw: () => follow(store.scene.fit, store.fitIsStale) };
}

/** Every column, for the guess and for the best fit. */
export function kktPanel(store) {
  const columns = ["value", "gradient", "bound", "slackness", "reading"];
  const ofGuess = conditionsTable(store, element("b", { class: "dsd-guess" }, "Your guess: "), columns);
  const ofFit = fitReport(store, false);
  const note = element(
    "p",
    { class: "dsd-muted" },
    "A gradient holds γ still. The advice is for the sliders, which move γ too.",
  );
  function draw() {
    const { sums, guess } = store;
    ofGuess.show(guess, advised(sums, guess, store.scene));
    show(note, gammaFollows(guess) && bias(sums, guess) !== 0);
    ofFit.draw();
  }
  return { element: div("dsd-kkt-panel", div("dsd-kkt dsd-kkt-guess", ofGuess.element, note), ofFit.element), draw };
}
