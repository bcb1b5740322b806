// The guess on the landscape: a point to drag, and the contour through it. The kernel draws the ground.
import { div, setText } from "../kit/dom.js";
import { awayArrow, plotOf } from "../kit/plot.js";
import { draggablePoint } from "../kit/point.js";
import { bestGamma, contourThrough } from "../maths/model.js";
import { number } from "../maths/text.js";
import { livePanel } from "./link.js";

/** `ground()` gives { predictor, land }: that predictor's position, and its `Landscape`. Call the result to redraw. */
export function guessOnLandscape(plot, store, ground) {
  const top = () => store.scene.ranges.tops[ground().predictor];
  const own = (values) => values.slice(2 * ground().predictor, 2 * ground().predictor + 2);
  const label = div("dsd-contour-label dsd-guess");
  const arrow = awayArrow(plot);
  plot.area.append(label);
  const showAt = draggablePoint(plot, {
    top,
    onMove(alpha, beta, held) {
      const slopes = [...store.guess.slopes];
      slopes.splice(2 * ground().predictor, 2, alpha, beta);
      // The contours assume the best γ, so the point's SE is theirs only with it.
      store.move({ ...store.guess, slopes, gamma: bestGamma(store.scene.sums, slopes), autoGamma: true }, held);
    },
  });
  return () => {
    const point = own(store.guess.slopes);
    if (!point.length || !ground().land) return; // the ground of new data is on its way
    const { path, se } = contourThrough(ground().land, point, 20 * top());
    plot.draw("contour", path);
    showAt(...point, own(store.scene.names));
    arrow({ x: point[0], y: point[1], text: "guess" });
    setText(label, `SE on this ring: ${number(se)}`);
  };
}

export default livePanel(async (context) => {
  const { model, shown, store, follow, on } = context;
  const plot = await plotOf(context);
  const draw = guessOnLandscape(plot, store, shown);
  follow(draw);
  plot.onRescale(draw);
  on(model, "change:shown", draw);
});
