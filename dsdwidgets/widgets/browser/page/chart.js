// A chart in plain SVG, for a page with no kernel. It offers what kit/plot.js does, so the same code draws on both.
import { div, element, percent, span, svgElement } from "../kit/dom.js";
import { pathData } from "../maths/shapes.js";
import { clamp } from "../maths/model.js";

const SIZE = 1000; // of the drawing's own coordinates
const DASHES = { solid: "none", dashed: "8 5", dotted: "0.1 6.5", dash_dotted: "9 5 0.1 5" };

/** The style of a path drawn with one of pens.py's pens. */
export function stroked({ colour, line, width }) {
  const cap = line === "dashed" ? "butt" : "round";
  return {
    fill: "none",
    stroke: colour,
    "stroke-width": width,
    "stroke-dasharray": DASHES[line],
    "stroke-linecap": cap,
  };
}

export const filled = ({ colour }, opacity) => ({ fill: colour, "fill-opacity": opacity });

/** A legend entry. */
export function key(pen, label) {
  const sample = svgElement("path", { d: "M2 3H19", ...stroked({ ...pen, width: 3 }) });
  return span("dsd-key", svgElement("svg", { width: 20, height: 6 }, sample), label);
}

/** Round numbers in a range, and their labels. */
export function ticks(low, high, most = 6) {
  const power = Math.floor(Math.log10((high - low) / most));
  const step = [1, 2, 5, 10].map((first) => first * 10 ** power).find((size) => (high - low) / size <= most);
  const found = [];
  for (let count = 0; count <= most; count++) {
    const value = (Math.ceil(low / step - 1e-9) + count) * step;
    const label = String(Number(value.toPrecision(14)) + 0).replace("-", "−");
    if (value <= high + 1e-9 * step) found.push({ value, label });
  }
  return found;
}

class Axis {
  constructor(isUpright) {
    Object.assign(this, { isUpright, low: 0, high: 1 });
    this.name = div(isUpright ? "dsd-y-name" : "dsd-x-name");
    this.element = svgElement("svg", { class: "dsd-axis" });
  }

  get span() {
    return this.high - this.low;
  }

  share(value) {
    return (value - this.low) / this.span;
  }

  fix(low, high) {
    Object.assign(this, { low, high, placed: true });
    const found = ticks(low, high);
    const longest = Math.max(...found.map(({ label }) => label.length));
    const shown = !this.isUpright && longest > 6 ? found.filter((_, i) => i % 2 === 0) : found;
    this.element.replaceChildren(...shown.flatMap((tick) => this.drawn(tick)));
    if (this.isUpright) this.element.closest(".dsd-plot").style.setProperty("--dsd-tick-digits", Math.max(longest, 4));
  }

  frame(low, high, margin) {
    const room = high - low > 1e-13 * Math.abs(high) ? margin * (high - low) : 0.05 * Math.abs(high) || 1;
    this.fix(low - room, high + room);
  }

  /** Stay still unless the range has left the axis, or shrunk to a corner of it. */
  keepInView(low, high) {
    if (!this.placed || low < this.low || high > this.high || high - low < 0.35 * this.span) this.frame(low, high, 0.2);
  }

  drawn({ value, label }) {
    if (this.isUpright) {
      const y = percent(1 - this.share(value));
      const text = svgElement("text", { x: -5, y, dy: "0.32em", "text-anchor": "end" }, label);
      return [svgElement("line", { x2: "100%", y1: y, y2: y }), text];
    }
    const x = percent(this.share(value));
    const text = svgElement("text", { x, y: "100%", dy: "1.2em", "text-anchor": "middle" }, label);
    return [svgElement("line", { y2: "100%", x1: x, x2: x }), text];
  }
}

export class Chart {
  /** `marks` gives, for each name, a style for each of its paths. `heading` is a list of nodes. */
  constructor({ name, height, heading, marks, xName = "", yName = "" }) {
    [this.x, this.y] = [new Axis(false), new Axis(true)];
    this.x.name.append(xName);
    this.y.name.append(yName);
    const path = (style) => svgElement("path", { ...style, "vector-effect": "non-scaling-stroke" });
    this.marks = Object.fromEntries(Object.entries(marks).map(([mark, styles]) => [mark, styles.map(path)]));
    const box = { class: "dsd-drawing", viewBox: `0 0 ${SIZE} ${SIZE}`, preserveAspectRatio: "none" };
    const drawing = svgElement("svg", box, ...Object.values(this.marks).flat());
    this.area = div("dsd-area", this.x.element, this.y.element, drawing);
    this.plot = div("dsd-plot", this.area, this.x.name, this.y.name);
    this.plot.style.setProperty("--dsd-height", `${height}px`);
    this.heading = div("dsd-heading", ...heading);
    this.element = div(`dsd-chart dsd-${name}`, this.heading, this.plot);
    this.x.fix(0, 1);
  }

  draw(mark, ...paths) {
    const near = (share) => SIZE * clamp(share, -100, 100);
    const [across, up] = [(x) => near(this.x.share(x)), (y) => near(1 - this.y.share(y))];
    this.marks[mark].forEach((node, i) => node.setAttribute("d", pathData(paths[i], across, up)));
  }
}

export const title = (...words) => element("b", {}, ...words);
