// The symmetry explorer as one file, with no kernel.
import { button, div, element, term } from "../kit/dom.js";
import { Slider } from "../kit/slider.js";
import { combine, mean, mirrored, quantileOf } from "../maths/curves.js";
import { graph, outline } from "../maths/shapes.js";
import { median, predict, sentence, skewness, std } from "../maths/symmetry.js";
import { onScale } from "../maths/text.js";
import { Chart, filled, key, stroked, title } from "./chart.js";
import { page } from "./frame.js";

const TRACKS = {
  α: { low: 0, high: 2, step: 0.05 },
  β: { low: 0, high: 2, step: 0.05 },
  γ: { low: -10, high: 10, step: 0.5 },
};
const HEIGHT = 300;

const extent = (curves) => [
  Math.min(...curves.map(({ start }) => start[0])),
  Math.max(...curves.map(({ end }) => end.at(-1))),
];

/** Each of `curves`, by its mark's name, as a histogram. */
function drawHistograms(chart, curves) {
  chart.x.keepInView(...extent(Object.values(curves)));
  const peak = Math.max(...Object.values(curves).flatMap((curve) => outline(curve, 0).y)) || 1 / chart.x.span;
  if (!chart.y.placed || chart.y.high < 1.05 * peak || chart.y.high > 2.2 * peak) chart.y.fix(0, 1.35 * peak);
  for (const [mark, curve] of Object.entries(curves)) chart.draw(mark, ...Array(2).fill(outline(curve, chart.y.high)));
}

function charts({ observed, mirror, guess, neutral }) {
  const [solid, dotted] = [
    { ...guess, line: "solid", width: 3 },
    { ...neutral, line: "dotted", width: 2 },
  ];
  const region = (pen) => [filled(pen, 0.25), stroked(pen)];
  const histogram = { height: HEIGHT, xName: "value", yName: "density" };
  const prediction = new Chart({
    ...histogram,
    name: "prediction",
    heading: [title("Ŷ as a histogram"), key(neutral, "mean"), key(dotted, "median")],
    marks: { y: region(solid), lines: [stroked({ ...neutral, width: 2 }), stroked(dotted)] },
  });
  const both = new Chart({
    ...histogram,
    name: "mirror",
    heading: [title("X and its mirror"), key(observed, "X"), key(mirror, "mirror")],
    marks: { x: region(observed), mirror: region(mirror) },
  });
  const parts = new Chart({
    name: "parts",
    height: HEIGHT,
    heading: [title("Ŷ built up"), key(observed, "α Q(t)"), key(mirror, "−β Q(1−t)"), key(solid, "both + γ")],
    marks: { terms: [observed, mirror, solid].map(stroked) },
    xName: "cumulative weight t",
    yName: "value",
  });
  return {
    element: div("dsd-columns", both.element, parts.element, prediction.element),
    draw(x, y, { α, β }) {
      drawHistograms(both, { x, mirror: mirrored(x) });
      drawHistograms(prediction, { y });
      prediction.draw("lines", ...[mean(y), median(y)].map((at) => ({ x: [at, at], y: [0, prediction.y.high] })));
      const terms = [combine([x], [α]), combine([mirrored(x)], [β]), y];
      parts.y.keepInView(...extent(terms));
      parts.draw("terms", ...terms.map(graph));
    },
  };
}

function shapeTable(meanings, curves) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const rows = Object.entries(curves).map(([name, curve]) => {
    const centres = [mean(curve), median(curve), mean(curve) - median(curve)];
    return row("td", [
      name,
      ...centres.map((value) => onScale(value, std(curve) || 1, 3)),
      onScale(skewness(curve), 1, 3),
    ]);
  });
  return element("table", {}, row("th", ["", "mean", "median", "mean − median", term(meanings, "skewness")]), ...rows);
}

export default page(({ presets, first, pens, meanings }) => {
  const values = { α: 1, β: 0.4, γ: 0 };
  let shape = first;
  const [drawings, figures, words, problem] = [
    charts(pens),
    div("dsd-shape"),
    div("dsd-callout dsd-sentence"),
    div("dsd-error"),
  ];
  const choices = Object.keys(presets).map((name) =>
    button(name, `Make X ${name}`, () => {
      shape = name;
      draw();
    }),
  );
  const sliders = Object.keys(values).map((name) => {
    const onMove = (value) => {
      const least = name === "γ" ? -1e6 : 0;
      if (value < least || value > 1e6) throw new RangeError(`it must lie between ${least} and a million.`);
      values[name] = value;
      draw();
    };
    return new Slider({
      name,
      symbol: term(meanings, name),
      onMove,
      onProblem: (text) => (problem.textContent = text),
    });
  });

  function draw() {
    const x = quantileOf(presets[shape]);
    const y = predict(x, values.α, values.β, values.γ);
    choices.forEach((choice) => choice.classList.toggle("mod-active", choice.textContent === shape));
    sliders.forEach((slider) =>
      slider.show({ ...TRACKS[slider.name], value: values[slider.name], text: String(values[slider.name]) }),
    );
    drawings.draw(x, y, values);
    figures.replaceChildren(shapeTable(meanings, { X: x, Ŷ: y }));
    words.textContent = sentence(x, values.α, values.β);
  }

  draw();
  const heading = div("dsd-top-bar", element("h1", {}, document.title), div("dsd-buttons", "Make X ", ...choices));
  const panel = div("dsd-columns", div("dsd-sliders", ...sliders.map((slider) => slider.element), problem), figures);
  return [heading, div("dsd-explorer", drawings.element, panel, words)];
});
