// A chart in plain SVG. The style sheets set its size, and the style of its marks.
import { clamp } from "../maths/model.js";
import { pathData } from "../maths/shapes.js";
import { shorten } from "../maths/text.js";
import { Axis, ticks } from "./axis.js";
import { div, element, setAttributes, setText, show, span, svgElement } from "./dom.js";
import { figureMenu } from "./figure.js";

// Points are kept within this many axis lengths of the plot, because a much longer dashed line can stall the browser.
const MAX_OVERSHOOT = 30;
const ARROWS = { up: "↑", down: "↓", left: "←", right: "→" };

/** A legend entry for the line, or other mark, that has these classes. */
export function key(classes, label) {
  const sample = svgElement("path", { class: classes, d: classes.includes("area") ? "M2 0H19V8H2Z" : "M2 4H19" });
  return span("dsd-key", svgElement("svg", { width: 20, height: 8 }, sample), label);
}

export class Chart {
  /** `marks` gives the classes of each mark by its name, back to front. `options` are items for the chart's menu. */
  constructor({ name, marks, xName = "", yName = "", tools = [], options = [] }) {
    this.x = new Axis(() => this.rescale());
    this.y = new Axis(() => this.rescale());
    [this.x.label, this.y.label] = [xName, yName];
    this.width = 0;
    this.height = 0;
    this.drawn = new Map();
    this.rescaleListeners = [];
    const path = (classes) => svgElement("path", { class: classes });
    this.marks = Object.fromEntries(Object.entries(marks).map(([mark, classes]) => [mark, path(classes)]));
    this.axes = svgElement("svg", { class: "dsd-axes", "aria-hidden": true });
    this.drawing = svgElement("svg", { class: "dsd-drawing", "aria-hidden": true }, ...Object.values(this.marks));
    this.legend = div("dsd-legend");
    this.arrow = div("dsd-away dsd-hidden");
    this.area = div("dsd-area", this.axes, this.drawing, this.legend, this.arrow);
    this.plot = div("dsd-svg-plot", this.area);
    this.title = element("b");
    this.remark = span("dsd-remark");
    this.element = div(`dsd-chart dsd-svg-chart dsd-${name}`);
    this.fileName = name;
    const menu = figureMenu(() => this.fileName, options);
    // A menu with no options appears only on hover. It goes first, so that the tools do not move when it appears.
    const items = options.length ? [...tools, menu] : [menu, ...tools];
    this.element.append(div("dsd-heading", div("dsd-grow", this.title, this.remark), ...items), this.plot);
    this.rescale();
    new ResizeObserver(([{ contentRect }]) => {
      this.width = contentRect.width;
      this.height = contentRect.height;
      this.rescale();
    }).observe(this.area);
  }

  /** Convert a data value to pixels from the top left corner of the plot. */
  across = (x) => this.width * clamp(this.x.share(x), -MAX_OVERSHOOT, MAX_OVERSHOOT);
  up = (y) => this.height * (1 - clamp(this.y.share(y), -MAX_OVERSHOOT, MAX_OVERSHOOT));

  /** The point under the pointer, in pixels from that corner. */
  pointer(event) {
    const { left, top } = this.area.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /** Give a mark its paths, or a function that writes its `d`. They are drawn again whenever the scale changes. */
  draw(mark, ...paths) {
    this.drawn.set(mark, paths);
    if (!this.width) return;
    const written = (path) => (typeof path === "function" ? path() : pathData(path, this.across, this.up));
    setAttributes(this.marks[mark], { d: paths.map(written).join("") });
  }

  /**
   * An arrow at the plot's edge, if the guess is beyond it.
   * @param {{ x?: number, y?: number, text?: string }} guess
   */
  pointTo({ x, y, text }) {
    const sides = { up: y > this.y.high, down: y < this.y.low, left: x < this.x.low, right: x > this.x.high };
    const side = Object.keys(sides).find((name) => sides[name]);
    show(this.arrow, Boolean(side));
    if (!side) return;
    this.arrow.dataset.side = side;
    setText(this.arrow, `${ARROWS[side]} ${text}`);
  }

  rescale() {
    this.plot.classList.toggle("dsd-named", Boolean(this.x.label));
    if (!this.width || !this.height) return;
    this.drawAxes();
    this.drawn.forEach((paths, mark) => this.draw(mark, ...paths));
    this.rescaleListeners.forEach((listener) => listener());
  }

  drawAxes() {
    const { width, height, x, y } = this;
    const em = parseFloat(getComputedStyle(this.axes).fontSize) || 12;
    const longest = (found) => Math.max(...found.map(({ label }) => label.length), 1);
    const yTicks = ticks(y.low, y.high, clamp(Math.floor(height / (2.2 * em)), 3, 7));
    const tickWidth = (0.6 * longest(ticks(x.low, x.high, 6)) + 1.6) * em;
    const xTicks = ticks(x.low, x.high, clamp(Math.floor(width / tickWidth), 2, 6));
    const indent = 0.6 * Math.max(longest(yTicks), 3) + 0.5;
    const text = (words, attributes) => svgElement("text", { "text-anchor": "middle", ...attributes }, words);
    const lettersThatFit = (pixels) => Math.floor(pixels / (0.55 * em));
    const nameOf = ({ label, shortLabel = label }, pixels) =>
      label.length <= lettersThatFit(pixels) ? label : shorten(shortLabel, lettersThatFit(pixels));
    const [xName, yName] = [nameOf(x, width + 2 * em), nameOf(y, height + (x.label ? 3 : 2) * em)];
    // A name that is longer than the y-axis hangs down beside the x-axis, clear of the heading.
    const yNameMiddle = Math.max(height, 0.55 * em * yName.length - em) / 2;
    const name = (words, attributes) => text(words, { class: "dsd-axis-name", ...attributes });
    const grid = [
      ...xTicks.map(({ value }) => `M${this.across(value)},0V${height}`),
      ...yTicks.map(({ value }) => `M0,${this.up(value)}H${width}`),
    ];
    this.axes.replaceChildren(
      svgElement("path", { class: "dsd-grid", d: grid.join("") }),
      svgElement("path", { class: "dsd-frame", d: `M0,0V${height}H${width}` }),
      ...xTicks.map(({ value, label }) => text(label, { x: this.across(value), y: height + 1.2 * em })),
      ...yTicks.map(({ value, label }) => text(label, { x: -5, y: this.up(value) + em / 3, "text-anchor": "end" })),
      name(xName, { x: width / 2, y: height + 2.5 * em }),
      name(yName, { transform: "rotate(-90)", x: -yNameMiddle, y: -(indent + 0.4) * em }),
    );
    // Changing the margin resizes the area. Doing that inside the ResizeObserver's callback raises an error, so wait
    // for the next frame.
    const left = `${(indent + (y.label ? 1.4 : 0.2)) * em}px`;
    if (left !== this.area.style.left) requestAnimationFrame(() => (this.area.style.left = left));
  }
}
