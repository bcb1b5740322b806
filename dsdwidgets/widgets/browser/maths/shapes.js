// Functions and histograms as paths to draw. A path is { x, y }; where there is nothing to draw, it is null.
import { mean } from "./curves.js";
import { clamp } from "./model.js";

/** @import { Scene } from "../workbench/messages.js" */

export function graph(curve) {
  if (!curve) return null;
  return {
    x: curve.start.flatMap((_, i) => [curve.levels[i], curve.levels[i + 1]]),
    y: curve.start.flatMap((start, i) => [start, curve.end[i]]),
  };
}

/** The region between two paths. */
export function between(first, second) {
  if (!first || !second) return null;
  return { x: first.x.concat([...second.x].reverse()), y: first.y.concat([...second.y].reverse()) };
}

/** A path with its heights kept between two limits, of which either may be null. */
export function clipped({ x, y }, [low, high]) {
  const path = { x: [], y: [] };
  const add = (across, up) => {
    path.x.push(across);
    path.y.push(clamp(up, low ?? -Infinity, high ?? Infinity));
  };
  x.forEach((_, i) => {
    const crossed = [low, high].filter((limit) => limit !== null && (y[i - 1] - limit) * (y[i] - limit) < 0);
    for (const limit of y[i] < y[i - 1] ? crossed.reverse() : crossed) {
      add(x[i - 1] + ((x[i] - x[i - 1]) * (limit - y[i - 1])) / (y[i] - y[i - 1]), limit);
    }
    add(x[i], y[i]);
  });
  return path;
}

export const ZERO = { x: [0, 1], y: [0, 0] };

/** The part of a function between two of its cuts. */
export function piece(curve, from, to) {
  if (!curve) return null;
  const inside = (_, i) => {
    const middle = (curve.levels[i] + curve.levels[i + 1]) / 2;
    return from < middle && middle < to;
  };
  const levels = [...curve.levels.slice(0, -1).filter(inside), to];
  return graph({ levels, start: curve.start.filter(inside), end: curve.end.filter(inside) });
}

/** A bin's density. A bin of no width has none, so it is drawn as a spike whose height is its weight times `top`. */
export function height(low, high, weight, top) {
  return high > low ? weight / (high - low) : weight * top;
}

/** Bins `first` to `last` of { edges, weights }, each drawn as a whole rectangle. */
export function bars({ edges, weights }, top, first = 0, last = weights.length - 1) {
  const path = { x: [], y: [] };
  for (let i = first; i <= last; i++) {
    const tall = height(edges[i], edges[i + 1], weights[i], top);
    path.x.push(edges[i], edges[i], edges[i + 1], edges[i + 1]);
    path.y.push(0, tall, tall, 0);
  }
  return path;
}

/** The outline of a quantile function's histogram, without the vertical lines between its bars. */
export function outline(curve, top) {
  if (!curve) return null;
  const [least, most] = [curve.start[0], curve.end.at(-1)];
  const rounding = 1e-12 * (most - least) + 4 * Number.EPSILON * Math.max(Math.abs(least), Math.abs(most));
  const bins = [];
  curve.start.forEach((low, i) => {
    const high = curve.end[i] - low > rounding ? curve.end[i] : low;
    const weight = curve.levels[i + 1] - curve.levels[i];
    // A point that the cuts split in several pieces is still one spike.
    if (bins.length && high - bins.at(-1).low <= rounding) bins.at(-1).weight += weight;
    else bins.push({ low, high, weight });
  });
  const corners = bins.flatMap(({ low, high, weight }, i) => {
    const tall = height(low, high, weight, top);
    const rise = i === 0 || low - bins[i - 1].high > rounding ? [[low, 0]] : [];
    const fall = i === bins.length - 1 || bins[i + 1].low - high > rounding ? [[high, 0]] : [];
    return [...rise, [low, tall], [high, tall], ...fall];
  });
  return { x: corners.map(([x]) => x), y: corners.map(([, y]) => y) };
}

/** A quantile function's greatest density; 0 if it has only points. */
export const peak = (curve) => outline(curve, 0).y.reduce((most, tall) => Math.max(most, tall));

/** The lowest and the highest value of some curves, of which any may be null. */
export function extent(curves) {
  const values = curves.flatMap((curve) => (curve ? [...curve.start, ...curve.end] : []));
  return values.length ? range(values) : [0, 1];
}

export function range(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

/** An SVG path's `d`, with each point placed by `across` and `up`. */
export function pathData(path, across, up) {
  if (!path?.x.length) return "";
  return `M${path.x.map((x, i) => `${across(x).toFixed(2)},${up(path.y[i]).toFixed(2)}`).join("L")}`;
}

const FIRST_DRAG = 0.25; // the guess stays on the charts when a slider is first dragged by this share of its track

/**
 * What the axes of a unit's charts must include: the response's `values`, the largest `error`, and the greatest density
 * of a prediction, its `peak`. None depends on the current guess, so the axes stay still while a slider moves.
 */
export function axisRangesOf(unit, /** @type {Scene} */ { start, fit, ranges }) {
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
