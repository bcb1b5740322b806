// The symmetry explorer as one file, with no kernel.
import { Chart, key } from "../kit/chart.js";
import { button, div, element, term } from "../kit/dom.js";
import { Slider } from "../kit/slider.js";
import { combine, mean, median, mirrored, quantileOf } from "../maths/curves.js";
import { extent, graph, outline, peak } from "../maths/shapes.js";
import { leanText, predict, sentence, skewness, std } from "../maths/symmetry.js";
import { onScale } from "../maths/text.js";
import { page } from "./frame.js";

const TRACKS = {
  α: { low: 0, high: 2, step: 0.05 },
  β: { low: 0, high: 2, step: 0.05 },
  γ: { low: -10, high: 10, step: 0.5 },
};

/** A histogram's mirror, moved back to the same range of values. */
function turnedRound({ edges, weights }) {
  return { edges: edges.map((edge) => edges[0] + (edges.at(-1) - edge)).reverse(), weights: [...weights].reverse() };
}

/** Each of `curves`, by its mark's name, as a histogram. */
function drawHistograms(chart, curves) {
  chart.x.keepInView(...extent(Object.values(curves)), 0.2);
  const top = Math.max(...Object.values(curves).map(peak)) || 1 / chart.x.span;
  if (!chart.y.placed || chart.y.high < 1.05 * top || chart.y.high > 2.2 * top) chart.y.fix(0, 1.35 * top);
  for (const [mark, curve] of Object.entries(curves)) chart.draw(mark, outline(curve, chart.y.high));
}

/** `marks` gives each mark's classes and its label in the legend. */
function chartOf(name, title, [xName, yName], marks) {
  const classes = Object.fromEntries(Object.entries(marks).map(([mark, [style]]) => [mark, style]));
  const chart = new Chart({ name, marks: classes, xName, yName });
  chart.title.append(title);
  chart.legend.append(...Object.values(marks).map(([style, label]) => key(style, label)));
  return chart;
}

function charts() {
  const prediction = chartOf("prediction", "Ŷ as a histogram", ["value", "density"], {
    y: ["dsd-pen-guess dsd-solid dsd-filled", "Ŷ"],
    mean: ["dsd-pen-own", "mean"],
    median: ["dsd-pen-own dsd-dotted", "median"],
  });
  const both = chartOf("mirror", "X and its mirror", ["value", "density"], {
    x: ["dsd-pen-observed dsd-filled", "X"],
    mirror: ["dsd-pen-mirror dsd-filled", "mirror"],
  });
  const builtUp = chartOf("terms", "Ŷ built up", ["cumulative weight t", "value"], {
    own: ["dsd-pen-observed", "α Q(t)"],
    mirror: ["dsd-pen-mirror", "−β Q(1−t)"],
    y: ["dsd-pen-guess dsd-solid", "both + γ"],
  });
  return {
    element: div("dsd-columns", both.element, builtUp.element, prediction.element),
    draw(x, y, { α, β }) {
      drawHistograms(both, { x, mirror: mirrored(x) });
      drawHistograms(prediction, { y });
      for (const [mark, at] of Object.entries({ mean: mean(y), median: median(y) })) {
        prediction.draw(mark, { x: [at, at], y: [0, prediction.y.high] });
      }
      const terms = { own: combine([x], [α]), mirror: combine([mirrored(x)], [β]), y };
      builtUp.y.keepInView(...extent(Object.values(terms)), 0.2);
      for (const [mark, curve] of Object.entries(terms)) builtUp.draw(mark, graph(curve));
    },
  };
}

function shapeTable(meanings, curves) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(cell ? tag : "td", {}, cell)));
  const rows = Object.entries(curves).map(([name, curve]) => {
    const centres = [mean(curve), median(curve)];
    return row("td", [
      name,
      ...centres.map((value) => onScale(value, std(curve) || 1, 3)),
      leanText(curve),
      onScale(skewness(curve), 1, 3),
    ]);
  });
  return element(
    "table",
    {},
    row("th", ["", "mean", "median", term(meanings.lean, "lean"), term(meanings.skewness, "skewness")]),
    ...rows,
  );
}

export default page(({ presets, first, meanings }, root) => {
  const values = { α: 1, β: 0.4, γ: 0 };
  let histogram = presets[first];
  const [drawings, figures, words, problem] = [
    charts(),
    div("dsd-shape"),
    div("dsd-callout dsd-sentence"),
    div("dsd-error"),
  ];
  const choice = (label, tip, shape) =>
    button(label, tip, () => {
      histogram = shape();
      draw();
    });
  const choices = Object.keys(presets).map((name) => choice(name, `Make X ${name}`, () => presets[name]));
  const turn = choice("its mirror", "Give X the shape of its mirror", () => turnedRound(histogram));
  const sliders = Object.keys(values).map((name) => {
    const onMove = (value) => {
      const least = name === "γ" ? -1e6 : 0;
      if (value < least || value > 1e6) throw new RangeError(`it must lie between ${least} and a million.`);
      values[name] = value;
      draw();
    };
    return new Slider({
      name,
      symbol: term(meanings[name], name),
      onMove,
      onProblem: (text) => (problem.textContent = text),
    });
  });

  function draw() {
    const x = quantileOf(histogram);
    const y = predict(x, values.α, values.β, values.γ);
    choices.forEach((each) => each.setAttribute("aria-pressed", presets[each.textContent] === histogram));
    sliders.forEach((slider) =>
      slider.show({ ...TRACKS[slider.name], value: values[slider.name], text: String(values[slider.name]) }),
    );
    drawings.draw(x, y, values);
    figures.replaceChildren(shapeTable(meanings, { X: x, Ŷ: y }));
    words.textContent = sentence(x, values.α, values.β);
  }

  draw();
  const heading = div(
    "dsd-top-bar",
    element("h1", {}, document.title),
    div("dsd-buttons", "Make X ", ...choices, turn),
  );
  const panel = div("dsd-columns", div("dsd-sliders", ...sliders.map((slider) => slider.element), problem), figures);
  root.append(heading, div("dsd-explorer", drawings.element, panel, words));
});
