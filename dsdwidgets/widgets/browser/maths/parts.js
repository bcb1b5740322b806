// A histogram's centre, width and lean: as three numbers to plot, and as the units' sums.
import { align, combine, cutInHalf, mean, median, mirrored, productUpTo, quantileOf } from "./curves.js";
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

/** Remember what `work` gives for each list of cells, so that an edit costs only one unit's work. */
function perUnit(work) {
  const known = new WeakMap();
  return (cells) => known.get(cells) ?? known.set(cells, work(cells)).get(cells);
}

const numbersOf = perUnit((cells) => cells.map(partNumbers));

/** The dots as `scene.py` sends them: by part, then by variable, then by unit. */
export function dotsOf(units) {
  const numbers = units.map(({ cells }) => numbersOf(cells));
  const ofPart = (_, part) => (numbers[0] ?? []).flatMap((_, variable) => numbers.map((unit) => unit[variable][part]));
  return Float64Array.from(PARTS.flatMap(ofPart));
}

/**
 * A histogram's mean, and its width and lean as functions of t, on the same cuts. Values are measured from its least
 * one, to lose no precision.
 */
function partsOf(histogram) {
  const origin = histogram.edges[histogram.weights.findIndex((weight) => weight > 0)];
  const curve = quantileOf(histogram, origin);
  const pair = align([curve, mirrored(curve)]);
  const centre = mean(curve);
  return { mean: origin + centre, width: combine(pair, [0.5, 0.5]), lean: combine(pair, [0.5, -0.5], -centre) };
}

/** One unit's means; and the products of its variables' widths and leans, as the lower triangles of two matrices. */
const shareOf = perUnit((cells) => {
  const parts = cells.map(partsOf);
  const size = (parts.length * (parts.length + 1)) / 2;
  const share = { means: parts.map((each) => each.mean), width: new Float64Array(size), lean: new Float64Array(size) };
  for (let i = 0, at = 0; i < parts.length; i++) {
    for (let j = 0; j <= i; j++, at++) {
      // Each of these products is the same at t as at 1 − t.
      share.width[at] = 2 * productUpTo(0.5, parts[i].width, parts[j].width);
      share.lean[at] = 2 * productUpTo(0.5, parts[i].lean, parts[j].lean);
    }
  }
  return share;
});

/** The sums of some units, each given as its cells, of which none is missing. */
export function sumsOfUnits(cellsByUnit) {
  const shares = cellsByUnit.map(shareOf);
  // Measured from one of the units, a mean that never varies has deviations of exactly 0.
  const origins = shares[0].means;
  const shifts = origins.map((origin, i) => sum(shares.map(({ means }) => means[i] - origin)) / shares.length);
  const [centre, width, lean] = PARTS.map(() => new Float64Array(shares[0].width.length));
  for (const share of shares) {
    const deviations = share.means.map((value, i) => value - origins[i] - shifts[i]);
    for (let i = 0, at = 0; i < origins.length; i++) {
      for (let j = 0; j <= i; j++, at++) {
        centre[at] += deviations[i] * deviations[j];
        width[at] += share.width[at];
        lean[at] += share.lean[at];
      }
    }
  }
  const place = (i, j) => (i < j ? place(j, i) : (i * (i + 1)) / 2 + j);
  const matrix = (triangle) => origins.map((_, i) => origins.map((_, j) => triangle[place(i, j)]));
  const means = origins.map((origin, i) => origin + shifts[i]);
  return { count: shares.length, means, centre: matrix(centre), width: matrix(width), lean: matrix(lean) };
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
