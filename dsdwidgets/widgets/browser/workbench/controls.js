// The side of the screen: the equation, the sliders, the error, Fit and Hint, and what Fit found.
import { button, div, element, setText, show, term, whenChanged } from "../kit/dom.js";
import { checkbox, menu, popUp } from "../kit/menus.js";
import { hint } from "../maths/advice.js";
import { bestGamma } from "../maths/model.js";
import { number } from "../maths/text.js";
import { fitSummary } from "./kkt.js";
import { fitScores, guessScore } from "./score.js";
import { movable, sliders, valueText } from "./sliders.js";

/** @import { Scene } from "./messages.js" */
/** @import { Store } from "./store.js" */

const GAMMA_WAYS = [
  ["follows", "follows, to keep the mean"],
  ["best", "stays at its best"],
  ["stays", "stays as it is"],
];

function equation(/** @type {Store} */ store) {
  const words = term(store.confirmed.meanings.equation);
  const [alone, several] = ["α Q(t) − β Q(1−t)", "Σ[αₖQₖ(t) − βₖQₖ(1−t)]"];
  const draw = () => setText(words, `Ŷ(t) = γ + ${store.scene.predictors.length > 1 ? several : alone}`);
  return { element: div("dsd-equation", words), draw };
}

/** The coefficients in a line, for when no slider or table shows them. `which()` gives them, or null. */
function values(/** @type {Store} */ store, kind, label, which) {
  const line = div(`dsd-values dsd-${kind}`);
  function draw() {
    show(line, Boolean(which()));
    if (!which()) return;
    const each = store.scene.names.map((name, i) => `${name}\u00a0=\u00a0${valueText(store.sums, which(), i)}`);
    setText(line, `${label}: ${each.join(", ")}`);
  }
  return { element: line, draw };
}

function switches(/** @type {Store} */ store, { has }) {
  const gamma = menu("How γ follows", (way) => {
    const { sums, guess } = store;
    if (way === "best") store.move({ ...guess, gamma: bestGamma(sums, guess.slopes), autoGamma: true });
    else store.move({ ...guess, autoGamma: false, carryGamma: way === "follows" });
  });
  const refit = checkbox("Fit again after each edit", (on) => store.ask("refit", { on }));
  const followRefit = whenChanged((/** @type {Scene} */ { autoFit }) => (refit.box.checked = autoFit));
  function draw() {
    const { guess, scene } = store;
    const ways = GAMMA_WAYS.filter(([way]) => way !== "best" || guess.autoGamma || !store.fitIsLocked);
    const unlessBest = guess.carryGamma ? "follows" : "stays";
    gamma.offer(ways, guess.autoGamma ? "best" : unlessBest);
    followRefit(scene, store.notice);
    show(refit.element, !scene.locked && has("fit"));
    refit.box.disabled = store.fitIsLocked;
  }
  const choice = element("label", { class: "dsd-switch" }, "As α or β moves, γ", gamma.element);
  return { element: div("dsd-switches", choice, refit.element), draw };
}

/** Fit and Hint, with the hint itself. With every control on show, those that are seldom needed go in a menu. */
function buttons(/** @type {Store} */ store, context) {
  const [{ has }, { say }] = [context, store];
  let isHinting = false;
  const fit = button("Fit", say("Solve the quadratic programme with cvxopt"), () => store.ask("fit"), "dsd-primary");
  const hintButton = button("Hint", say("How far is my guess from the best, and what should I move?"), () => {
    isHinting = !isHinting;
    draw();
  });
  const toFit = button(
    "Move sliders to it",
    "Put the sliders on the best fit",
    () => store.ask("move to fit"),
    "dsd-to-fit",
  );
  const reset = button("Reset sliders", "Go back to the first guess", () => store.ask("reset sliders"));
  const settings = switches(store, context);
  const lesserControls = [has("reset") && reset, has("switches") && settings.element].filter(Boolean);
  const extras = has("options") ? [popUp("⋯", "Slider options", ...lesserControls).element] : lesserControls;
  const row = div("dsd-buttons", ...[has("fit") && fit, has("hint") && hintButton, toFit].filter(Boolean), ...extras);
  const advice = element("div", { class: "dsd-hint dsd-callout", role: "status" });

  function draw() {
    const { sums, guess, scene, fitIsLocked } = store;
    const { optimum, goal } = scene;
    fit.disabled = fitIsLocked;
    hintButton.disabled = fitIsLocked;
    hintButton.setAttribute("aria-pressed", isHinting && !fitIsLocked);
    show(toFit, has("fit") && Boolean(scene.fit));
    show(advice, isHinting || goal !== null);
    settings.draw();
    if (fitIsLocked) setText(advice, `Fit and Hint open once your SE is ${number(goal)} or less.`);
    else if (!isHinting) setText(advice, goal === null ? "" : "Close enough: Fit and Hint are open.");
    else if (!optimum) setText(advice, "The solver failed. Fit says why.");
    else setText(advice, hint(sums, guess, scene, movable(scene, has), say));
  }
  return { element: div("dsd-actions", row, advice), draw };
}

export function controls(/** @type {Store} */ store, context) {
  const { has, isWhole } = context;
  const sliderCount = ["alpha", "beta", "gamma"].filter(has).length;
  const hasTableOfFit = isWhole || has("KKT") || has("report");
  const hasFitValues = !hasTableOfFit && (has("equation") || sliderCount > 0);
  const pieces = [
    has("equation") && equation(store),
    has("equation") && !sliderCount && values(store, "guess", store.say("Guess"), () => store.guess),
    sliderCount && sliders(store, context),
    has("se") && guessScore(store),
    buttons(store, context),
    has("se") && fitScores(store),
    hasFitValues && values(store, "best", store.say("Best fit"), () => store.scene.fit),
    (isWhole || has("report")) && fitSummary(store, context),
  ].filter(Boolean);
  return {
    element: div("dsd-controls", ...pieces.map((piece) => piece.element)),
    draw: () => pieces.forEach((piece) => piece.draw()),
  };
}
