// Contours of SE over one predictor's α and β, through the coefficients that the lower row describes. The guess and
// the best fit are each drawn only if a move of those two sliders would lead there.
import { Chart, key } from "../kit/chart.js";
import { button, div, element, setText, show, whenChanged } from "../kit/dom.js";
import { draggablePoint } from "../kit/point.js";
import { Landscape, movedToPair } from "../maths/landscape.js";
import { bias, clamp, gammaFollows, squaredError, withPair } from "../maths/model.js";
import { coefficient, number } from "../maths/text.js";
import { predictorPicker } from "./pickers.js";

/** @import { Store } from "./store.js" */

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

/** Text that is the same for all the coefficients on one landscape. */
function placeOf(/** @type {Store} */ { guess, predictor }, { slopes, gamma }) {
  return String([withPair(slopes, predictor, [0, 0]), gammaFollows(guess) ? "follows" : gamma]);
}

/** What holds still, and why the guess or the best fit is not drawn, if it is not. */
function aboutMap(/** @type {Store} */ { scene, guess, describesFit, fitIsStale }, hasGuess, hasBest) {
  const held = [scene.predictors.length > 1 && "the other predictors", !gammaFollows(guess) && "γ"].filter(Boolean);
  const sentences = ["Each ring joins guesses of equal SE. The red side is forbidden."];
  if (held.length)
    sentences.push(`The map holds ${held.join(" and ")} at ${describesFit ? "the best fit" : "your guess"}.`);
  if (!hasGuess) sentences.push("Your guess differs there, so it is not on this map. Move a slider to see it.");
  if (!hasBest && scene.fit && !fitIsStale) sentences.push("The best fit differs there, so it is not on this map.");
  return sentences.join(" ");
}

/** Where the best fit and the valley's bottom are, and what that says of the bounds. */
function aboutBest(surface, best, [alpha, beta], bestSe) {
  const entry = (classes, label, point, se) => {
    const where = `${alpha} = ${coefficient(point[0])}, ${beta} = ${coefficient(point[1])}`;
    return element("p", {}, key(classes, label), `: ${where}, SE ${number(se)}`);
  };
  const verdict =
    surface.rise(best) <= surface.negligible
      ? `The bottom of the valley is on the allowed side, so the bounds on ${alpha} and ${beta} cost nothing.`
      : "The bottom of the valley is on the forbidden side. The best fit is where the smallest ring touches the " +
        "allowed side, so a bound is active.";
  return [
    entry("dsd-pen-best dsd-spot", "best fit", best, bestSe),
    entry("dsd-pen-mirror dsd-spot", "bottom of the valley", surface.bottom, Math.max(bestSe - surface.rise(best), 0)),
    element("p", { class: "dsd-callout" }, verdict),
  ];
}

/** While γ follows at a distance from its best, the guess's SE is that much higher wherever it is dragged. */
function aboutGamma(/** @type {Store} */ { sums, guess, se }) {
  const excess = gammaFollows(guess) ? sums.count * bias(sums, guess) ** 2 : 0;
  return excess > 1e-4 * se ? `Of your SE, ${number(excess)} is from γ being off its best.` : "";
}

export function landscape(/** @type {Store} */ store) {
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
  const [ofBest, ofGamma, ofMap] = [
    div(""),
    element("p", { class: "dsd-guess" }),
    element("p", { class: "dsd-muted" }),
  ];
  const words = div("dsd-landscape-words", ofBest, ofGamma, ofMap);
  const lockedNote = div("dsd-callout", "The landscape shows the best fit, so it opens once you have pressed Fit.");
  const row = div("dsd-landscape-row", chart.element, words);
  const own = (values) => values.slice(2 * store.predictor, 2 * store.predictor + 2);
  const top = () => store.scene.ranges.tops[store.predictor];
  const showAt = draggablePoint(chart, {
    top,
    onMove: (alpha, beta, held) =>
      store.move(movedToPair(store.sums, store.guess, store.predictor, [alpha, beta]), held),
  });
  let surface;

  const drawContours = whenChanged((sums, fit, k) => {
    const [best, names] = [fit && own(fit.slopes), own(store.scene.names)];
    surface = new Landscape(sums, { ...store.guess, ...store.described }, k);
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
    ofBest.replaceChildren(...(best ? aboutBest(surface, best, names, squaredError(sums, fit)) : []));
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
    const place = placeOf(store, store.described);
    const hasGuess = placeOf(store, guess) === place;
    const hasBest = Boolean(scene.fit) && !store.fitIsStale && placeOf(store, scene.fit) === place;
    drawContours(sums, hasBest ? scene.fit : null, k, isZoomed, place, top());
    const point = own(guess.slopes);
    picker.draw();
    chart.draw("contour", hasGuess ? surface.ring(surface.rise(point), MAX_RADIUS * top()) : null);
    show(showAt(...point, own(scene.names)), hasGuess);
    chart.pointTo(hasGuess ? { x: point[0], y: point[1], text: "guess" } : {});
    setText(chart.remark, hasGuess ? `${number(store.se)} on the orange ring` : "around the best fit");
    setText(ofGamma, hasGuess ? aboutGamma(store) : "");
    setText(ofMap, aboutMap(store, hasGuess, hasBest));
  }
  return { element: div("dsd-filling", lockedNote, row), draw };
}
