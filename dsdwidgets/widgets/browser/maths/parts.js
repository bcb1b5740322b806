// A histogram's centre, width and lean: as three numbers to plot, and as one unit's share of the sums.
import { align, combine, cutInHalf, mean, median, mirrored, product, quantileOf } from "./curves.js";
import { PARTS, sum } from "./model.js";

/** The mean; the upper half's mean minus the lower half's; and the mean minus the median. */
export function partNumbers(histogram) {
  const origin = histogram.edges[0];
  const curve = cutInHalf(quantileOf(histogram, origin));
  const { levels, start, end } = curve;
  const side = (i) => Math.sign(levels[i] + levels[i + 1] - 1);
  const width = sum(start.map((first, i) => side(i) * (levels[i + 1] - levels[i]) * (first + end[i])));
  return [origin + mean(curve), width, mean(curve) - median(curve)];
}

/** The dots as `scene.py` sends them: by part, then by variable, then by unit. */
export function dotsOf(units) {
  const numbers = units.map(({ cells }) => cells.map(partNumbers));
  const ofPart = (_, part) => (numbers[0] ?? []).flatMap((_, variable) => numbers.map((unit) => unit[variable][part]));
  return Float64Array.from(PARTS.flatMap(ofPart));
}

/** The sums of one unit alone, which has every cell. Values are measured from its least ones, to lose no precision. */
export function sumsOfUnit(cells) {
  const origins = cells.map(({ edges, weights }) => edges[weights.findIndex((weight) => weight > 0)]);
  const own = cells.map((cell, variable) => quantileOf(cell, origins[variable]));
  const means = own.map(mean);
  const aligned = align(own.flatMap((curve) => [curve, mirrored(curve)]));
  const pairs = own.map((_, variable) => aligned.slice(2 * variable, 2 * variable + 2));
  const widths = pairs.map((pair) => combine(pair, [0.5, 0.5]));
  const leans = pairs.map((pair, variable) => combine(pair, [0.5, -0.5], -means[variable]));
  const products = (curves) => curves.map((first) => curves.map((second) => product(first, second)));
  return {
    count: 1,
    means: means.map((value, variable) => origins[variable] + value),
    centre: cells.map(() => cells.map(() => 0)),
    width: products(widths),
    lean: products(leans),
  };
}

/**
 * The sums of two groups of units together. Sums are only ever added: taking a unit's share away would leave nothing
 * but rounding error if that share were huge, as with a missing-value code of 99999999.
 */
export function addSums(first, second) {
  const count = first.count + second.count;
  const gaps = second.means.map((value, variable) => value - first.means[variable]);
  const added = (part) => first[part].map((row, i) => row.map((value, j) => value + second[part][i][j]));
  const weight = (first.count * second.count) / count;
  return {
    count,
    means: first.means.map((value, variable) => value + (gaps[variable] * second.count) / count),
    centre: added("centre").map((row, i) => row.map((value, j) => value + weight * gaps[i] * gaps[j])),
    width: added("width"),
    lean: added("lean"),
  };
}
