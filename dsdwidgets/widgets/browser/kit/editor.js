// A histogram that is edited with the pointer or the keys.
import { BIN_ACTIONS } from "../maths/editing.js";
import { clamp, sum } from "../maths/model.js";
import { bars, range } from "../maths/shapes.js";
import { Chart } from "./chart.js";
import { button, div, percent, catchRefusal, setText, show } from "./dom.js";
import { scriptWidget } from "./script_widget.js";
import { Handles } from "./handles.js";
import { Outbox } from "./outbox.js";
import { Bus } from "./pieces.js";

const MAX_HANDLES = 120; // with this many bins in view, no handles are drawn
const ZOOM_FROM = 16; // bins
const ZOOM_REACH = 5; // bins on each side of the chosen one

export class Editor {
  /**
   * `onEdit({ cell, before, histogram, gesture, held })` is called for each edit, and must call `show` with the result.
   * Edits with the same `gesture` are undone together, and `held` is true while a drag is still going on.
   * `onRefusal(reason)` is called when an edit cannot be made.
   */
  constructor({ role, colour, bus, onEdit, onRefusal, marks = {}, tools = [] }) {
    this.role = role;
    this.colour = colour;
    this.bus = bus;
    this.onEdit = onEdit;
    this.onRefusal = onRefusal;
    this.histogram = null;
    this.chosen = null;
    this.zoom = null;
    this.pointed = null;
    this.zoomOut = button("Show all", "Zoom out to every bin", () => this.zoomTo(null), "dsd-small dsd-hidden");
    this.chart = new Chart({
      name: "histogram",
      yName: "density",
      marks: { bars: "dsd-bars", chosen: "dsd-bars", ...marks },
      tools: [...tools, this.zoomOut],
    });
    this.handles = new Handles(this);
    this.highlight = div("dsd-lit-bar dsd-hidden");
    this.zoomIn = button("Zoom", "Zoom in on this bin", () => this.zoomTo(this.chosen), "dsd-small");
    const actions = Object.entries(BIN_ACTIONS).map(([name, { edit, tip }]) =>
      button(name, tip, () => this.changeChosenBin(edit), "dsd-small"),
    );
    this.binMenu = div("dsd-bin-menu dsd-hidden", ...actions, this.zoomIn);
    const { area } = this.chart;
    const background = div("dsd-ground", this.highlight);
    area.append(background, this.handles.element, this.binMenu);
    area.style.setProperty("--dsd-pen", colour);

    background.addEventListener("click", (event) => {
      if (!this.locked) this.choose(this.binUnder(event));
    });
    area.addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.choose(null, true);
    });
    area.addEventListener("pointermove", (event) => this.pointAt(event.buttons ? null : this.binUnder(event)));
    background.addEventListener("pointerdown", (event) => this.pointAt(this.binUnder(event))); // a finger cannot hover
    area.addEventListener("pointerleave", (event) => {
      if (event.pointerType !== "touch") this.pointAt(null);
    });
    bus.on("level", (t) => this.pointAt(t === null ? null : this.binAtLevel(t)));
    const deselectIfOutside = (event) => {
      if (this.chosen !== null && !area.contains(event.target)) this.choose(null);
    };
    document.addEventListener("pointerdown", deselectIfOutside, { capture: true, signal: bus.signal });
  }

  /**
   * `cell` is a key that changes when another histogram takes this one's place. `alsoInView` is { values, peak }: a
   * range of values and a density that the axes should include too.
   */
  show({ histogram, cell = "", label, locked, alsoInView }) {
    const isNewCell = cell !== this.cell;
    const bins = histogram?.weights.length ?? 0;
    if (isNewCell) this.isDragging = false;
    if (isNewCell || locked || this.chosen >= bins) this.chosen = null;
    if (isNewCell || bins < ZOOM_FROM) this.zoom = null;
    this.histogram = histogram;
    this.cell = cell;
    this.label = label;
    this.locked = locked;
    this.alsoInView = alsoInView;
    if (!this.isDragging) this.frame(isNewCell);
    this.draw();
  }

  change(histogram, { cell = this.cell, before = this.histogram, gesture = null, held = false } = {}) {
    this.isDragging = held;
    if (held) this.chosen = null;
    this.onEdit({ cell, before, histogram, gesture, held });
  }

  // The chosen bin

  /** With `byKey`, the keyboard's focus goes to the bin's menu, or comes back from it. */
  choose(bin, byKey = false) {
    const before = this.chosen;
    this.chosen = bin === before ? null : bin;
    this.draw();
    if (!byKey) return;
    if (this.chosen !== null) this.binMenu.firstChild.focus();
    else if (before !== null) this.handles.byKind.top.findLast(({ index }) => index <= before)?.element.focus();
  }

  changeChosenBin(edit) {
    const bin = this.chosen;
    catchRefusal(this.onRefusal, () => this.change(edit(this.histogram, bin)));
    this.chosen = bin;
    this.choose(null, true);
  }

  zoomTo(bin) {
    [this.zoom, this.chosen] = [bin, null];
    this.frame(true);
    this.draw();
  }

  // Drawing

  /** The first and the last bin in view. */
  get binsInView() {
    const last = (this.histogram?.weights.length ?? 0) - 1;
    if (this.zoom === null) return [0, last];
    const middle = clamp(this.zoom, ZOOM_REACH, last - ZOOM_REACH);
    return [middle - ZOOM_REACH, middle + ZOOM_REACH];
  }

  /** Set the axes. They stretch to include `alsoInView`, but only so far that the bars stay large enough to grab. */
  frame(afresh) {
    const { x, y } = this.chart;
    const { values, peak } = this.alsoInView;
    let [low, high] = values.length ? values : [0, 1];
    let tallest = peak;
    if (this.histogram) {
      const [first, last] = this.binsInView;
      const [left, right] = [this.histogram.edges[first], this.histogram.edges[last + 1]];
      const mayStretch = this.zoom === null && values.length > 0;
      const reach = mayStretch ? right - left || Infinity : 0;
      [low, high] = [clamp(low, left - reach, left), clamp(high, right, right + reach)];
      const own = range(bars(this.histogram, 0, first, last).y)[1];
      tallest = clamp(peak, own, 2 * own || Infinity);
    }
    const margin = 0.03 * (high - low);
    x.keepInView(low - margin, high + margin, 0.07, afresh);
    const top = 1.3 * tallest || 1 / x.span;
    if (afresh || y.high < 0.82 * top || y.high > 2 * top) y.fix(-0.09 * top, top);
  }

  draw() {
    const { histogram, chart, chosen } = this;
    const [first, last] = this.binsInView;
    chart.draw("bars", histogram && bars(histogram, chart.y.high));
    chart.draw("chosen", chosen === null ? null : bars(histogram, chart.y.high, chosen, chosen));
    const binCount = last - first + 1;
    const hasHandles = !this.locked && binCount < MAX_HANDLES;
    this.handles.draw(first, hasHandles ? binCount : 0);
    show(this.zoomOut, this.zoom !== null);
    show(this.binMenu, chosen !== null);
    if (chosen !== null) {
      show(this.zoomIn, histogram.weights.length >= ZOOM_FROM);
      const share = percent(clamp(chart.x.share(this.handles.position("top", chosen)[0]), 0, 1));
      Object.assign(this.binMenu.style, { left: share, translate: `-${share}` });
    }
    this.pointAt(null);
  }

  // Pointing

  binUnder(event) {
    const { x: axis, width } = this.chart;
    const x = axis.low + (this.chart.pointer(event)[0] / width) * axis.span;
    const edges = this.histogram?.edges ?? [];
    const near = (3 / width) * axis.span; // so that a spike can be pointed at
    const spike = edges.findIndex((edge, i) => edge === edges[i + 1] && Math.abs(edge - x) < near);
    const bin = spike >= 0 ? spike : edges.findIndex((edge, i) => edge <= x && x < edges[i + 1]);
    return bin >= 0 ? bin : null;
  }

  binAtLevel(t) {
    let cumulativeWeight = 0;
    for (const [bin, weight] of (this.histogram?.weights ?? []).entries()) {
      cumulativeWeight += weight;
      if (weight > 0 && cumulativeWeight >= t) return bin;
    }
    return null;
  }

  pointAt(bin) {
    if (bin === this.pointed) return;
    this.pointed = bin;
    show(this.highlight, bin !== null);
    if (bin === null) {
      this.bus.emit("bar", this.role, null);
      return;
    }
    const { edges, weights } = this.histogram;
    const [low, high, from] = [edges[bin], edges[bin + 1], sum(weights.slice(0, bin))];
    const [left, right] = [low, high].map((edge) => this.chart.x.share(edge));
    const [bottom, top] = [0, this.handles.position("top", bin)[1]].map((y) => this.chart.y.share(y));
    this.highlight.style.inset = [1 - top, 1 - right, bottom, left].map(percent).join(" ");
    this.bus.emit("bar", this.role, { from, to: from + weights[bin], low, high, colour: this.colour });
  }
}

/** The browser's half of editable.py: an editor of a histogram that the kernel holds. */
export default scriptWidget(({ el, model, traits, on, signal }) => {
  const [outbox, problem] = [new Outbox(model, () => el), div("dsd-error")];
  const showHistogram = (histogram) =>
    editor.show({ histogram, label: traits.role, locked: traits.locked, alsoInView: traits.also_in_view });
  const editor = new Editor({
    role: traits.role,
    colour: traits.colour,
    bus: new Bus(traits.bus, signal),
    marks: { shaded: "dsd-swept" },
    onRefusal: (reason) => setText(problem, reason),
    onEdit({ histogram, held }) {
      setText(problem, "");
      showHistogram(histogram);
      outbox.send({ histogram }, held);
    },
  });
  function follow() {
    if (outbox.hasUnanswered) return;
    showHistogram(traits.histogram);
    setText(editor.chart.title, traits.title);
    editor.chart.draw("shaded", traits.shaded);
  }
  editor.chart.x.name("value");
  editor.chart.plot.style.setProperty("--dsd-height", `${traits.height}px`);
  el.append(editor.chart.element, problem);
  on(model, "change", follow);
  follow();
});
