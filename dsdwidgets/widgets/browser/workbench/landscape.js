// Contours of SE over one predictor's α and β, with a guess to drag. The others stay at the best fit, or at the guess.
import { Chart, key } from "../kit/chart.js";
import { button, div, element, setText, show, whenChanged } from "../kit/dom.js";
import { draggablePoint } from "../kit/point.js";
import { Landscape } from "../maths/landscape.js";
import { bestGamma, clamp, withPair } from "../maths/model.js";
import { coefficient, number } from "../maths/text.js";
import { predictorPicker } from "./pickers.js";

// The contours' levels, as shares of the greatest rise of SE in view.
const RING_HEIGHTS = Array.from({ length: 14 }, (_, i) => (0.08 + (0.92 * i) / 13) ** 4);
const MAX_RADIUS = 20; // a contour along a flat valley is cut off at this many lengths of a slider's track

/** The ranges of α and of β to show: the sliders' tracks and the valley's bottom, or a close view of one point. */
function windowOf({ bottom }, top, zoomedOn) {
  if (zoomedOn) {
    const reach = clamp(3 * Math.max(...zoomedOn.map((value, i) => Math.abs(value - bottom[i]))), 0.01 * top, top);
    return zoomedOn.map((value) => [value - reach, value + reach]);
  }
  const low = clamp(1.3 * Math.min(...bottom), -top, -0.2 * top);
  const ends = [low, clamp(1.15 * Math.max(...bottom), 1.04 * top, 2 * top)];
  return [ends, ends];
}

function caption(surface, best, [alpha, beta], hasOthers) {
  const others = hasOthers ? ` The other predictors stay at ${best ? "their best fit" : "your guess"}.` : "";
  const about = `Each ring joins guesses of equal SE, with γ at its best. The red side is forbidden.${others}`;
  const ending = element("p", { class: "dsd-muted" }, about);
  if (!best) return [ending];
  const entry = (classes, label, point) => {
    const where = `${alpha} = ${coefficient(point[0])}, ${beta} = ${coefficient(point[1])}`;
    return element("p", {}, key(classes, label), `: ${where}, SE ${number(surface.leastSe + surface.rise(point))}`);
  };
  const verdict =
    surface.rise(best) <= surface.negligible
      ? `The bottom of the valley is on the allowed side, so the bounds on ${alpha} and ${beta} cost nothing.`
      : "The bottom of the valley is on the forbidden side. The best fit is where the smallest ring touches the " +
        "allowed side, so a bound is active.";
  return [
    entry("dsd-pen-best dsd-spot", "best fit", best),
    entry("dsd-pen-mirror dsd-spot", "bottom of the valley", surface.bottom),
    element("p", { class: "dsd-callout" }, verdict),
    ending,
  ];
}

export function landscape(store) {
  let isZoomed = false;
  const zoom = button("Zoom", "Zoom in on the best fit", () => zoomTo(!isZoomed), "dsd-small");
  const picker = predictorPicker(store);
  const chart = new Chart({
    name: "landscape",
    tools: [picker.element, zoom],
    marks: {
      forbidden: "dsd-area-invalid",
      rings: "dsd-pen-neutral",
      touching: "dsd-touching",
      contour: "dsd-pen-guess dsd-thin",
      bottom: "dsd-pen-mirror dsd-spot",
      best: "dsd-pen-best dsd-spot",
    },
  });
  const words = div("dsd-landscape-words");
  const lockedNote = div("dsd-callout", "The landscape shows the best fit, so it opens once you have pressed Fit.");
  const row = div("dsd-landscape-row", chart.element, words);
  const own = (values) => values.slice(2 * store.predictor, 2 * store.predictor + 2);
  const top = () => store.scene.ranges.tops[store.predictor];
  const showAt = draggablePoint(chart, {
    top,
    onMove(alpha, beta, isDragging) {
      const slopes = withPair(store.guess.slopes, store.predictor, [alpha, beta]);
      // The contours assume the best γ, so the point's SE is theirs only with it.
      store.move({ ...store.guess, slopes, gamma: bestGamma(store.sums, slopes), autoGamma: true }, isDragging);
    },
  });
  let surface;

  const drawContours = whenChanged((sums, fit, k) => {
    const [best, names] = [fit && own(fit.slopes), own(store.scene.names)];
    surface = new Landscape(sums, (fit ?? store.guess).slopes, k);
    const [xs, ys] = windowOf(surface, top(), isZoomed && best);
    chart.x.fix(...xs);
    chart.y.fix(...ys);
    chart.x.name(names[0]);
    chart.y.name(names[1]);
    const [low, high] = [Math.min(...xs, ...ys, 0), Math.max(...xs, ...ys)];
    const highest = Math.max(...xs.flatMap((x) => ys.map((y) => surface.rise([x, y]))));
    const spot = (point) => best && { x: [point[0], point[0]], y: [point[1], point[1]] };
    chart.draw("forbidden", { x: [low, high, high, 0, 0, low], y: [low, low, 0, 0, high, high] });
    chart.draw("rings", ...RING_HEIGHTS.map((share) => surface.ring(share * highest, MAX_RADIUS * top())));
    chart.draw("touching", best && surface.ring(surface.rise(best), MAX_RADIUS * top()));
    chart.draw("bottom", spot(surface.bottom));
    chart.draw("best", spot(best));
    show(zoom, Boolean(best));
    setText(chart.title, `SE over ${names.join(" and ")}`);
    words.replaceChildren(...caption(surface, best, names, store.scene.predictors.length > 1));
  });

  function zoomTo(on) {
    isZoomed = on;
    zoom.setAttribute("aria-pressed", on);
    draw();
  }

  function draw() {
    const { sums, scene, guess, predictor: k } = store;
    // In an exercise this stays hidden until Fit, because one drag to the contours' centre would earn a full mark.
    const isLocked = scene.goal !== null;
    show(lockedNote, isLocked);
    show(row, !isLocked);
    if (isLocked) return;
    const fit = store.fitIsStale ? null : scene.fit;
    drawContours(sums, fit, k, isZoomed, String(withPair((fit ?? guess).slopes, k, [0, 0])));
    const point = own(guess.slopes);
    picker.draw();
    chart.draw("contour", surface.ring(surface.rise(point), MAX_RADIUS * top()));
    showAt(...point, own(scene.names));
    chart.pointTo({ x: point[0], y: point[1], text: "guess" });
    setText(chart.remark, `${number(surface.leastSe + surface.rise(point))} on the orange ring`);
  }
  return { element: div("dsd-filling", lockedNote, row), draw };
}
