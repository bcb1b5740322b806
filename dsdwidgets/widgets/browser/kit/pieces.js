// Pointing at a bar highlights its piece of a quantile function, and the reverse.
//
// Editors and charts exchange events on a `Bus`. A chart emits "level", with the t under the pointer, or null. An
// editor emits "bar", with its role and the bar under the pointer: { from, to, low, high, colour }, or null.
import { pathData } from "../maths/shapes.js";
import { svgElement } from "./dom.js";
import { scriptWidget } from "./script_widget.js";
import { plotOf } from "./plot.js";

/** Buses with the same name get each other's events, even from separate scripts, until `signal` is aborted. */
export class Bus {
  constructor(name, signal) {
    this.name = name;
    this.signal = signal;
  }

  emit(topic, ...detail) {
    document.dispatchEvent(new CustomEvent(`dsd:${this.name}:${topic}`, { detail }));
  }

  on(topic, listener) {
    const { name, signal } = this;
    const receive = (/** @type {CustomEvent} */ event) => listener(...event.detail);
    document.addEventListener(`dsd:${name}:${topic}`, receive, { signal });
  }
}

/** A bar as its own straight piece of its histogram's quantile function. */
export const ownPiece = ({ from, to, low, high, colour }) => [{ path: { x: [from, to], y: [low, high] }, colour }];

/** `piecesOf(bar, role)` returns a { path, colour } for each piece of this chart that the bar corresponds to. */
export function highlightPieces(plot, bus, piecesOf) {
  const layer = svgElement("svg", { class: "dsd-lit", viewBox: "0 0 1000 1000", preserveAspectRatio: "none" });
  const highlights = new Map();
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
  bus.on("bar", (role, bar) => {
    highlights.set(role, bar ? piecesOf(bar, role).flatMap(drawn) : []);
    layer.replaceChildren(...[...highlights.values()].flat());
  });
  for (const type of ["pointermove", "pointerdown"]) {
    layer.addEventListener(type, (event) => {
      const { left, width } = layer.getBoundingClientRect();
      bus.emit("level", (event.clientX - left) / width);
    });
  }
  layer.addEventListener("pointerleave", () => bus.emit("level", null));
  plot.area.append(layer);
}

/** For a bqplot chart that draws the editors' own quantile functions. `roles` names the editors that it shows. */
export default scriptWidget((context) => {
  const { traits, signal } = context;
  const piecesOf = (bar, role) => (traits.roles.includes(role) ? ownPiece(bar) : []);
  highlightPieces(plotOf(context), new Bus(traits.bus, signal), piecesOf);
});
