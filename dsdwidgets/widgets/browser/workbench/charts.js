// The curves of the unit on view. Each function here gives a plot its marks' data, and returns what redraws them.
import { lightPieces, ownPiece } from "../kit/pieces.js";
import { awayArrow, plotOf } from "../kit/plot.js";
import { mean } from "../maths/curves.js";
import { spread } from "../maths/model.js";
import { between, graph, outline, piece, ZERO } from "../maths/shapes.js";
import { onScale } from "../maths/text.js";
import { livePanel } from "./link.js";

/** Where a curve is on average along an axis, for the arrow that shows once that is off the chart. */
function whereabouts(store, curve, axis) {
  if (!curve) return {};
  const at = mean(curve);
  return { [axis]: at, text: `guess, about ${onScale(at, spread(store.scene.sums), 2)}` };
}

/** `showsTerms()` says whether to draw α Q(t) and the mirror term too. */
export function quantiles(plot, store, showsTerms) {
  const arrow = awayArrow(plot);
  return (everything) => {
    const { unit, guess, scene } = store;
    const [observed, predicted] = [graph(unit.observed), unit.predicted(guess)];
    if (everything) {
      plot.draw("observed", observed);
      plot.draw("best", graph(unit.predicted(scene.fit)));
    }
    const path = graph(predicted);
    plot.draw("guess", between(observed, path), path);
    if (everything || showsTerms()) {
      const [own, mirror] = showsTerms() ? unit.terms(guess) : [null, null];
      plot.draw("own", graph(own));
      plot.draw("mirror", graph(mirror));
    }
    arrow(whereabouts(store, predicted, "y"));
  };
}

export function errorFunction(plot, store) {
  const arrow = awayArrow(plot);
  return (everything) => {
    const error = store.unit.error(store.guess);
    if (everything) plot.draw("best", graph(store.unit.error(store.scene.fit)));
    const path = graph(error);
    plot.draw("guess", between(ZERO, path), path);
    arrow(whereabouts(store, error, "y"));
  };
}

export function predictedHistogram(plot, store) {
  const arrow = awayArrow(plot);
  return (everything) => {
    const predicted = store.unit.predicted(store.guess);
    if (everything) plot.draw("best", outline(store.unit.predicted(store.scene.fit), plot.y.high));
    plot.draw("guess", outline(predicted, plot.y.high));
    arrow(whereabouts(store, predicted, "x"));
  };
}

/** A bar of Y is a piece of the observed curve. A bar of X shapes the guess, and through the mirror, its other end. */
function piecesOfBar(store, { terms, colours }, bar, role) {
  if (role === "Y") return ownPiece(bar);
  if (!terms) return [{ path: piece(store.unit.predicted(store.guess), bar.from, bar.to), colour: colours.guess }];
  const [own, mirror] = store.unit.terms(store.guess);
  return [
    { path: piece(own, bar.from, bar.to), colour: colours.own },
    { path: piece(mirror, 1 - bar.to, 1 - bar.from), colour: colours.mirror },
  ];
}

const CHARTS = { quantiles, errorFunction, predictedHistogram };

export default livePanel(async (context) => {
  const { model, shown, store, link, follow, on } = context;
  const plot = await plotOf(context);
  const draw = CHARTS[shown().chart](plot, store, () => shown().terms);
  follow(draw);
  plot.onRescale(() => draw(true));
  on(model, "change:shown", () => draw(true));
  if (shown().chart === "quantiles")
    lightPieces(context, plot, link, (bar, role) => piecesOfBar(store, shown(), bar, role));
});
