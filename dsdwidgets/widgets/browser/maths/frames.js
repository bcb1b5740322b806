// What a unit's charts must have room for. It owes nothing to the guess, so the axes hold still under a slider.
import { mean } from "./curves.js";
import { extent, peak } from "./shapes.js";

const FIRST_DRAG = 0.25; // of a slider's track: the guess stays on the charts for a first drag as long as this

/** The response's `values`, the largest `error`, and the greatest density of a prediction, its `peak`. */
export function framesOf(unit, { start, fit, ranges }) {
  const [first, best] = [unit.predicted(start), unit.predicted(fit)];
  const [low, high] = extent([unit.observed, first, best]);
  const error = Math.max(...extent([unit.error(start), unit.error(fit)]).map(Math.abs));
  if (!first) return { values: [low, high], error, peak: 0 };
  const bySlopes = ranges.tops.map((top, k) => top * Math.abs(mean(unit.columns[2 * k])));
  const shift = FIRST_DRAG * Math.max(2 * ranges.reach, ...bySlopes);
  return {
    values: [Math.min(low, mean(first) - shift), Math.max(high, mean(first) + shift)],
    error: unit.observed ? Math.max(error, Math.abs(mean(unit.observed) - mean(first)) + shift) : error,
    peak: Math.max(peak(first), best ? peak(best) : 0),
  };
}
