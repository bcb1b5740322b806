// Piecewise-linear functions on [0, 1], as in piecewise.py: { levels, start, end }, which may jump at a level.
import { bias, sum } from "./model.js";

// Cuts this close are one cut reached by two roundings, such as 0.7 and 1 − 0.3.
const SAME_LEVEL = 64 * Number.EPSILON;

/** The quantile function of { edges, weights }, less `origin`. An empty bin becomes a jump. */
export function quantileOf({ edges, weights }, origin = 0) {
  const curve = { levels: [0], start: [], end: [] };
  const total = sum(weights);
  let reached = 0;
  weights.forEach((weight, i) => {
    reached += weight;
    if (reached / total > curve.levels.at(-1)) {
      curve.levels.push(reached / total);
      curve.start.push(edges[i] - origin);
      curve.end.push(edges[i + 1] - origin);
    }
  });
  return curve;
}

/** t ↦ −f(1 − t). */
export function mirrored({ levels, start, end }) {
  const backwards = (values, from) => values.map((value) => from - value).reverse();
  return { levels: backwards(levels, 1), start: backwards(end, 0), end: backwards(start, 0) };
}

function commonLevels(curves) {
  const cuts = new Float64Array([0, 1].concat(...curves.map((curve) => curve.levels))).sort();
  const levels = [0];
  for (let i = 1; i < cuts.length; i++) if (cuts[i] - cuts[i - 1] > SAME_LEVEL) levels.push(cuts[i]);
  levels[levels.length - 1] = 1;
  return levels;
}

/** The same function, cut at `levels`, which include its own cuts. */
function cutAt(curve, levels) {
  const cut = { levels, start: [], end: [] };
  let piece = 0;
  const at = (t) => {
    const [left, right] = [curve.levels[piece], curve.levels[piece + 1]];
    if (t >= right - SAME_LEVEL) return curve.end[piece];
    const share = t <= left + SAME_LEVEL ? 0 : (t - left) / (right - left);
    return curve.start[piece] + share * (curve.end[piece] - curve.start[piece]);
  };
  for (let i = 0; i + 1 < levels.length; i++) {
    while (curve.levels[piece + 1] < (levels[i] + levels[i + 1]) / 2) piece++;
    cut.start.push(at(levels[i]));
    cut.end.push(at(levels[i + 1]));
  }
  return cut;
}

/** The functions on the same cuts. */
export function align(curves) {
  const levels = commonLevels(curves);
  return curves.map((curve) => cutAt(curve, levels));
}

/** constant + Σ factor × curve, for aligned curves. */
export function combine(curves, factors, constant = 0) {
  const mix = (side) =>
    curves[0][side].map(
      (_, i) => constant + curves.reduce((total, curve, k) => total + factors[k] * curve[side][i], 0),
    );
  return { levels: curves[0].levels, start: mix("start"), end: mix("end") };
}

/** `ofPiece(start, end)` gives the mean, over one straight piece, of whatever is integrated. */
export const integral = ({ levels, start, end }, ofPiece) =>
  sum(start.map((first, i) => (levels[i + 1] - levels[i]) * ofPiece(first, end[i])));

export const mean = (curve) => integral(curve, (start, end) => (start + end) / 2);
export const meanSquare = (curve) => integral(curve, (start, end) => (start * start + start * end + end * end) / 3);

/** ∫ f g from 0 to `top`. It walks along the cuts of both, which is much quicker than aligning them first. */
export function productUpTo(top, f, g) {
  let total = 0;
  for (let i = 0, j = 0, left = 0; left < top; ) {
    const right = Math.min(f.levels[i + 1], g.levels[j + 1], top);
    const length = right - left;
    const middle = (left + right) / 2;
    const fSlope = (f.end[i] - f.start[i]) / (f.levels[i + 1] - f.levels[i]);
    const gSlope = (g.end[j] - g.start[j]) / (g.levels[j + 1] - g.levels[j]);
    const fMiddle = f.start[i] + fSlope * (middle - f.levels[i]);
    const gMiddle = g.start[j] + gSlope * (middle - g.levels[j]);
    total += length * (fMiddle * gMiddle + (length * fSlope * (length * gSlope)) / 12);
    if (f.levels[i + 1] === right) i++;
    if (g.levels[j + 1] === right) j++;
    left = right;
  }
  return total;
}

export const cutInHalf = (curve) => cutAt(curve, commonLevels([curve, { levels: [0.5] }]));

/** At a gap, the gap's midpoint. */
export function median(curve) {
  const { levels, start, end } = cutInHalf(curve);
  const middle = levels.findIndex((level) => Math.abs(level - 0.5) < 1e-13);
  return (end[middle - 1] + start[middle]) / 2;
}

/** One unit's functions. `cells` holds the response's histogram, then each predictor's; a missing one is null. */
export class UnitCurves {
  constructor(sums, [response, ...predictors]) {
    this.sums = sums;
    this.observed = response && quantileOf(response);
    if (predictors.includes(null)) return;
    // Each function is measured from its overall mean, so that data far from 0 keep their digits.
    const own = predictors.map((cell, k) => quantileOf(cell, sums.means[1 + k]));
    const columns = own.flatMap((curve) => [curve, mirrored(curve)]);
    const aligned = align(response ? [...columns, quantileOf(response, sums.means[0])] : columns);
    this.columns = aligned.slice(0, columns.length);
    this.centredResponse = aligned[columns.length];
  }

  /** This and `error` return null where there is no guess, or a cell that they need is missing. */
  predicted(guess) {
    if (!guess || !this.columns) return null;
    return combine(this.columns, guess.slopes, this.sums.means[0] + bias(this.sums, guess));
  }

  error(guess) {
    if (!guess || !this.centredResponse) return null;
    const factors = [1, ...guess.slopes.map((slope) => -slope)];
    return combine([this.centredResponse, ...this.columns], factors, -bias(this.sums, guess));
  }

  /** Σ α Q(t) and −Σ β Q(1 − t), each moved to the prediction's mean, about which they add up to it. */
  terms(guess) {
    if (!this.columns) return [null, null];
    const centre = mean(this.predicted(guess));
    return [0, 1].map((kind) => {
      const term = combine(
        this.columns,
        guess.slopes.map((slope, i) => (i % 2 === kind ? slope : 0)),
      );
      return combine([term], [1], centre - mean(term));
    });
  }
}
