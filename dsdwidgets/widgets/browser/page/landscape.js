// The landscape, on a page with no kernel.
import { div, span, term } from "../kit/dom.js";
import { place } from "../kit/point.js";
import { contour } from "../maths/model.js";
import { guessOnLandscape } from "../workbench/landscape.js";
import { Chart, filled, stroked, title } from "./chart.js";

/** `chosen()` is the position of the predictor on view. Call `draw` to redraw. */
export function landscape({ grounds, pens }, store, chosen) {
  const marks = {
    forbidden: [filled(pens.invalid, 0.13)],
    rings: grounds[0].rises.map(() => stroked(pens.neutral)),
    contour: [stroked({ ...pens.guess, width: 1.5 })],
  };
  const chart = new Chart({ name: "landscape", height: 250, heading: [], marks });
  const best = div("dsd-best-point dsd-hidden", "◆");
  chart.area.append(best);
  const drawGuess = guessOnLandscape(chart, store, () => ({ predictor: chosen(), land: grounds[chosen()].land }));
  const others = grounds.length > 1 ? " The other predictors stay at their best." : "";
  const about = `Each ring joins guesses of equal SE, with γ at its best. The red side is forbidden.${others}`;

  function drawGround() {
    const { meanings, names, fit, ranges } = store.scene;
    const k = chosen();
    const { land, low, high, rises } = grounds[k];
    for (const [axis, name] of [
      [chart.x, names[2 * k]],
      [chart.y, names[2 * k + 1]],
    ]) {
      axis.fix(low, high);
      axis.name.textContent = name;
    }
    chart.heading.replaceChildren(
      title(term(meanings, "SE"), ` over ${names[2 * k]} and ${names[2 * k + 1]}`),
      span("dsd-key dsd-guess", "● guess"),
      span("dsd-key dsd-best", fit ? "◆ best fit" : ""),
    );
    chart.draw("forbidden", { x: [low, high, high, 0, 0, low], y: [low, low, 0, 0, high, high] });
    chart.draw("rings", ...rises.map((rise) => contour(land, rise, 20 * ranges.tops[k])));
    best.classList.toggle("dsd-hidden", !fit);
    if (fit) place(chart, best, fit.slopes[2 * k], fit.slopes[2 * k + 1]);
  }

  return {
    element: div("", chart.element, div("dsd-muted", about)),
    draw(isNewScene) {
      if (isNewScene) drawGround();
      drawGuess();
    },
  };
}
