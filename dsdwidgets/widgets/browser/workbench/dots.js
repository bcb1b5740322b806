// The dots of one part's plot, a dot for each unit. Where there are many, those that fall together become one.
import { range } from "../maths/shapes.js";

export const MANY_DOTS = 300;
const CELL = 4; // pixels: above MANY_DOTS dots, those in one square of this size are drawn as one
const REACH = 12; // pixels, within which a dot is under the pointer

export class Dots {
  /**
   * The first argument is `store.confirmed`, whose `dots` has a number for each part, variable and unit. `others` has a
   * slope for each predictor, with 0 for predictor k. Subtracting those terms from the response, and adding `offset`,
   * leaves the partial residuals.
   */
  constructor({ dots, dotNames }, partIndex, k, others, offset) {
    const count = dotNames.length;
    const numbersOf = (variable) => {
      const first = (partIndex * (1 + others.length) + variable) * count;
      return dots.subarray(first, first + count);
    };
    this.names = dotNames;
    this.x = numbersOf(1 + k);
    this.y = numbersOf(0).map((value) => value + offset);
    for (const [j, slope] of others.entries()) {
      if (slope) numbersOf(1 + j).forEach((value, i) => (this.y[i] -= slope * value));
    }
    this.xRange = range(this.x);
    this.yRange = range(this.y);
  }

  /** Three paths of points in pixels: the lone dots, the crowded places, and the most crowded. One unit is left out. */
  paths(chart, leftOut) {
    const point = (x, y) => `M${x.toFixed(1)},${y.toFixed(1)}h0`;
    if (this.x.length <= MANY_DOTS) {
      const points = Array.from(this.x, (x, i) => (i === leftOut ? "" : point(chart.across(x), chart.up(this.y[i]))));
      return [points.join(""), "", ""];
    }
    const [columns, rows] = [chart.width, chart.height].map((length) => Math.ceil(length / CELL));
    const counts = new Uint32Array(columns * rows);
    this.x.forEach((x, i) => {
      const [column, row] = [Math.floor(chart.across(x) / CELL), Math.floor(chart.up(this.y[i]) / CELL)];
      const isInPlot = column >= 0 && column < columns && row >= 0 && row < rows;
      if (isInPlot && i !== leftOut) counts[row * columns + column]++;
    });
    const most = Math.max(range(counts)[1], 8);
    const paths = ["", "", ""];
    counts.forEach((count, cell) => {
      if (!count) return;
      const shade = Math.min(Math.floor((3 * Math.log(count)) / Math.log(most)), 2);
      paths[shade] += `M${CELL * (cell % columns)},${CELL * Math.floor(cell / columns) + CELL / 2}h${CELL}`;
    });
    return paths;
  }

  /** The name of the unit whose dot is under a point, if any is. */
  nameAt(chart, [left, top]) {
    let [nearest, distance] = [null, REACH];
    this.x.forEach((x, i) => {
      const away = Math.hypot(chart.across(x) - left, chart.up(this.y[i]) - top);
      if (away < distance) [nearest, distance] = [this.names[i], away];
    });
    return nearest;
  }
}
