// A slider for each coefficient, with an arrow that shows which way lowers SE.
import { div, element, percent, setAttributes, setText, show, span, whenChanged } from "../kit/dom.js";
import { Slider } from "../kit/slider.js";
import { advised, trackOf } from "../maths/advice.js";
import { bias, clamp, moved, spread } from "../maths/model.js";
import { coefficient, onScale } from "../maths/text.js";

/** @import { Scene } from "./messages.js" */
/** @import { Store } from "./store.js" */

const LARGEST = 1e100;
const ARROWS = { up: "→", down: "←", neither: "" };
const NO_ADVICE = { way: "neither", reading: "", needsGamma: false };
const SECTIONS = { α: "alpha", β: "beta", γ: "gamma" };

/** A coefficient as text; `index` counts as in `scene.names`. */
export function valueText(sums, guess, index) {
  return index < guess.slopes.length ? coefficient(guess.slopes[index]) : onScale(guess.gamma, spread(sums));
}

/** The indices of the coefficients that have a slider. */
export const movable = (/** @type {Scene} */ { names }, has) =>
  [...names.keys()].filter((index) => has(SECTIONS[names[index][0]]));

/**
 * In an exercise, the middle of γ's track is where the first guess put it. Otherwise it would give away γ's best value.
 */
const rangesOf = (/** @type {Scene} */ { ranges, goal, sums, start }) =>
  goal === null ? ranges : { ...ranges, offCentre: bias(sums, start) };

function newRow(/** @type {Store} */ store, index) {
  const { say } = store;
  const { names, predictors } = store.scene;
  const [symbol, k] = [names[index], Math.floor(index / 2)];
  const isSlope = k < predictors.length;
  const slider = new Slider({
    name: isSlope && predictors.length > 1 ? `${symbol} for ${predictors[k]}` : symbol,
    symbol,
    say,
    onProblem(text) {
      if (text) store.showNotice(text);
    },
    onMove(value, held) {
      if (value < 0 && isSlope) throw new RangeError(say("it must be 0 or more. The model forbids a negative weight."));
      if (Math.abs(value) > LARGEST) throw new RangeError(say("that is too large."));
      if (isSlope) store.showPredictor(k);
      store.move(moved(store.sums, store.guess, index, value), held);
    },
  });
  const [arrow, best] = [element("span", { class: "dsd-arrow", "aria-hidden": true }), span("dsd-best-mark")];
  slider.box.before(arrow);
  slider.rail.prepend(best);

  function draw(condition) {
    const { sums, guess, scene } = store;
    const { low, high } = trackOf(sums, guess, rangesOf(scene), index);
    slider.show({ value: condition.value, text: valueText(sums, guess, index), low, high });
    setAttributes(slider.thumb, { "data-lowers": condition.way, "aria-description": condition.reading });
    setText(arrow, ARROWS[condition.way]);
    setAttributes(arrow, { title: condition.reading });
    arrow.classList.toggle("dsd-needs-gamma", condition.needsGamma);
    // The tick stands at the best fit's own value, or is not drawn.
    const share = scene.fit && ((isSlope ? scene.fit.slopes[index] : scene.fit.gamma) - low) / (high - low);
    const isOnTrack = Boolean(scene.fit) && share >= 0 && share <= 1;
    show(best, isOnTrack);
    if (isOnTrack) best.style.left = percent(share);
    // Moving one slider alone may lower SE and yet lead away from the best fit. An arrow that points away from the tick
    // would confuse, so it is hidden.
    const wayToTick = ["down", "neither", "up"][1 + Math.sign(share - slider.share)];
    arrow.classList.toggle("dsd-unseen", isOnTrack && !store.fitIsStale && condition.way !== wayToTick);
  }
  return { index, k, isSlope, slider, draw };
}

/** If the predictors' sliders cannot all fit, they scroll, and γ's stays in sight below them. */
export function sliders(/** @type {Store} */ store, { has }) {
  const holder = div("dsd-sliders");
  let rows = [];
  const build = whenChanged(() => {
    const { predictors } = store.scene;
    rows = movable(store.scene, has).map((index) => newRow(store, index));
    const of = (isWanted) => rows.filter(isWanted).map(({ slider }) => slider.element);
    const groups = predictors.map((name, k) => {
      const own = of((row) => row.k === k);
      return div("", ...(own.length && predictors.length > 1 ? [div("dsd-of", name)] : []), ...own);
    });
    holder.classList.toggle("dsd-compact", predictors.length > 2);
    holder.replaceChildren(div("dsd-slider-list", ...groups), ...of((row) => !row.isSlope));
  });
  const sizeBoxes = whenChanged(() => {
    const longest = Math.max(...rows.map(({ slider }) => slider.shown.text.length), 7);
    holder.style.setProperty("--dsd-digits", longest);
  });
  const reveal = whenChanged((k) => {
    const list = holder.firstChild;
    const { offsetTop, offsetHeight } = list.children[k];
    if (!store.isDragging)
      list.scrollTop = clamp(list.scrollTop, offsetTop + offsetHeight - list.clientHeight, offsetTop);
  });
  function draw() {
    build(store.scene.problem);
    reveal(store.predictor);
    const found = advised(store.sums, store.guess, store.scene, store.say);
    rows.forEach((row) => row.draw(store.fitIsLocked ? { ...found[row.index], ...NO_ADVICE } : found[row.index]));
    if (!store.isDragging) sizeBoxes(store.guess);
  }
  return { element: holder, draw };
}
