// The model as three plain regressions: of the units' centres, of their widths, and of their leans.
import { Chart } from "../kit/chart.js";
import { div, setText, span, term, whenChanged } from "../kit/dom.js";
import { clamp, dot, PARTS, partSlopes } from "../maths/model.js";
import { partNumbers } from "../maths/parts.js";
import { number, shorten } from "../maths/text.js";
import { framer } from "./curves.js";
import { Dots, MANY } from "./dots.js";
import { predictorPicker } from "./pickers.js";
import { tiltable } from "./tilt.js";

const WORDS = {
  centre: { title: "Centres", number: "mean" },
  width: { title: "Widths", number: "width" },
  lean: { title: "Leans", number: "lean" },
};
const SHADES = ["lone", "crowded", "densest"];

/** A line's path across a chart, cut short where it is far above or below. */
function across({ x, y }, { pivot, slope, at }) {
  const ends = slope ? [y.low - y.span, y.high + y.span].map((far) => pivot[0] + (far - pivot[1]) / slope) : [];
  const [left, right] = slope
    ? [Math.max(x.low, Math.min(...ends)), Math.min(x.high, Math.max(...ends))]
    : [x.low, x.high];
  return left < right ? { x: [left, right], y: [at(left), at(right)] } : null;
}

function partPlot(store, part) {
  const index = PARTS.indexOf(part);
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
  chart.title.append(WORDS[part].title);
  chart.remark.append(span("", "slope "), symbols, slopeText);
  const [frameX, frameY] = [framer(store, chart.x, 0.08), framer(store, chart.y, 0.1)];
  let [dots, anchors] = [null, null];

  /** Of a guess or a fit: the other predictors' slopes, and what keeps the partial residuals on the response's scale. */
  function othersOf({ slopes }) {
    const others = partSlopes(slopes)[part].map((slope, j) => (j === store.predictor ? 0 : slope));
    return { others, lift: part === "centre" ? dot(others, anchors) : 0 };
  }

  function lineOf(point) {
    const slope = partSlopes(point.slopes)[part][store.predictor];
    const x = part === "centre" ? store.sums.means[1 + store.predictor] : 0;
    const pivot = [x, part === "centre" ? point.gamma + othersOf(point).lift + slope * x : 0];
    return { pivot, slope, at: (value) => pivot[1] + slope * (value - pivot[0]) };
  }

  const anchor = whenChanged(() => (anchors = store.scene.sums.means.slice(1)));
  const placeDots = whenChanged((_, k) => {
    const { others, lift } = othersOf(store.guess);
    dots = new Dots(store.truth, index, k, others, lift);
  });
  const drawDots = whenChanged((_, name) => {
    let paths;
    const chosen = dots.names.indexOf(name);
    SHADES.forEach((shade, i) => chart.draw(shade, () => (i ? paths : (paths = dots.paths(chart, chosen)))[i]));
    chart.element.classList.toggle("dsd-many", dots.x.length > MANY);
    chart.element.style.setProperty("--dsd-crowd", 1.8 * dots.x.length ** 0.25);
  });

  /** The unit on view is placed from its bins, so that it follows the hand. */
  function chosenPoint() {
    if (store.cells.includes(null)) return null;
    const [y, ...xs] = store.cells.map((cell) => partNumbers(cell)[index]);
    const { others, lift } = othersOf(store.guess);
    return [xs[store.predictor], y - dot(others, xs) + lift];
  }

  function frame(point) {
    const view = `${store.scene.problem} ${store.predictor}`;
    const origin = part === "centre" ? [] : [0];
    const [xs, ys] = [dots.xRange, dots.yRange].map((ends, i) => [...ends, ...origin, ...(point ? [point[i]] : [])]);
    // Leans that are all but 0 are rounding, which should not fill the plot.
    if (part === "lean") {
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
    chart.area.title = name === null ? "" : `Show unit ${name}`;
  });

  function draw() {
    const { scene, guess, truth, predictor: k } = store;
    anchor(truth.dots);
    placeDots(truth.dots, k, String(othersOf(guess).others));
    const [point, line] = [chosenPoint(), lineOf(guess)];
    frame(point);
    drawDots(dots, scene.unit.name);
    const residual = (x, y) => ({ x: [x, x], y: [y, line.at(x)] });
    const few = dots.x.length > MANY ? [] : dots.names;
    const residuals = few.map((name, i) => (name === scene.unit.name ? null : residual(dots.x[i], dots.y[i])));
    chart.draw("residuals", ...residuals, point && residual(...point));
    for (const mark of ["ring", "chosen"])
      chart.draw(mark, point && { x: [point[0], point[0]], y: [point[1], point[1]] });
    for (const mark of ["guess", "grab"]) chart.draw(mark, across(chart, line));
    chart.draw("best", scene.fit && across(chart, lineOf(scene.fit)));
    const ends = [chart.x.low, chart.x.high].map(line.at);
    const nearest = clamp((chart.y.low + chart.y.high) / 2, Math.min(...ends), Math.max(...ends));
    chart.pointTo({ y: nearest, text: "guess" });
    drawTilt();
    const several = scene.predictors.length > 1;
    chart.x.name(`${WORDS[part].number} of ${shorten(scene.predictors[k], 20)}`);
    chart.y.name(
      several ? `${shorten(scene.response, 12)} − other terms` : `${WORDS[part].number} of ${scene.response}`,
    );
    setText(symbols, `${scene.names[2 * k]} ${part === "width" ? "+" : "−"} ${scene.names[2 * k + 1]} = `);
    setText(slopeText, number(line.slope, 3));
  }
  return { element: chart.element, draw };
}

export function threeParts(store, { has, isWhole }) {
  const named = PARTS.filter((part) => has(`${part}s`));
  const plots = (named.length ? named : PARTS).map((part) => partPlot(store, part));
  const [picker, words] = [predictorPicker(store), span("")];
  const meaning = term(store.truth.meanings.parts, "What are these?");
  const caption = div("dsd-caption", ...(has("x") ? [] : [picker.element]), meaning, " ", words);
  function draw() {
    const [shown, all] = [store.truth.dotNames.length, store.sums.count].map((count) => count.toLocaleString("en"));
    const sample = shown === all ? "" : `A sample of ${shown} of the ${all} units. `;
    setText(words, `${sample}Click a unit’s dot, or drag a line.`);
    [picker, ...plots].forEach((piece) => piece.draw());
  }
  const row = div("dsd-parts", ...plots.map((plot) => plot.element));
  const alone = isWhole ? null : div("", caption, row);
  alone?.style.setProperty("flex-basis", `${220 * plots.length}px`);
  return { element: alone ?? row, caption, draw };
}
