// The four charts of the unit on view, on a page with no kernel.
import { button, div, span, term } from "../kit/dom.js";
import { clamp } from "../maths/model.js";
import { bars, height, ZERO } from "../maths/shapes.js";
import { errorFunction, predictedHistogram, quantiles } from "../workbench/charts.js";
import { Chart, filled, key, stroked, title } from "./chart.js";

const LEVEL = "cumulative weight t";

/** Draw a histogram, or null. The axes also make room for `values` and a density of `peak`, within reason. */
function drawHistogram(chart, name, histogram, values = [], peak = 0) {
  const { edges, weights } = histogram ?? { edges: values.length ? values : [0, 1], weights: [] };
  const [low, high] = [edges[0], edges.at(-1)];
  const reach = high - low || Infinity;
  chart.x.frame(clamp(values[0] ?? low, low - reach, low), clamp(values[1] ?? high, high, high + reach), 0.08);
  const own = weights.reduce((most, weight, i) => Math.max(most, height(edges[i], edges[i + 1], weight, 0)), 0);
  chart.y.fix(0, 1.3 * clamp(peak, own, 2 * own || Infinity) || 1 / chart.x.span);
  chart.x.name.textContent = histogram ? name : `${name} (missing)`;
  const path = histogram && bars(histogram, chart.y.high);
  chart.draw("bars", path, path);
}

/** `chosen()` is the position of the predictor on view. Call `draw` to redraw. */
export function unitCharts({ pens, response }, store, chosen, predictorMenu) {
  const { meanings, predictors } = store.scene;
  const barStyles = [filled(pens.observed, 0.22), stroked({ ...pens.observed, width: 1.5 })];
  const [shaded, best] = [[filled(pens.guess, 0.22), stroked(pens.guess)], [stroked(pens.best)]];
  let showsTerms = false;
  const terms = button(
    "Terms",
    "Show how α Q(t) and the mirror term −β Q(1−t) add up to the guess",
    toggleTerms,
    "dsd-small",
  );
  const histogram = (heading, marks) => new Chart({ name: "histogram", height: 222, heading, marks, yName: "density" });

  const x = histogram(predictors.length > 1 ? [title("X"), predictorMenu] : [title(`X: ${predictors[0]}`)], {
    bars: barStyles,
  });
  const y = histogram([title(`Y: ${response}`)], { bars: barStyles, guess: [stroked(pens.guess)], best });
  const curves = new Chart({
    name: "quantiles",
    height: 272,
    heading: [title("Quantiles"), terms],
    marks: {
      own: [stroked(pens.own)],
      mirror: [stroked(pens.mirror)],
      observed: [stroked(pens.observed)],
      guess: shaded,
      best,
    },
    xName: LEVEL,
    yName: response,
  });
  const errors = new Chart({
    name: "error-function",
    height: 172,
    heading: [title("Error ", term(meanings, "ε(t)")), span("dsd-muted", "observed − predicted")],
    marks: { zero: [stroked(pens.neutral)], guess: shaded, best },
    xName: LEVEL,
    yName: "ε(t)",
  });
  const legend = div("dsd-legend");
  curves.plot.append(legend);
  const drawers = [
    predictedHistogram(y, store),
    quantiles(curves, store, () => showsTerms),
    errorFunction(errors, store),
  ];

  function toggleTerms() {
    showsTerms = !showsTerms;
    terms.classList.toggle("mod-active", showsTerms);
    draw(true);
  }

  function drawFrames() {
    const { unit, fit } = store.scene;
    const { values, error, peak } = unit.frames;
    drawHistogram(x, predictors[chosen()], unit.cells[1 + chosen()]);
    drawHistogram(y, response, unit.cells[0], values, peak);
    curves.y.frame(...values, 0.04);
    errors.y.frame(-error, error, 0.04);
    errors.draw("zero", ZERO);
    legend.replaceChildren(key(pens.observed, "observed"), key(pens.guess, "guess"));
    if (fit) legend.append(key(pens.best, "best fit"));
    if (showsTerms)
      legend.append(
        div("", key(pens.own, "α Q(t)"), key(pens.mirror, "−β Q(1−t)"), span("dsd-key dsd-muted", "about the mean")),
      );
  }

  function draw(isNewScene) {
    if (isNewScene) drawFrames();
    drawers.forEach((drawer) => drawer(isNewScene));
  }

  const panels = Object.entries({ x, y, quantiles: curves, error: errors }).map(([name, chart]) =>
    div(`dsd-panel-${name}`, chart.element),
  );
  return {
    element: div("dsd-charts", div("dsd-column", ...panels.slice(0, 2)), div("dsd-column", ...panels.slice(2))),
    draw,
  };
}
