// The quantile functions of the unit on view, and its error function.
import { Chart, key } from "../kit/chart.js";
import { div, setText, span, term, whenChanged } from "../kit/dom.js";
import { checkbox } from "../kit/menus.js";
import { highlightPieces, ownPiece } from "../kit/pieces.js";
import { align, combine, mean, meanSquare } from "../maths/curves.js";
import { spread } from "../maths/model.js";
import { between, clipped, graph, piece, range, ZERO } from "../maths/shapes.js";
import { number, onScale } from "../maths/text.js";
import { unitLabel } from "./pickers.js";

/** @import { Store } from "./store.js" */

const LEVEL = "cumulative weight t";
const PREDICTIONS = { gap: "dsd-area-guess", guess: "dsd-pen-guess", best: "dsd-pen-best" };

/** The argument for `chart.pointTo`, which shows an arrow if the curve's mean is beyond the end of this axis. */
export function offChartArrow(/** @type {Store} */ store, curve, axis) {
  if (!curve) return {};
  const at = mean(curve);
  return { [axis]: at, text: store.say("guess, about {value}", { value: onScale(at, spread(store.sums), 2) }) };
}

export const whoseSe = (/** @type {Store} */ store) => (store.describesFit ? "the best fit’s SE" : "the guess’s SE");

/**
 * Returns a function that keeps a range in view on `axis`. It sets the axis afresh when another unit comes on view.
 * Otherwise it never moves the axis during a drag.
 */
export function axisFramer(/** @type {Store} */ store, axis, margin = 0.04) {
  let framed = null;
  return (low, high, view = store.view) => {
    if (view !== framed || !store.isDragging) axis.keepInView(low, high, margin, view !== framed);
    framed = view;
  };
}

/**
 * What to highlight for a bar. A bar of Y is a piece of the observed curve. A bar of X shapes the same piece of the
 * guess and, through the mirror term, the piece at the opposite end.
 */
function piecesOfBar(/** @type {Store} */ { unit, guess }, showsTerms, bar, role) {
  if (role === "Y") return ownPiece(bar);
  if (!showsTerms) return [{ path: piece(unit.predicted(guess), bar.from, bar.to), colour: "var(--dsd-guess)" }];
  const [own, mirror] = unit.terms(guess);
  return [
    { path: piece(own, bar.from, bar.to), colour: "var(--dsd-own)" },
    { path: piece(mirror, 1 - bar.to, 1 - bar.from), colour: "var(--dsd-mirror)" },
  ];
}

/** The paths of the band's lower and upper edges, about the best fit and within the response's limits. */
function bandAbout(best, { halfWidth, limits }) {
  const both = align([best, halfWidth]);
  return [-1, 1].map((side) => clipped(graph(combine(both, [1, side])), limits));
}

function legend(/** @type {Store} */ store, showsTerms, level) {
  const { fit, predictors } = store.scene;
  const lines = [div("", key("dsd-pen-observed", store.say("observed")), key("dsd-pen-guess", store.say("guess")))];
  if (fit) lines[0].append(key("dsd-pen-best", store.fitIsStale ? "best fit (stale)" : "best fit"));
  const meaning = store.confirmed.meanings["prediction band"];
  if (level)
    lines.push(
      div("", key("dsd-area-best", term(meaning, `${Number((100 * level).toPrecision(6))}% prediction band`))),
    );
  if (showsTerms) {
    const total = predictors.length > 1 ? "Σ " : "";
    lines.push(div("", key("dsd-pen-own", `${total}α Q(t)`), key("dsd-pen-mirror", `−${total}β Q(1−t)`)));
    lines.push(span("dsd-key dsd-muted", "about the guess’s mean, they add up to it"));
  }
  return lines;
}

export function quantiles(/** @type {Store} */ store, { bus, picker }) {
  const terms = checkbox("Show the guess’s two terms", () => store.update());
  const band = checkbox("Show the best fit’s prediction band", (on) => store.ask("band", { on }));
  const chart = new Chart({
    name: "quantiles",
    marks: {
      band: "dsd-area-best",
      own: "dsd-pen-own",
      mirror: "dsd-pen-mirror",
      observed: "dsd-pen-observed",
      ...PREDICTIONS,
    },
    xName: store.say(LEVEL),
    tools: picker ? [picker] : [],
    options: [terms.element, band.element],
  });
  chart.title.append(store.say("Quantile functions"));
  chart.remark.classList.toggle("dsd-only-saved", Boolean(picker));
  highlightPieces(chart, bus, (bar, role) => piecesOfBar(store, terms.box.checked, bar, role));
  const frame = axisFramer(store, chart.y);
  const drawLegend = whenChanged((showsTerms, level) =>
    chart.legend.replaceChildren(...legend(store, showsTerms, level)),
  );
  const followBand = whenChanged((wanted) => (band.box.checked = Boolean(wanted)));

  function draw() {
    const { unit, guess, scene, axisRanges, confirmed } = store;
    const [observed, predicted, best] = [graph(unit.observed), unit.predicted(guess), unit.predicted(scene.fit)];
    const hasBand = best && confirmed.band?.halfWidth && !store.fitIsStale;
    const edges = hasBand ? bandAbout(best, confirmed.band) : [];
    frame(...range([...axisRanges.values, ...edges.flatMap(({ y }) => y)]));
    const [own, mirror] = terms.box.checked ? unit.terms(guess) : [];
    chart.draw("band", between(...edges));
    chart.draw("observed", observed);
    chart.draw("gap", between(observed, graph(predicted)));
    Object.entries({ own, mirror, best, guess: predicted }).forEach(([mark, curve]) => chart.draw(mark, graph(curve)));
    chart.pointTo(offChartArrow(store, predicted, "y"));
    chart.y.name(scene.response);
    chart.fileName = `quantiles unit ${scene.unit.name}`;
    setText(chart.remark, store.say("unit {name}", { name: scene.unit.name }));
    followBand(confirmed.band, store.notice);
    band.box.disabled = !scene.fit;
    drawLegend(
      terms.box.checked,
      edges.length && confirmed.band.level,
      Boolean(scene.fit),
      store.fitIsStale,
      scene.problem,
    );
  }
  return { element: chart.element, draw };
}

export function errorFunction(/** @type {Store} */ store) {
  const marks = { zero: "dsd-pen-neutral", ...PREDICTIONS };
  const chart = new Chart({ name: "error-function", marks, xName: LEVEL, yName: "observed − predicted" });
  chart.title.append("Error ", term(store.confirmed.meanings["ε(t)"], "ε(t)"));
  chart.draw("zero", ZERO);
  const frame = axisFramer(store, chart.y);
  function draw() {
    const { unit, guess, scene, axisRanges } = store;
    const [error, described] = [unit.error(guess), unit.error(store.described)];
    frame(-axisRanges.error, axisRanges.error);
    chart.element.classList.toggle("dsd-of-fit", store.describesFit);
    chart.draw("gap", between(ZERO, graph(described)));
    chart.draw("guess", graph(error));
    chart.draw("best", graph(unit.error(scene.fit)));
    chart.pointTo(offChartArrow(store, error, "y"));
    chart.fileName = `error unit ${scene.unit.name}`;
    const share = described ? `adds ${number(meanSquare(described))} to ${whoseSe(store)}` : "has a missing cell";
    setText(chart.remark, `unit ${unitLabel(scene)} ${share}`);
  }
  return { element: chart.element, draw };
}
