// The tour of tour.py: a card of words beside a few parts of the screen. It needs no kernel.
import { button, div, element, paragraphs, setText, show } from "../kit/dom.js";
import { Bus } from "../kit/pieces.js";
import { bestGamma } from "../maths/model.js";
import { dotsOf, partNumbers } from "../maths/parts.js";
import { Store } from "./store.js";

/** A store with one step's data and first guess. It answers its own requests, at once. */
function storeFor({ scene, fit, units }, step, meanings) {
  const numbers = units.map(({ cells }) => cells.map(partNumbers));
  const slopes = [step.alpha, step.beta];
  const guess = { slopes, gamma: bestGamma(scene.sums, slopes) + step.bias, autoGamma: false, carryGamma: true };
  const answers = {
    move: (request) => ({ guess: request.guess }),
    fit: (_, truth) => ({ scene: { ...truth.scene, fit } }),
    "show unit": ({ name }, truth) => ({ scene: { ...truth.scene, unit: units[scene.nearby.indexOf(name)] } }),
  };
  const send = (request) => (store.truth = { ...store.truth, ...answers[request.do](request, store.truth) });
  const truth = { scene, guess, dots: dotsOf(units), dotNames: scene.nearby, meanings };
  const store = new Store(truth, { send, hasAnswered: () => true });
  return Object.assign(store, { numbers });
}

/** What a goal can ask about. */
function measuresOf({ guess, se, scene, numbers }, hasPointed) {
  const [alpha, beta] = guess.slopes;
  const unit = scene.nearby.indexOf(scene.unit.name);
  const leanGaps = numbers.map(([y, x]) => Math.abs(y[2] - (alpha - beta) * x[2]));
  return {
    ...{ alpha, beta, difference: alpha - beta, total: alpha + beta, se, unit },
    leanGap: leanGaps[unit] / Math.max(...leanGaps),
    fitted: Number(Boolean(scene.fit)),
    pointed: Number(hasPointed),
  };
}

/** Gives the tour's element. `drawParts(holder, store, parts, signal)` fills its stage, and `leave()` ends it. */
export function tour({ labels, steps, data }, meanings, drawParts, leave) {
  const title = element("div", { class: "dsd-tour-title", role: "heading", "aria-level": 2, tabindex: -1 });
  const [text, task, then, stage] = [div(""), div("dsd-tour-task"), div(""), div("dsd-tour-stage")];
  const outcome = element("div", { "aria-live": "polite" }, task, then);
  let [index, ending] = [0, new AbortController()];
  const back = button(labels.back, "", () => open(index - 1));
  const next = button("", "", () => open(index + 1));
  const quit = button(labels.leave, "", () => open(steps.length), "dsd-link");

  function showOutcome(step, isDone) {
    const lines = paragraphs(step.task);
    lines[0].prepend(element("b", {}, isDone ? `✓ ${labels.done} ` : `${labels.task} `));
    task.replaceChildren(...lines);
    task.classList.toggle("dsd-good", isDone);
    then.replaceChildren(...paragraphs(step.then));
    then.style.visibility = isDone ? "" : "hidden"; // it keeps its room, so that nothing moves under the hand
    setText(next, index === steps.length - 1 ? labels.finish : isDone ? labels.next : labels.skip);
    next.classList.toggle("dsd-primary", isDone);
  }

  function open(wanted) {
    ending.abort();
    if (wanted === steps.length) return leave();
    [index, ending] = [wanted, new AbortController()];
    const step = steps[index];
    const [store, holder] = [storeFor(data[step.data], step, meanings), div("dsd-live")];
    stage.replaceChildren(div(`dsd-screen dsd-without-${step.hides || "nothing"}`, holder));
    setText(title, `${index + 1}/${steps.length}. ${step.title}`);
    text.replaceChildren(...paragraphs(step.text));
    show(back, index > 0);
    showOutcome(step, false);
    drawParts(holder, store, step.show, ending.signal);

    let isDone = false;
    const check = (hasPointed = false) => {
      const measures = measuresOf(store, hasPointed);
      const isMet = Object.entries(step.goal).every(
        ([name, [low, high]]) => low <= measures[name] && measures[name] <= high,
      );
      if (isDone || !isMet || store.held) return;
      isDone = true;
      showOutcome(step, true);
    };
    store.subscribe(check);
    new Bus(store.busName, ending.signal).hear("bar", (_, bar) => check(Boolean(bar)));
    title.focus({ preventScroll: true });
    title.scrollIntoView({ block: "nearest" });
  }

  const card = div("dsd-tour-card", title, text, outcome, div("dsd-buttons", quit, back, next));
  return { element: div("dsd-tour", card, stage), start: () => open(0) };
}
