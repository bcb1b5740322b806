// Pointing at a bar lights its piece of a quantile function, and the reverse.
//
// Editors and charts talk through events on any model that they share, the `bus`. A chart sends LEVEL with the level
// t under the pointer, or null. An editor sends BAR with its role, and { from, to, low, high, colour } or null.
import { pathData } from "../maths/shapes.js";
import { svgElement } from "./dom.js";
import { gadget } from "./gadget.js";
import { plotOf } from "./plot.js";

export const LEVEL = "dsd:level";
export const BAR = "dsd:bar";

/** A bar as its own straight piece of its histogram's quantile function. */
export const ownPiece = ({ from, to, low, high, colour }) => [{ path: { x: [from, to], y: [low, high] }, colour }];

/** `piecesOf(bar, role)` gives the { path, colour } of whatever that bar makes on this chart. */
export function lightPieces({ on }, plot, bus, piecesOf) {
  const layer = svgElement("svg", { class: "dsd-lit", viewBox: "0 0 1000 1000", preserveAspectRatio: "none" });
  const lit = new Map();
  const across = (t) => 1000 * plot.x.share(t);
  const up = (value) => 1000 * (1 - plot.y.share(value));
  const drawn = ({ path, colour }) => {
    if (!path?.x.length) return [];
    const [left, right] = [across(path.x[0]), across(path.x.at(-1))];
    return [
      svgElement("rect", { x: left, width: right - left, height: 1000, fill: colour }),
      svgElement("path", { d: pathData(path, across, up), stroke: colour }),
    ];
  };
  on(bus, BAR, (role, bar) => {
    lit.set(role, bar ? piecesOf(bar, role).flatMap(drawn) : []);
    layer.replaceChildren(...[...lit.values()].flat());
  });
  for (const type of ["pointermove", "pointerdown"]) {
    layer.addEventListener(type, (event) => {
      const { left, width } = layer.getBoundingClientRect();
      bus.trigger(LEVEL, (event.clientX - left) / width);
    });
  }
  layer.addEventListener("pointerleave", () => bus.trigger(LEVEL, null));
  plot.area.prepend(layer);
}

/** For a chart that draws the editors' own quantile functions. `roles` names the editors that it shows. */
export default gadget(async (context) => {
  const [plot, bus] = [await plotOf(context), await context.find(context.shown().bus)];
  lightPieces(context, plot, bus, (bar, role) => (context.shown().roles.includes(role) ? ownPiece(bar) : []));
});
