// The KKT conditions: at the best fit, as Python found them, and at the guess.
import { button, div, element, setText, show, span, term, whenChanged } from "../kit/dom.js";
import { conditions } from "../maths/model.js";
import { number } from "../maths/text.js";
import { valueText } from "./sliders.js";

/** @import { Store } from "./store.js" */

/** What a row's condition asks of its gradient. It advises no move, since a slider may move γ too. */
function conditionText({ satisfied, active }) {
  if (satisfied) return "met ✓";
  return active ? "✗ gradient must be ≥ 0" : "✗ gradient must be 0";
}

/**
 * A verdict and a table with these `columns`. Call `show(point, rows)` with rows like those of `conditions`.
 */
function conditionsTable(/** @type {Store} */ store, title, columns) {
  const { meanings } = store.confirmed;
  const { say } = store;
  const [before, after, head, body] = [span(""), span(""), element("thead"), element("tbody")];
  const heading = element("p", { class: "dsd-verdict" }, title, before, term(meanings.KKT, "KKT"), after);
  const cell = (tag, column, ...words) => element(tag, { class: `dsd-${column}` }, ...words);
  const nameOf = (column) => (meanings[column] ? term(meanings[column], say(column)) : say(column));
  let cells; // for each coefficient, by column

  const build = whenChanged(() => {
    const { names, predictors } = store.scene;
    cells = names.map(() => Object.fromEntries(columns.map((column) => [column, cell("td", column)])));
    const rows = names.map((name, index) => {
      const predictor = predictors.length > 1 && predictors[Math.floor(index / 2)];
      const ofPredictor = predictor ? [" ", element("span", { class: "dsd-muted", title: predictor }, predictor)] : [];
      return element("tr", {}, cell("td", "name", name, ...ofPredictor), ...Object.values(cells[index]));
    });
    head.replaceChildren(
      element("tr", {}, element("td"), ...columns.map((column) => cell("th", column, nameOf(column)))),
    );
    body.replaceChildren(...rows);
  });

  function showRows(point, rows) {
    build(store.scene.problem);
    const isMet = rows.every((row) => row.satisfied);
    const verdict = isMet ? say("{KKT} conditions met ✓", { KKT: "{KKT}" }) : "{KKT} conditions not met";
    [before, after].forEach((side, i) => setText(side, verdict.split("{KKT}")[i]));
    heading.classList.toggle("dsd-good", isMet);
    rows.forEach((row, index) => {
      const isBounded = index < point.slopes.length;
      const boundState = row.active ? say("active") : say("inactive");
      const texts = {
        value: valueText(store.sums, point, index),
        gradient: number(row.gradient),
        multiplier: isBounded ? number(row.gradient) : "–",
        bound: isBounded ? boundState : say("none"),
        slackness: isBounded ? number(row.value * row.gradient) : "–",
        condition: conditionText(row),
      };
      Object.entries(cells[index]).forEach(([column, node]) => setText(node, texts[column]));
      body.children[index].classList.toggle("dsd-fails", !row.satisfied);
    });
  }
  return { element: div("", heading, element("table", { class: "dsd-table" }, head, body)), heading, show: showRows };
}

function disclosure(label, body) {
  const made = element("details", {}, element("summary", {}, label), body);
  made.addEventListener("toggle", () => {
    if (made.open) made.scrollIntoView({ block: "nearest" });
  });
  return made;
}

/** What Fit found. The test against chance starts folded, so that a class can vote before seeing it. */
function fitReport(/** @type {Store} */ store, columns) {
  const table = conditionsTable(store, element("b", { class: "dsd-best" }, `${store.say("Best fit")}: `), columns);
  const stale = element("p", { class: "dsd-bad" }, "The data have changed since this fit. Press Fit again.");
  const [findings, meaning, howSolved] = [div("dsd-findings"), div(""), div("dsd-muted")];
  const more = [disclosure("Is it more than chance?", meaning), disclosure("How it was solved", howSolved)];
  const fresh = div("", table.element, div("dsd-kkt-words", findings, ...more));
  const invitation = div("dsd-muted dsd-invitation", "Fit finds the least SE. Its KKT conditions will show here.");
  const holder = div("dsd-kkt dsd-kkt-best", invitation, stale, fresh);
  const paragraphs = (texts) => texts.map((text) => element("p", {}, text));
  const drawWords = whenChanged((json) => {
    JSON.parse(json).forEach((texts, i) => [findings, meaning, howSolved][i].replaceChildren(...paragraphs(texts)));
  });
  const follow = whenChanged((fit, isStale) => {
    show(invitation, !fit);
    show(stale, isStale);
    show(fresh, Boolean(fit) && !isStale);
    if (!fit || isStale) return;
    table.show(fit, fit.conditions);
    drawWords(JSON.stringify([fit.findings, fit.verdict, fit.howSolved]));
  });
  return { element: holder, heading: table.heading, draw: () => follow(store.scene.fit, store.fitIsStale) };
}

/**
 * The fit's report under the controls. On the whole screen it has only the height that the sliders leave. If that is
 * too little, it hides its text after the first sentence, then all its text, and at last its table. A link opens the
 * KKT panel, which shows everything.
 */
export function fitSummary(/** @type {Store} */ store, { isWhole, openPanel }) {
  const report = fitReport(store, ["value", "gradient", "bound"]);
  if (!isWhole) return report;
  const holder = report.element;
  report.heading.append(button("More", "Show the rest below the charts", () => openPanel("KKT"), "dsd-link dsd-more"));
  function fitIntoHeight() {
    for (const dropped of ["nothing", "most words", "words", "table"]) {
      holder.dataset.dropped = dropped;
      if (holder.scrollHeight <= holder.clientHeight + 1 || holder.querySelector("details[open]")) return;
    }
  }
  new ResizeObserver(() => requestAnimationFrame(fitIntoHeight)).observe(holder);
  const followFit = whenChanged(fitIntoHeight);
  function draw() {
    report.draw();
    if (!store.isDragging) followFit(store.scene.fit, store.fitIsStale);
  }
  return { element: holder, draw };
}

/** Every column, for the guess and for the best fit. */
export function kktPanel(/** @type {Store} */ store) {
  const title = element("b", { class: "dsd-guess" }, "Your guess: ");
  const ofGuess = conditionsTable(store, title, ["value", "gradient", "bound", "slackness", "condition"]);
  const ofFit = fitReport(store, ["value", "gradient", "multiplier", "bound", "slackness"]);
  const lockedNote = div("dsd-callout", "The gradients show the way down, so they open together with Fit.");
  const guessSide = div("dsd-kkt dsd-kkt-guess");
  const panel = div("dsd-kkt-panel", guessSide, ofFit.element);
  const offer = whenChanged((isLocked) => guessSide.replaceChildren(isLocked ? lockedNote : ofGuess.element));
  function draw() {
    offer(store.fitIsLocked);
    if (!store.fitIsLocked) ofGuess.show(store.guess, conditions(store.sums, store.guess));
    ofFit.draw();
    panel.classList.toggle("dsd-of-fit", store.describesFit);
  }
  return { element: panel, draw };
}
