// SE over one predictor's α and β, with γ at its best and the other predictors held still.
// It is a parabola in α − β plus a parabola in α + β, so its contours are ellipses that lie along the diagonals.
import { bestGamma, dot, partSlopes, squaredError, sst, withPair } from "./model.js";

const RING_POINTS = 160;

export class Landscape {
  constructor(sums, slopes, k) {
    const others = partSlopes(withPair(slopes, k, [0, 0]));
    const row = (part) => sums[part][1 + k];
    const linearTerm = (part) => row(part)[0] - dot(row(part).slice(1), others[part]);
    const curvature = (part) => row(part)[1 + k];
    this.curvatures = [curvature("centre") + curvature("lean"), curvature("width")];
    const isFlat = (value) => value <= 1e-12 * (this.curvatures[0] + this.curvatures[1]);
    let [difference, total] = [
      (linearTerm("centre") + linearTerm("lean")) / this.curvatures[0],
      linearTerm("width") / this.curvatures[1],
    ];
    // Along a flat valley any point is a bottom, so take one that the bounds allow.
    if (isFlat(this.curvatures[0])) difference = 0;
    if (isFlat(this.curvatures[1])) total = Math.abs(difference);
    this.bottom = [(total + difference) / 2, (total - difference) / 2];
    const atBottom = withPair(slopes, k, this.bottom);
    this.leastSe = squaredError(sums, { slopes: atBottom, gamma: bestGamma(sums, atBottom) });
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
