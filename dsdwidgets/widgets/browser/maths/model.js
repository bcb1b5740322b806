// The DSD model from its centred sums, whatever the number of units.
//
// `sums` is { count, means, centre, width, lean }: the overall mean of the response and of each predictor, and for each
// of the three parts, a matrix of those variables' inner products. A `guess` is { slopes: [α₁, β₁, α₂, …], gamma },
// with the switches `autoGamma` and `carryGamma`.

export const PARTS = ["centre", "width", "lean"];

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const dot = (first, second) => sum(first.map((value, i) => value * second[i]));

/** A variable's sum of squares about its overall mean. The response is variable 0. */
export const squares = (sums, variable) => sum(PARTS.map((part) => sums[part][variable][variable]));

export const sst = (sums) => squares(sums, 0);

/** The response's overall standard deviation. */
export const spread = (sums) => Math.sqrt(sst(sums) / sums.count);

/**
 * Whether predictor k has this part in any unit, beyond rounding. A plain number has no width, and an interval has no
 * lean.
 */
export function hasPart(sums, k, part) {
  const [width, lean] = [sums.width[1 + k][1 + k], sums.lean[1 + k][1 + k]];
  const hasWidth = width > 1e-14 * squares(sums, 1 + k);
  return { centre: true, width: hasWidth, lean: hasWidth && lean > 1e-12 * width }[part];
}

/** Each predictor's slope in each part: α + β for the width, and α − β for the other two. */
export function partSlopes(slopes) {
  const pairs = Array.from({ length: slopes.length / 2 }, (_, k) => slopes.slice(2 * k, 2 * k + 2));
  const differences = pairs.map(([alpha, beta]) => alpha - beta);
  return { centre: differences, width: pairs.map(([alpha, beta]) => alpha + beta), lean: differences };
}

/** The overall mean of what each slope multiplies: Q(t), then −Q(1 − t), for each predictor. */
const termMeans = (sums) => sums.means.slice(1).flatMap((mean) => [mean, -mean]);

/** The γ that makes the mean prediction the mean response. */
export const bestGamma = (sums, slopes) => sums.means[0] - dot(slopes, termMeans(sums));

/** The mean prediction less the mean response; 0 where that is lost in γ's rounding. */
export function bias(sums, guess) {
  const excess = guess.gamma - bestGamma(sums, guess.slopes);
  const size = Math.abs(sums.means[0]) + dot(guess.slopes, termMeans(sums).map(Math.abs));
  return Math.abs(excess) <= 2 * Number.EPSILON * size ? 0 : excess;
}

/** For each part: the weight of each variable in the error, and each variable's inner product with that error. */
function errorsByPart(sums, slopes) {
  const byPart = partSlopes(slopes);
  return PARTS.map((part) => {
    const weights = [1, ...byPart[part].map((slope) => -slope)];
    return { weights, products: sums[part].map((row) => dot(row, weights)) };
  });
}

/** SE as [centre, width, lean]. */
export function errorParts(sums, guess) {
  const parts = errorsByPart(sums, guess.slopes).map(({ weights, products }) => Math.max(dot(weights, products), 0));
  parts[0] += sums.count * bias(sums, guess) ** 2;
  return parts;
}

export const squaredError = (sums, guess) => sum(errorParts(sums, guess));

/** The guess with other slopes, and γ moved so that the mean prediction holds still. */
export function carried(sums, guess, slopes) {
  return { ...guess, slopes, gamma: bestGamma(sums, slopes) + (guess.autoGamma ? 0 : bias(sums, guess)) };
}

export const gammaFollows = (guess) => guess.autoGamma || guess.carryGamma;

/** The guess with coefficient `index` (γ is last) at `value`, and γ following as its switches say. */
export function moved(sums, guess, index, value) {
  if (index === guess.slopes.length) return { ...guess, gamma: value, autoGamma: false };
  const slopes = guess.slopes.map((slope, i) => (i === index ? value : slope));
  return gammaFollows(guess) ? carried(sums, guess, slopes) : { ...guess, slopes };
}

/** The slopes with predictor k's α and β replaced. */
export const withPair = (slopes, k, pair) => slopes.map((slope, i) => pair[i - 2 * k] ?? slope);

/**
 * The guess with one part's line for predictor k tilted towards `slope`, while the other slope holds still.
 * `stoppedBy` is the index of the coefficient whose bound is in the way, or null. A plain number has no widths' line
 * to hold still, so nothing stops its centres' line.
 */
export function tilted(sums, guess, k, part, slope) {
  const now = partSlopes(guess.slopes);
  const widthSlope = hasPart(sums, k, "width") ? now.width[k] : Math.abs(slope);
  const [difference, total] = part === "width" ? [now.centre[k], slope] : [slope, widthSlope];
  let pair = [(total + difference) / 2, (total - difference) / 2];
  const stop = Math.min(...pair) < 0 ? pair.indexOf(Math.min(...pair)) : null;
  if (stop !== null && part === "width") pair = [Math.max(difference, 0), Math.max(-difference, 0)];
  else if (stop !== null) pair = stop === 0 ? [0, total] : [total, 0];
  return {
    guess: carried(sums, guess, withPair(guess.slopes, k, pair)),
    stoppedBy: stop === null ? null : 2 * k + stop,
  };
}

const TOLERANCE = 1e-8;

/**
 * The KKT conditions, as in kkt.py: a row for each coefficient, γ last. A gradient within rounding of 0 is 0.
 * `gradient` holds everything else still. `along` is the gradient along the slider, which may move γ too, and
 * `curvature` is half the second derivative there.
 */
export function conditions(sums, guess) {
  const [centre, width, lean] = errorsByPart(sums, guess.slopes).map(({ products }) => products);
  const variableOf = (index) => 1 + Math.floor(index / 2);
  const norms = guess.slopes.map((_, index) => Math.sqrt(squares(sums, variableOf(index))));
  const noise = TOLERANCE * Math.sqrt(sst(sums)) + 1e-12 * dot(guess.slopes, norms);
  const zeroIfNoise = (gradient, norm) => (Math.abs(gradient) <= 2 * noise * norm ? 0 : gradient);
  const row = (value, gradient, along, curvature, active) => {
    const satisfied = gradient === 0 || (active && gradient > 0);
    return { value, gradient, along, curvature, active, satisfied };
  };
  const ofGamma = 2 * sums.count * bias(sums, guess);
  const rows = termMeans(sums).map((mean, index) => {
    const [variable, norm, value] = [variableOf(index), norms[index], guess.slopes[index]];
    const sign = index % 2 === 0 ? 1 : -1; // α adds to the slope of the centre and the lean, and β subtracts from it
    const withGamma = -2 * (width[variable] + sign * (centre[variable] + lean[variable]));
    const gradient = zeroIfNoise(withGamma + ofGamma * mean, norm);
    if (gammaFollows(guess)) return row(value, gradient, zeroIfNoise(withGamma, norm), norm ** 2, value === 0);
    return row(value, gradient, gradient, norm ** 2 + sums.count * mean ** 2, value === 0);
  });
  const gradient = zeroIfNoise(ofGamma, Math.sqrt(sums.count));
  return [...rows, row(guess.gamma, gradient, gradient, sums.count, false)];
}
