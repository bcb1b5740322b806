// A slider for each coefficient.
import { div, span, term } from "../kit/dom.js";
import { Slider } from "../kit/slider.js";
import { bestGamma, moved } from "../maths/model.js";
import { valueText } from "./readout.js";

const LARGEST = 1e100;

/** While γ follows α and β, its track is centred on its best value, so its thumb rests as they move. */
function track({ sums, ranges }, guess, index) {
  if (index < guess.slopes.length) return { low: 0, high: ranges.tops[Math.floor(index / 2)] };
  if (!guess.carryGamma && !guess.autoGamma) return { low: ranges.low, high: ranges.high };
  const best = bestGamma(sums, guess.slopes);
  const reach = Math.max(ranges.reach, 1e-13 * Math.abs(best));
  return { low: best - reach, high: best + reach };
}

function newSlider(store, index, onProblem) {
  const { names, predictors, meanings } = store.scene;
  const [symbol, predictor] = [names[index], predictors[Math.floor(index / 2)]];
  const slider = new Slider({
    name: predictor !== undefined && predictors.length > 1 ? `${symbol} for ${predictor}` : symbol,
    symbol: term(meanings, symbol),
    onProblem,
    onMove(value, held) {
      if (value < 0 && symbol !== "γ")
        throw new RangeError("it must be 0 or more. The model forbids a negative weight.");
      if (Math.abs(value) > LARGEST) throw new RangeError("that is too large.");
      store.move(moved(store.scene.sums, store.guess, index, value), held);
    },
  });
  slider.optimum = span("dsd-optimum dsd-best");
  slider.element.append(slider.optimum);
  slider.element.dataset.symbol = symbol[0];
  return slider;
}

/** Call the result to redraw. */
export function sliders(holder, store) {
  const [list, problem] = [div("dsd-slider-list"), div("dsd-error")];
  const onProblem = (text) => problem.textContent !== text && (problem.textContent = text);
  let rows = [];
  let builtFor;
  holder.append(list, problem);
  return (isNewScene) => {
    const { scene, guess } = store;
    if (builtFor !== scene.problem) {
      builtFor = scene.problem;
      rows = scene.names.map((_, index) => newSlider(store, index, onProblem));
      list.replaceChildren(...rows.map((row) => row.element));
      onProblem("");
    }
    rows.forEach((row, index) => {
      const value = guess.slopes[index] ?? guess.gamma;
      row.show({ value, text: valueText(scene, guess, index), ...track(scene, guess, index) });
    });
    if (!isNewScene) return;
    rows.forEach((row, index) => {
      row.optimum.textContent = scene.fit ? valueText(scene, scene.fit, index) : "";
      row.optimum.classList.toggle("dsd-stale", Boolean(scene.fit?.stale));
    });
    const longest = Math.max(...rows.flatMap((row) => [row.shown.text.length, row.optimum.textContent.length]));
    list.style.setProperty("--dsd-digits", Math.max(longest, 7));
  };
}
