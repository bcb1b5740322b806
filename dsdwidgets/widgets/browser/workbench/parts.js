// The plots of the units' centres, widths and leans, each with the model's line.
//
// The plots describe one set of coefficients: the best fit's after Fit, and the guess's once that moves. With several
// predictors the dots are partial residuals, which depend on those coefficients, so the other line is left out.
import { Chart } from "../kit/chart.js";
import { div, element, setText, show, span, term, whenChanged } from "../kit/dom.js";
import { clamp, dot, hasPart, PARTS, partSlopes } from "../maths/model.js";
import { partNumbers } from "../maths/parts.js";
import { number, shorten } from "../maths/text.js";
import { axisFramer } from "./curves.js";
import { Dots, MANY_DOTS } from "./dots.js";
import { predictorPicker } from "./pickers.js";
import { tiltable } from "./tilt.js";

/** @import { Store } from "./store.js" */

const WORDS = {
  centre: { title: "Centres", axis: "mean of {name}" },
  width: { title: "Widths", axis: "width of {name}" },
  lean: { title: "Leans", axis: "lean of {name}" },
};
const SHADES = ["lone", "crowded", "densest"];

/** A line's path across a chart, cut short where it is far above or below. */
function pathAcross({ x, y }, { pivot, slope, at }) {
  let [left, right] = [x.low, x.high];
  if (slope) {
    const ends = [y.low - y.span, y.high + y.span].map((far) => pivot[0] + (far - pivot[1]) / slope);
    left = Math.max(left, Math.min(...ends));
    right = Math.min(right, Math.max(...ends));
  }
  return left < right ? { x: [left, right], y: [at(left), at(right)] } : null;
}

function partPlot(/** @type {Store} */ store, part) {
  const [index, { say }] = [PARTS.indexOf(part), store];
  const chart = new Chart({
    name: `${part}s`,
    marks: {
      forbidden: "dsd-area-invalid",
      residuals: "dsd-residuals",
      ...Object.fromEntries(SHADES.map((shade) => [shade, `dsd-dots dsd-${shade}`])),
      best: "dsd-pen-best",
      guess: "dsd-pen-guess",
      ring: "dsd-ring",
      chosen: "dsd-dots dsd-chosen-dot",
      grab: "dsd-grab",
    },
  });
  chart.element.classList.add("dsd-part");
  const [symbols, slopeText] = [span("dsd-symbols"), span("")];
  chart.title.append(say(WORDS[part].title));
  chart.remark.append(span("", `${say("slope")} `), symbols, slopeText);
  const [frameX, frameY] = [axisFramer(store, chart.x, 0.08), axisFramer(store, chart.y, 0.1)];
  let [dots, predictorMeans] = [null, null];

  /**
   * For a guess or a fit: the other predictors' slopes, and an offset that keeps the partial residuals on the
   * response's scale.
   */
  function othersOf({ slopes }) {
    const others = partSlopes(slopes)[part].map((slope, j) => (j === store.predictor ? 0 : slope));
    return { others, offset: part === "centre" ? dot(others, predictorMeans) : 0 };
  }

  function lineOf(point) {
    const slope = partSlopes(point.slopes)[part][store.predictor];
    const x = part === "centre" ? store.sums.means[1 + store.predictor] : 0;
    const pivot = [x, part === "centre" ? point.gamma + othersOf(point).offset + slope * x : 0];
    return { pivot, slope, at: (value) => pivot[1] + slope * (value - pivot[0]) };
  }

  /** The line of a guess or a fit; null if the dots are partial residuals from other coefficients. */
  function lineOnTheseDots(point) {
    const isOwn = point && String(othersOf(point).others) === String(othersOf(store.described).others);
    return isOwn ? lineOf(point) : null;
  }

  // These are updated only together with the dots, so that the other units' dots stay still while one unit is edited.
  const updateMeans = whenChanged(() => (predictorMeans = store.scene.sums.means.slice(1)));
  const placeDots = whenChanged((_, k) => {
    const { others, offset } = othersOf(store.described);
    dots = new Dots(store.confirmed, index, k, others, offset);
  });
  const drawDots = whenChanged((_, name) => {
    let paths;
    const chosen = dots.names.indexOf(name);
    // The chart calls these functions in order at each change of scale, so the first works out the paths of all three.
    SHADES.forEach((shade, i) =>
      chart.draw(shade, () => {
        if (i === 0) paths = dots.paths(chart, chosen);
        return paths[i];
      }),
    );
    chart.element.classList.toggle("dsd-many", dots.x.length > MANY_DOTS);
    chart.element.style.setProperty("--dsd-crowd", 1.8 * dots.x.length ** 0.25);
  });

  /** The unit on view is placed from its bins, so that its dot follows a drag of one. */
  function chosenPoint() {
    if (store.cells.includes(null)) return null;
    const [y, ...xs] = store.cells.map((cell) => partNumbers(cell)[index]);
    const { others, offset } = othersOf(store.described);
    return [xs[store.predictor], y - dot(others, xs) + offset];
  }

  function frame(point) {
    const hasFitsOwnDots = store.describesFit && store.scene.predictors.length > 1;
    const view = `${store.scene.problem} ${store.predictor} ${hasFitsOwnDots}`;
    const origin = part === "centre" ? [] : [0];
    const [xs, ys] = [dots.xRange, dots.yRange].map((ends, i) => [...ends, ...origin, ...(point ? [point[i]] : [])]);
    if (part === "lean") {
      // The leans' line takes the centres' slope, so it can run far from its dots. That is what this plot is to show.
      const bestLine = lineOnTheseDots(store.scene.fit);
      if (bestLine) ys.push(...dots.xRange.map(bestLine.at));
      // Give the axes a least length, or leans that are only rounding errors would be magnified to fill the plot.
      [xs, ys].forEach((values, i) => {
        const variable = i ? 0 : 1 + store.predictor;
        const least = 1e-3 * Math.sqrt(store.scene.sums.width[variable][variable] / store.sums.count);
        values.push(-least, least);
      });
    }
    frameX(Math.min(...xs), Math.max(...xs), view);
    frameY(Math.min(...ys), Math.max(...ys), view);
  }

  const drawTilt = tiltable(store, chart, part, () => lineOf(store.guess));
  const nameUnder = (event) => dots.nameAt(chart, chart.pointer(event));
  let pressed = null;
  chart.area.addEventListener("pointerdown", (event) => (pressed = [event.clientX, event.clientY]));
  chart.area.addEventListener("click", (event) => {
    const isDrag = pressed && Math.hypot(event.clientX - pressed[0], event.clientY - pressed[1]) > 3;
    if (!isDrag && nameUnder(event) !== null) store.ask("show unit", { name: nameUnder(event) });
  });
  chart.area.addEventListener("pointermove", (event) => {
    const name = event.buttons ? null : nameUnder(event);
    chart.area.title = name === null ? "" : say("Show unit {name}", { name });
    chart.area.classList.toggle("dsd-over-dot", name !== null);
  });

  function drawLines() {
    const [guessLine, bestLine] = [store.guess, store.scene.fit].map(lineOnTheseDots);
    for (const mark of ["guess", "grab"]) chart.draw(mark, guessLine && pathAcross(chart, guessLine));
    chart.draw("best", bestLine && pathAcross(chart, bestLine));
    drawTilt(Boolean(guessLine));
    if (!guessLine) return chart.pointTo({});
    const ends = [chart.x.low, chart.x.high].map(guessLine.at);
    const nearest = clamp((chart.y.low + chart.y.high) / 2, Math.min(...ends), Math.max(...ends));
    chart.pointTo({ y: nearest, text: say("guess") });
  }

  function drawLabels(slope) {
    const [{ response, predictors, names }, k] = [store.scene, store.predictor];
    const measureOf = (name) => say(WORDS[part].axis, { name });
    chart.x.name(hasPart(store.sums, k, "width") ? measureOf(predictors[k]) : predictors[k], measureOf("X"));
    if (predictors.length > 1) chart.y.name(`${response} − other terms`, "Y − other terms");
    else chart.y.name(measureOf(response), measureOf("Y"));
    setText(symbols, `${names[2 * k]} ${part === "width" ? "+" : "−"} ${names[2 * k + 1]} = `);
    setText(slopeText, number(slope, 3));
  }

  function draw() {
    const { scene, confirmed, predictor: k } = store;
    const isShown = hasPart(store.sums, k, part);
    show(chart.element, isShown);
    if (!isShown) return;
    updateMeans(confirmed.dots);
    placeDots(confirmed.dots, k, String(othersOf(store.described).others));
    const [point, line] = [chosenPoint(), lineOf(store.described)];
    frame(point);
    drawDots(dots, scene.unit.name);
    const residual = (x, y) => ({ x: [x, x], y: [y, line.at(x)] });
    const few = dots.x.length > MANY_DOTS ? [] : dots.names;
    const residuals = few.map((name, i) => (name === scene.unit.name ? null : residual(dots.x[i], dots.y[i])));
    chart.draw("residuals", ...residuals, point && residual(...point));
    chart.element.classList.toggle("dsd-of-fit", store.describesFit);
    for (const mark of ["ring", "chosen"])
      chart.draw(mark, point && { x: [point[0], point[0]], y: [point[1], point[1]] });
    drawLines();
    drawLabels(line.slope);
  }
  return { element: chart.element, draw };
}

/** Why some of the `parts` have no plot for the predictor on view, or "". */
function whyNoPlot(/** @type {Store} */ { sums, scene, cells, predictor: k }, parts) {
  if (parts.every((part) => hasPart(sums, k, part))) return "";
  const name = shorten(scene.predictors[k], 30);
  if (!hasPart(sums, k, "width")) return `${name} is a plain number, with no width or lean. It moves only the centres.`;
  if (cells[1 + k]?.weights.length === 1) return "Intervals have no lean: each is symmetric about its centre.";
  return `${name} is symmetric in every unit, so it has no lean.`;
}

/**
 * Says whether the plots describe the guess or the fit. The wording that is hidden still takes up its space, so that
 * the plots never move under a drag.
 */
function partsCaption(/** @type {Store} */ store) {
  const samples = [span(""), span("")];
  const wording = (sample, ...words) =>
    span("", span("dsd-caption-words", ...words), sample, term(store.confirmed.meanings.parts, "What are these?"));
  const ofGuess = wording(samples[0], "Click a unit’s dot, or drag a line. ");
  const ofFit = wording(
    samples[1],
    element("b", { class: "dsd-best" }, "The best fit"),
    " uses whole curves. A width or lean dot only summarises one. ",
  );
  function draw() {
    const [shown, all] = [store.confirmed.dotNames.length, store.sums.count].map((count) => count.toLocaleString("en"));
    samples.forEach((sample) => setText(sample, shown === all ? "" : `A sample of ${shown} of the ${all} units. `));
    ofGuess.classList.toggle("dsd-unseen", store.describesFit);
    ofFit.classList.toggle("dsd-unseen", !store.describesFit);
  }
  return { element: div("dsd-overlaid", ofGuess, ofFit), draw };
}

export function threeParts(/** @type {Store} */ store, { has, isWhole }) {
  const named = PARTS.filter((part) => has(`${part}s`));
  const parts = named.length ? named : PARTS;
  const plots = parts.map((part) => partPlot(store, part));
  const [picker, words, note] = [predictorPicker(store), partsCaption(store), div("dsd-no-plot dsd-callout")];
  const caption = div("dsd-caption dsd-parts-caption", ...(has("x") ? [] : [picker.element]), words.element);
  function draw() {
    setText(note, whyNoPlot(store, parts));
    show(note, Boolean(note.textContent));
    [picker, words, ...plots].forEach((piece) => piece.draw());
  }
  const row = div("dsd-parts", ...plots.map((plot) => plot.element), note);
  const alone = isWhole ? null : div("", caption, row);
  alone?.style.setProperty("flex-basis", `${220 * plots.length}px`);
  return { element: alone ?? row, caption, draw };
}
