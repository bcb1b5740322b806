// The DSD model from its centred sums, whatever the number of units.
//
// `sums` is { count, means, gram }: for Q_Y, then each predictor's Q(t) and −Q(1 − t), the overall means and the
// inner products about them. A `guess` is { slopes: [α₁, β₁, α₂, …], gamma }.

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const dot = (first, second) => sum(first.map((value, i) => value * second[i]));

export const sst = (sums) => sums.gram[0][0];

/** The response's overall standard deviation. */
export const spread = (sums) => Math.sqrt(sst(sums) / sums.count);

/** The γ that makes the mean prediction the mean response. */
export function bestGamma(sums, slopes) {
  return sums.means[0] - dot(slopes, sums.means.slice(1));
}

/** The mean prediction less the mean response; 0 where that is lost in γ's rounding. */
export function bias(sums, guess) {
  const excess = guess.gamma - bestGamma(sums, guess.slopes);
  const size = Math.abs(sums.means[0]) + dot(guess.slopes, sums.means.slice(1).map(Math.abs));
  return Math.abs(excess) <= 2 * Number.EPSILON * size ? 0 : excess;
}

export function squaredError(sums, guess) {
  const residual = [1, ...guess.slopes.map((slope) => -slope)];
  const shape = dot(
    residual,
    sums.gram.map((row) => dot(row, residual)),
  );
  return Math.max(shape, 0) + sums.count * bias(sums, guess) ** 2;
}

/** The guess with coefficient `index` (γ is last) at `value`, and γ following as its switches say. */
export function moved(sums, guess, index, value) {
  if (index === guess.slopes.length) return { ...guess, gamma: value, autoGamma: false };
  const slopes = guess.slopes.map((slope, i) => (i === index ? value : slope));
  if (guess.autoGamma) return { ...guess, slopes, gamma: bestGamma(sums, slopes) };
  if (guess.carryGamma) return { ...guess, slopes, gamma: bestGamma(sums, slopes) + bias(sums, guess) };
  return { ...guess, slopes };
}

const TOLERANCE = 1e-8;

/**
 * The KKT conditions, as in kkt.py: a row for each coefficient, γ last. A gradient within rounding of 0 is 0.
 * `gradient` holds everything else still; `carried` lets γ keep the mean prediction where it is.
 */
export function conditions(sums, guess) {
  const [response, ...columns] = sums.gram.map((row, i) => ({ row, norm: Math.sqrt(row[i]), mean: sums.means[i] }));
  const size =
    TOLERANCE * response.norm +
    1e-12 *
      dot(
        guess.slopes,
        columns.map(({ norm }) => norm),
      );
  const real = (gradient, norm) => (Math.abs(gradient) <= 2 * size * norm ? 0 : gradient);
  const ofGamma = 2 * sums.count * bias(sums, guess);
  const rows = columns.map(({ row, norm, mean }, i) => {
    const carried = 2 * (dot(guess.slopes, row.slice(1)) - row[0]);
    const gradient = real(carried + ofGamma * mean, norm);
    const active = guess.slopes[i] === 0;
    const satisfied = gradient === 0 || (active && gradient > 0);
    return { value: guess.slopes[i], gradient, carried: real(carried, norm), active, satisfied };
  });
  const gradient = real(ofGamma, Math.sqrt(sums.count));
  return [...rows, { value: guess.gamma, gradient, carried: gradient, active: false, satisfied: gradient === 0 }];
}

/** The ellipse `rise` above the bottom of a landscape.py `Landscape`. Along a flat valley it stops at `reach`. */
export function contour({ bottom, curvature }, rise, reach) {
  const [[a, b], [, c]] = curvature;
  const tilt = Math.atan2(2 * b, a - c) / 2;
  const half = Math.hypot((a - c) / 2, b);
  const [short, long] = [(a + c) / 2 + half, (a + c) / 2 - half].map((bend) =>
    bend > 0 ? Math.min(Math.sqrt(rise / bend), reach) : reach,
  );
  const path = { x: [], y: [] };
  for (let step = 0; step <= 160; step++) {
    const angle = (2 * Math.PI * step) / 160;
    const [across, along] = [short * Math.cos(angle), long * Math.sin(angle)];
    path.x.push(bottom[0] + across * Math.cos(tilt) - along * Math.sin(tilt));
    path.y.push(bottom[1] + across * Math.sin(tilt) + along * Math.cos(tilt));
  }
  return path;
}

/** The contour through `point`, and its SE. */
export function contourThrough(land, point, reach) {
  const offset = [point[0] - land.bottom[0], point[1] - land.bottom[1]];
  const rise = Math.max(
    dot(
      offset,
      land.curvature.map((row) => dot(row, offset)),
    ),
    0,
  );
  return { path: contour(land, rise, reach), se: land.floor + rise };
}
