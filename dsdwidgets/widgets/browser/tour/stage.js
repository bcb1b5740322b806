// What stands beside the tour's card: a few sections of the workbench's screen, on one step's data.
import { div } from "../kit/dom.js";
import { Bus } from "../kit/pieces.js";
import { bestGamma } from "../maths/model.js";
import { dotsOf, partNumbers } from "../maths/parts.js";
import { translator } from "../maths/text.js";
import { screen } from "../workbench/screen.js";
import { Store } from "../workbench/store.js";
import { chooseBarsByKeys, chooseDotsByKeys } from "./keys.js";
import { mirrorPictures } from "./mirror.js";

/** A store that starts from the student's `work` on a step, and answers its own requests at once. */
function storeFor(step, { scene, fit, units }, work, { meanings, translations }) {
  const slopes = [step.alpha, step.beta];
  const first = { slopes, gamma: bestGamma(scene.sums, slopes) + step.bias, autoGamma: false, carryGamma: true };
  const answers = {
    move: (request) => ({ guess: request.guess }),
    fit: (_, confirmed) => ({
      scene: { ...confirmed.scene, fit },
      guess: { ...confirmed.guess, movedSinceFit: false },
    }),
    "show unit": ({ name }, confirmed) => ({ scene: { ...confirmed.scene, unit: units[scene.nearby.indexOf(name)] } }),
  };
  const send = (request) => {
    const changes = answers[request.do](request, store.confirmed);
    store.confirmed = { ...store.confirmed, ...changes };
  };
  const confirmed = {
    scene: { ...scene, unit: units[work.unit], fit: work.isFitted ? fit : null },
    guess: work.guess ?? first,
    dots: dotsOf(units),
    dotNames: scene.nearby,
    meanings,
  };
  const store = new Store(confirmed, { send, hasAnswered: () => true }, translator(translations));
  return store;
}

/** What a goal of tour.py can ask about, other than `pointed`. */
function measuresOf(/** @type {Store} */ { guess, se, scene }, units, unit) {
  const [alpha, beta] = guess.slopes;
  const lean = (histogram) => partNumbers(histogram)[2];
  const leanGaps = units.map(({ cells: [y, x] }) => Math.abs(lean(y) - (alpha - beta) * lean(x)));
  return {
    beta,
    difference: alpha - beta,
    total: alpha + beta,
    share: beta && beta / (alpha + beta),
    se,
    unit,
    gap: leanGaps[unit] / Math.max(...leanGaps),
    fitted: Number(Boolean(scene.fit)),
  };
}

/**
 * Draw a step in `stage`, and return the goals' measures as it opens. After each thing that the student does,
 * `onAction` gets the measures, and the controls' places as progress.js keeps them. During a drag, `onDrag` gets the
 * measures instead.
 */
export function drawStage(stage, { step, tour, work, signal, onAction, onDrag }) {
  const data = tour.data[step.data];
  const [store, holder] = [storeFor(step, data, work, tour), div("dsd-live")];
  const bus = new Bus(store.busName, signal);
  const classes = [...step.hides.map((name) => `dsd-without-${name}`), `dsd-tour-${step.name}`];
  stage.replaceChildren(div(`dsd-screen ${classes.join(" ")}`, holder));
  store.subscribe(screen(holder, store, { sections: step.show, isWhole: false, kernelPanels: [], signal }).draw);

  if (step.show.includes("mirror")) {
    const pictures = mirrorPictures(store);
    holder.prepend(pictures.element);
    store.subscribe(pictures.draw);
  }
  if (step.goal.unit) chooseDotsByKeys(holder.querySelector(".dsd-centres"), store, data.units, 0);
  if (step.goal.gap) chooseDotsByKeys(holder.querySelector(".dsd-leans"), store, data.units, 2);
  if (step.goal.pointed) chooseBarsByKeys(holder.querySelector(".dsd-histogram"), bus, store);

  // What pointing at a bar shows stays true after the pointer has left it.
  let hasPointed = work.isDone;
  const unit = () => store.scene.nearby.indexOf(store.scene.unit.name);
  const measures = () => ({ ...measuresOf(store, data.units, unit()), pointed: Number(hasPointed) });
  const report = () => onAction(measures(), { guess: store.guess, unit: unit(), isFitted: Boolean(store.scene.fit) });
  let reported = store.confirmed;
  store.subscribe(() => {
    if (store.confirmed === reported) return;
    if (store.isDragging) return onDrag(measures());
    reported = store.confirmed;
    report();
  });
  bus.on("bar", (_, bar) => {
    if (!bar || !step.goal.pointed) return;
    hasPointed = true;
    report();
  });
  return measures();
}
