// The pictures of the tour's step on the mirror: X and its mirror on one axis, and their mix over Y.
import { Chart, key } from "../kit/chart.js";
import { div } from "../kit/dom.js";
import { mirrored, quantileOf } from "../maths/curves.js";
import { bars, extent, outline, peak } from "../maths/shapes.js";

/** @import { Store } from "../workbench/store.js" */

const BARS = "dsd-bars dsd-area-observed";
const MIRROR_BARS = "dsd-bars dsd-area-mirror";

function xAndItsMirror(x, say) {
  const marks = { zero: "dsd-zero", x: BARS, mirror: MIRROR_BARS };
  const chart = new Chart({ name: "x-and-mirror", marks, yName: say("density") });
  const curve = quantileOf(x);
  const mirror = { edges: x.edges.map((edge) => -edge).reverse(), weights: [...x.weights].reverse() };
  chart.title.append(say("X and its mirror"));
  chart.remark.append(key(MIRROR_BARS, say("mirror")), key(BARS, "X"));
  chart.x.frame(...extent([curve, mirrored(curve)]), 0.04);
  chart.y.fix(0, 1.1 * peak(curve));
  chart.draw("zero", { x: [0, 0], y: [0, chart.y.high] });
  chart.draw("x", bars(x, chart.y.high));
  chart.draw("mirror", bars(mirror, chart.y.high));
  return chart;
}

export function mirrorPictures(/** @type {Store} */ store) {
  const { say } = store;
  const [[y, x], { observed }] = [store.cells, store.unit];
  const chart = new Chart({ name: "mix", marks: { y: BARS, guess: "dsd-pen-guess" }, yName: say("density") });
  chart.title.append(say("Y and the mix"));
  chart.remark.append(key(BARS, "Y"), key("dsd-pen-guess", say("prediction")));
  chart.x.frame(...extent([observed]), 0.35);
  chart.y.fix(0, 2.1 * peak(observed));
  chart.draw("y", bars(y, chart.y.high));
  return {
    element: div("dsd-mirror-pictures", xAndItsMirror(x, say).element, chart.element),
    draw: () => chart.draw("guess", outline(store.unit.predicted(store.guess), chart.y.high)),
  };
}
