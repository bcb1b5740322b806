// The equation, the errors, the sliders, their switches, and Fit.
import { button, div, element, setText, show } from "../kit/dom.js";
import { hint } from "../maths/advice.js";
import { bestGamma } from "../maths/model.js";
import { number } from "../maths/text.js";
import { livePanel } from "./link.js";
import { equations, errors } from "./readout.js";
import { sliders } from "./sliders.js";

function checkbox(label, title, action) {
  const box = element("input", { type: "checkbox" });
  box.addEventListener("change", () => action(box.checked));
  return { box, element: element("label", { title }, box, label) };
}

function switches(holder, store, ask) {
  const carry = checkbox(
    "γ follows α and β",
    "Moving α or β moves γ too, so that the mean prediction holds still",
    (on) => store.move({ ...store.guess, carryGamma: on }),
  );
  const best = checkbox("keep γ at its best", "Set γ to its best value for the current α and β", (on) => {
    const gamma = on ? bestGamma(store.scene.sums, store.guess.slopes) : store.guess.gamma;
    store.move({ ...store.guess, gamma, autoGamma: on });
  });
  const refit = checkbox("refit on each edit", "Fit again whenever the data change", (on) =>
    ask(on ? "refit" : "stop refitting"),
  );
  refit.element.classList.add("dsd-refit");
  holder.append(carry.element, best.element, refit.element);
  return (isNewScene) => {
    carry.box.checked = store.guess.carryGamma;
    carry.box.disabled = best.box.checked = store.guess.autoGamma;
    if (isNewScene) refit.box.checked = store.scene.autoFit;
  };
}

function buttons(holder, advice, store, ask) {
  let hinting = false;
  let reached = null; // the problem whose goal the guess has reached
  const toggleHint = () => {
    hinting = !hinting;
    draw();
  };
  const hintButton = button("Hint", "How far is my guess from the best, and which way?", toggleHint, "dsd-hint-button");
  const fit = button("Fit", "Solve the quadratic programme with cvxopt", () => ask("fit"), "dsd-primary");
  const toFit = button("Move sliders to it", "Put the sliders on the best fit", () => ask("move to fit"), "dsd-to-fit");
  const reset = button("Reset sliders", "Go back to the first guess", () => ask("reset sliders"), "dsd-reset");
  holder.append(fit, toFit, reset, hintButton);

  function draw() {
    const { sums, optimum, names, goal, problem } = store.scene;
    if (goal !== null && store.se <= goal) reached = problem;
    const held = goal !== null && reached !== problem;
    for (const each of [fit, toFit, hintButton, holder.parentElement.querySelector(".dsd-refit input")])
      each.disabled = held;
    hintButton.classList.toggle("mod-active", hinting && !held);
    hintButton.setAttribute("aria-pressed", hinting && !held);
    show(advice, hinting || goal !== null);
    if (held) setText(advice, `Fit and Hint open once your SE is ${number(goal)} or less.`);
    else if (!hinting) setText(advice, "Close enough: Fit and Hint are open.");
    else setText(advice, optimum ? hint(sums, store.guess, optimum, names) : "The solver failed. Fit says why.");
  }
  return draw;
}

// The controls that can be left out, by name.
const PARTS = {
  equation: ".dsd-equations",
  se: ".dsd-errors",
  alpha: "[data-symbol='α']",
  beta: "[data-symbol='β']",
  gamma: "[data-symbol='γ']",
  switches: ".dsd-switches",
  fit: ".dsd-primary, .dsd-to-fit, .dsd-of-fit, .dsd-of-best",
  hint: ".dsd-hint-button",
  reset: ".dsd-reset",
  refit: ".dsd-refit",
};

/** Fill `holder`. `ask(request)` is for what needs the optimum. Call the result to redraw. */
export function controls(holder, store, ask, hidden = []) {
  const parts = ["equations", "errors", "sliders", "switches", "buttons"].map((name) => div(`dsd-${name}`));
  const advice = div("dsd-hint dsd-callout");
  holder.append(div("dsd-controls", ...parts, advice));
  const drawers = [
    equations(parts[0], store),
    errors(parts[1], store),
    sliders(parts[2], store),
    switches(parts[3], store, ask),
    buttons(parts[4], advice, store, ask),
  ];
  return (isNewScene) => {
    drawers.forEach((draw) => draw(isNewScene));
    if (isNewScene) hidden.forEach((name) => holder.querySelectorAll(PARTS[name]).forEach((node) => show(node, false)));
  };
}

export default livePanel(({ el, model, shown, store, follow }) => {
  follow(controls(el, store, (request) => model.send({ request }, {}), shown().hidden));
});
