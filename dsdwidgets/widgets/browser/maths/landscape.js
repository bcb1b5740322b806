// SE over one predictor's α and β, with γ at its best and the other predictors held still.
// It is a parabola in α − β plus a parabola in α + β, so its contours are ellipses that lie along the diagonals.
import { bestGamma, dot, partSlopes, squaredError, sst, withPair } from "./model.js";

const RING_POINTS = 160;

export class Landscape {
  constructor(sums, slopes, k) {
    const others = partSlopes(withPair(slopes, k, [0, 0]));
    const row = (part) => sums[part][1 + k];
    const pull = (part) => row(part)[0] - dot(row(part).slice(1), others[part]);
    const bend = (part) => row(part)[1 + k];
    this.bends = [bend("centre") + bend("lean"), bend("width")];
    const isFlat = (value) => value <= 1e-12 * (this.bends[0] + this.bends[1]);
    let [difference, total] = [(pull("centre") + pull("lean")) / this.bends[0], pull("width") / this.bends[1]];
    // Along a flat valley any point is a bottom, so take one that the bounds allow.
    if (isFlat(this.bends[0])) difference = 0;
    if (isFlat(this.bends[1])) total = Math.abs(difference);
    this.bottom = [(total + difference) / 2, (total - difference) / 2];
    const atBottom = withPair(slopes, k, this.bottom);
    this.floor = squaredError(sums, { slopes: atBottom, gamma: bestGamma(sums, atBottom) });
    this.negligible = 1e-9 * sst(sums);
  }

  /** How far SE at [α, β] lies above the floor. */
  rise([alpha, beta]) {
    const [across, up] = [alpha - this.bottom[0], beta - this.bottom[1]];
    return this.bends[0] * (across - up) ** 2 + this.bends[1] * (across + up) ** 2;
  }

  /** The ellipse this far above the floor. Along a flat valley it stops at `reach`. */
  ring(rise, reach) {
    const radii = this.bends.map((bend) => (bend > 0 ? Math.min(Math.sqrt(rise / bend), reach) : reach));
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
