// Tilting one part's line, by the pointer or the keys. It stops where α or β reaches 0, and says why.
import { announce, element, onDrag, onKeys, setText, show } from "../kit/dom.js";
import { draggedTo, place } from "../kit/point.js";
import { STEPS } from "../maths/advice.js";
import { clamp, hasPart, partSlopes, tilted } from "../maths/model.js";
import { coefficient, roundToShare } from "../maths/text.js";

/** @import { Store } from "./store.js" */

/** The region that no allowed line passes through. The chart's even-odd fill takes the allowed side out of it. */
function forbidden({ x, y }, part, { pivot }, slopes, k) {
  const at = (slope, across) => pivot[1] + slope * (across - pivot[0]);
  if (part === "width")
    return [{ x: [0, x.high, x.high, 0], y: [0, at(Math.abs(slopes.centre[k]), x.high), y.low, y.low] }];
  const [corners, most] = [[x.low, x.high, x.high, x.low], slopes.width[k]];
  return [
    { x: corners, y: [y.low, y.low, y.high, y.high] },
    { x: corners, y: corners.map((across, i) => at(i < 2 ? most : -most, across)) },
  ];
}

function whyStopped(/** @type {Store} */ { say }, part, name) {
  return part === "width"
    ? say("{name} is at 0: α + β cannot be flatter than α − β. Flatten the centres’ line first.", { name })
    : say("{name} is at 0: α − β cannot be steeper than α + β. Steepen the widths’ line first.", { name });
}

/**
 * `line()` gives the guess's { pivot, slope, at(x) }. The leans' line is the centres', so it needs no handle.
 * Returns a function that draws the handle, given whether the line is on the chart.
 */
export function tiltable(/** @type {Store} */ store, chart, part, line) {
  const handle = element("div", { class: "dsd-handle dsd-tilt", role: "slider", "aria-orientation": "vertical" });
  handle.setAttribute("aria-label", `Slope of the ${part}s’ line`);
  const note = element("div", { class: "dsd-stopped dsd-hidden", role: "status" });
  let [stop, isDragged] = [null, false];
  const top = () => store.scene.ranges.tops[store.predictor];

  function tiltTo(slope, held) {
    const { guess, stoppedBy } = tilted(store.sums, store.guess, store.predictor, part, roundToShare(slope, top()));
    // The note is about this move, so it goes with the next request, or if Python moves the sliders.
    const until = { slopes: String(guess.slopes), requestCount: store.requestCount + 1 };
    stop = stoppedBy === null ? null : { name: store.scene.names[stoppedBy], ...until };
    isDragged = held;
    store.move(guess, held);
  }

  function beginDrag(down) {
    const { pivot, at } = line();
    const x = chart.x.low + (chart.pointer(down)[0] / chart.width) * chart.x.span;
    // Close to the pivot, a small move would change the slope wildly, so the distance to it has a least value.
    const arm = Math.sign(x - pivot[0] || 1) * Math.max(Math.abs(x - pivot[0]), 0.1 * chart.x.span);
    const [start, problem] = [line().slope, store.scene.problem];
    let last = null;
    if (handle.isConnected) handle.focus({ preventScroll: true, focusVisible: false });
    return {
      move(event) {
        const hasBegun = last !== null || Math.abs(event.clientY - down.clientY) >= 2;
        if (!hasBegun || problem !== store.scene.problem) return;
        const [, y] = draggedTo(chart, down, event, x, at(x));
        last = start + (y - at(x)) / arm;
        tiltTo(last, true);
      },
      end() {
        if (last !== null && problem === store.scene.problem) tiltTo(last, false);
      },
    };
  }

  onDrag(chart.marks.grab, beginDrag);
  onDrag(handle, beginDrag);
  onKeys(handle, (right, up) => {
    const steps = clamp(right + up, -STEPS, STEPS);
    tiltTo(line().slope + (steps * top()) / STEPS, false);
  });
  if (part !== "lean") chart.area.append(handle);
  chart.element.append(note);

  return (isLineShown) => {
    const { x, y } = chart;
    const { slope, at } = line();
    const slopes = partSlopes(store.guess.slopes);
    // Put the handle as far to the right as the line is inside the plot.
    const places = Array.from({ length: 19 }, (_, i) => x.low + (0.95 - 0.05 * i) * x.span);
    const inView = places.find((across) => y.share(at(across)) > 0.03 && y.share(at(across)) < 0.97) ?? places[0];
    place(chart, handle, inView, at(inView));
    show(handle, isLineShown);
    const isBounded = hasPart(store.sums, store.predictor, "width");
    const limit = isBounded ? slopes.width[store.predictor] : top();
    const [low, high] = part === "width" ? [Math.abs(slopes.centre[store.predictor]), 2 * top()] : [-limit, limit];
    announce(handle, { value: slope, low, high, text: coefficient(slope) });
    if (stop && (store.requestCount > stop.requestCount || stop.slopes !== String(store.guess.slopes))) stop = null;
    show(note, Boolean(stop));
    setText(note, stop ? whyStopped(store, part, stop.name) : "");
    const showsLimits = isBounded && (isDragged || stop);
    chart.draw("forbidden", ...(showsLimits ? forbidden(chart, part, line(), slopes, store.predictor) : []));
  };
}
