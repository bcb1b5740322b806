// Pointing at a bar lights its piece of a quantile function, and the reverse.
//
// Editors and charts talk on a `Bus`. A chart tells the level t under the pointer, or null. An editor tells its role,
// and its bar under the pointer: { from, to, low, high, colour }, or null.
import { pathData } from "../maths/shapes.js";
import { svgElement } from "./dom.js";
import { scriptWidget } from "./script_widget.js";
import { plotOf } from "./plot.js";

/** Buses of one name hear each other, even from separate scripts, until `signal` is aborted. */
export class Bus {
  constructor(name, signal) {
    Object.assign(this, { name, signal });
  }

  tell(topic, ...detail) {
    document.dispatchEvent(new CustomEvent(`dsd:${this.name}:${topic}`, { detail }));
  }

  hear(topic, listener) {
    const { name, signal } = this;
    document.addEventListener(`dsd:${name}:${topic}`, ({ detail }) => listener(...detail), { signal });
  }
}

/** A bar as its own straight piece of its histogram's quantile function. */
export const ownPiece = ({ from, to, low, high, colour }) => [{ path: { x: [from, to], y: [low, high] }, colour }];

/** `piecesOf(bar, role)` gives the { path, colour } of whatever that bar makes on this chart. */
export function lightPieces(plot, bus, piecesOf) {
  const layer = svgElement("svg", { class: "dsd-lit", viewBox: "0 0 1000 1000", preserveAspectRatio: "none" });
  const lit = new Map();
  const across = (t) => 1000 * plot.x.share(t);
  const up = (value) => 1000 * (1 - plot.y.share(value));
  const drawn = ({ path, colour }) => {
    if (!path?.x.length) return [];
    const [left, right] = [across(path.x[0]), across(path.x.at(-1))];
    return [
      svgElement("rect", { x: left, width: right - left, height: 1000, style: `fill: ${colour}` }),
      svgElement("path", { d: pathData(path, across, up), style: `stroke: ${colour}` }),
    ];
  };
  bus.hear("bar", (role, bar) => {
    lit.set(role, bar ? piecesOf(bar, role).flatMap(drawn) : []);
    layer.replaceChildren(...[...lit.values()].flat());
  });
  for (const type of ["pointermove", "pointerdown"]) {
    layer.addEventListener(type, (event) => {
      const { left, width } = layer.getBoundingClientRect();
      bus.tell("level", (event.clientX - left) / width);
    });
  }
  layer.addEventListener("pointerleave", () => bus.tell("level", null));
  plot.area.append(layer);
}

/** For a bqplot chart that draws the editors' own quantile functions. `roles` names the editors that it shows. */
export default scriptWidget((context) => {
  const { traits, signal } = context;
  const piecesOf = (bar, role) => (traits.roles.includes(role) ? ownPiece(bar) : []);
  lightPieces(plotOf(context), new Bus(traits.bus, signal), piecesOf);
});
