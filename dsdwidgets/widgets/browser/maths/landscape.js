// SE over one predictor's α and β, as their sliders would give it: with the other predictors held still, and with γ
// following or not. It is a parabola in α − β plus a parabola in α + β, so its contours are ellipses along the diagonals.
import { bias, carried, dot, gammaFollows, partSlopes, squaredError, squares, sst, withPair } from "./model.js";

const RING_POINTS = 160;

/** The guess with predictor k's α and β at `pair`, and γ following as its switches say. */
export function movedToPair(sums, guess, k, pair) {
  const slopes = withPair(guess.slopes, k, pair);
  return gammaFollows(guess) ? carried(sums, guess, slopes) : { ...guess, slopes };
}

export class Landscape {
  /** The one through `guess`, which has the switches for γ. */
  constructor(sums, guess, k) {
    const atZero = movedToPair(sums, guess, k, [0, 0]);
    const others = partSlopes(atZero.slopes);
    const row = (part) => sums[part][1 + k];
    const linearTerm = (part) => row(part)[0] - dot(row(part).slice(1), others[part]);
    const curvature = (part) => row(part)[1 + k];
    // If γ stays still, α − β also moves the mean prediction, by this much.
    const shift = gammaFollows(guess) ? 0 : sums.means[1 + k];
    this.curvatures = [curvature("centre") + curvature("lean") + sums.count * shift ** 2, curvature("width")];
    const isFlat = (value) => value <= 1e-12 * squares(sums, 1 + k);
    let [difference, total] = [
      (linearTerm("centre") + linearTerm("lean") - sums.count * shift * bias(sums, atZero)) / this.curvatures[0],
      linearTerm("width") / this.curvatures[1],
    ];
    // Along a flat valley any point is a bottom, so take one that the bounds allow.
    if (isFlat(this.curvatures[0])) difference = 0;
    if (isFlat(this.curvatures[1])) total = Math.abs(difference);
    this.bottom = [(total + difference) / 2, (total - difference) / 2];
    this.leastSe = squaredError(sums, movedToPair(sums, guess, k, this.bottom));
    this.negligible = 1e-9 * sst(sums);
  }

  /** How far SE at [α, β] lies above its least value, which is at `bottom` and ignores the bounds. */
  rise([alpha, beta]) {
    const [across, up] = [alpha - this.bottom[0], beta - this.bottom[1]];
    return this.curvatures[0] * (across - up) ** 2 + this.curvatures[1] * (across + up) ** 2;
  }

  /** The contour on which SE is `rise` above its least value. Along a flat valley, it is cut off at `reach`. */
  ring(rise, reach) {
    const radii = this.curvatures.map((curvature) =>
      curvature > 0 ? Math.min(Math.sqrt(rise / curvature), reach) : reach,
    );
    const path = { x: [], y: [] };
    for (let step = 0; step <= RING_POINTS; step++) {
      const angle = (2 * Math.PI * step) / RING_POINTS;
      const [difference, total] = [radii[0] * Math.cos(angle), radii[1] * Math.sin(angle)];
      path.x.push(this.bottom[0] + (total + difference) / 2);
      path.y.push(this.bottom[1] + (total - difference) / 2);
    }
    return path;
  }
}
