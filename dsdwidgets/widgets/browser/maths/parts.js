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

/** One unit's means, measured from `origins`, and the inner products of its widths and of its leans. */
function shareOf(cells, origins) {
  const own = cells.map((cell, variable) => quantileOf(cell, origins[variable]));
  const means = own.map(mean);
  const aligned = align(own.flatMap((curve) => [curve, mirrored(curve)]));
  const pairs = own.map((_, variable) => aligned.slice(2 * variable, 2 * variable + 2));
  const widths = pairs.map((pair) => combine(pair, [0.5, 0.5]));
  const leans = pairs.map((pair, variable) => combine(pair, [0.5, -0.5], -means[variable]));
  const products = (curves) => curves.map((first) => curves.map((second) => product(first, second)));
  return { means, width: products(widths), lean: products(leans) };
}

/** The sums once a unit's cells have gone from `before` to `after`. A unit with a missing cell has no share. */
export function withUnitEdited(sums, before, after) {
  if (before.includes(null)) return sums;
  const [old, fresh] = [shareOf(before, sums.means), shareOf(after, sums.means)];
  const shifts = fresh.means.map((value, variable) => (value - old.means[variable]) / sums.count);
  const plus = (matrix, change) =>
    matrix.map((row, i) => row.map((value, j) => (i === j ? Math.max(value + change(i, j), 0) : value + change(i, j))));
  const ofCentres = (i, j) =>
    fresh.means[i] * fresh.means[j] - old.means[i] * old.means[j] - sums.count * shifts[i] * shifts[j];
  return {
    count: sums.count,
    means: sums.means.map((value, variable) => value + shifts[variable]),
    centre: plus(sums.centre, ofCentres),
    width: plus(sums.width, (i, j) => fresh.width[i][j] - old.width[i][j]),
    lean: plus(sums.lean, (i, j) => fresh.lean[i][j] - old.lean[i][j]),
  };
}
