// A histogram that is edited with the pointer or the keys.
import { BIN_ACTIONS } from "../maths/editing.js";
import { clamp, sum } from "../maths/model.js";
import { bars, range } from "../maths/shapes.js";
import { Chart } from "./chart.js";
import { button, div, percent, refusing, setText, show } from "./dom.js";
import { scriptWidget } from "./script_widget.js";
import { Handles } from "./handles.js";
import { Outbox } from "./outbox.js";
import { Bus } from "./pieces.js";

const MOST_HANDLES = 120;
const ZOOM_FROM = 16; // bins
const ZOOM_REACH = 5; // bins on each side of the chosen one

export class Editor {
  /**
   * `onEdit({ cell, before, histogram, gesture, held })` hears of each edit, and must `show` the result. Edits with one
   * gesture are one undo step, and `held` says that a drag goes on. `tell(reason)` hears why one cannot be made.
   */
  constructor({ role, colour, bus, onEdit, tell, marks = {}, tools = [] }) {
    Object.assign(this, { role, colour, bus, onEdit, tell, histogram: null, chosen: null, zoom: null, pointed: null });
    this.zoomOut = button("Show all", "Zoom out to every bin", () => this.zoomTo(null), "dsd-small dsd-hidden");
    this.chart = new Chart({
      name: "histogram",
      yName: "density",
      marks: { bars: "dsd-bars", chosen: "dsd-bars", ...marks },
      tools: [...tools, this.zoomOut],
    });
    this.handles = new Handles(this);
    this.light = div("dsd-lit-bar dsd-hidden");
    this.zoomIn = button("Zoom", "Zoom in on this bin", () => this.zoomTo(this.chosen), "dsd-small");
    const actions = Object.entries(BIN_ACTIONS).map(([name, { edit, tip }]) =>
      button(name, tip, () => this.changeChosenBin(edit), "dsd-small"),
    );
    this.binMenu = div("dsd-bin-menu dsd-hidden", ...actions, this.zoomIn);
    const [{ area }, ground] = [this.chart, div("dsd-ground", this.light)];
    area.append(ground, this.handles.element, this.binMenu);
    area.style.setProperty("--dsd-pen", colour);

    ground.addEventListener("click", (event) => this.locked || this.choose(this.binUnder(event)));
    area.addEventListener("keydown", (event) => event.key === "Escape" && this.choose(null, true));
    area.addEventListener("pointermove", (event) => this.pointAt(event.buttons ? null : this.binUnder(event)));
    ground.addEventListener("pointerdown", (event) => this.pointAt(this.binUnder(event))); // a finger cannot hover
    area.addEventListener("pointerleave", (event) => event.pointerType === "touch" || this.pointAt(null));
    bus.hear("level", (t) => this.pointAt(t === null ? null : this.binAtLevel(t)));
    const leave = (event) => this.chosen === null || area.contains(event.target) || this.choose(null);
    document.addEventListener("pointerdown", leave, { capture: true, signal: bus.signal });
  }

  /** `cell` is text that changes when another histogram takes this one's place. `room` is { values, peak }. */
  show({ histogram, cell = "", label, locked, room }) {
    const isNewCell = cell !== this.cell;
    const bins = histogram?.weights.length ?? 0;
    if (isNewCell) this.held = false;
    if (isNewCell || locked || this.chosen >= bins) this.chosen = null;
    if (isNewCell || bins < ZOOM_FROM) this.zoom = null;
    Object.assign(this, { histogram, cell, label, locked, room });
    if (!this.held) this.frame(isNewCell);
    this.draw();
  }

  change(histogram, { cell = this.cell, before = this.histogram, gesture = null, held = false } = {}) {
    this.held = held;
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
    else this.handles.byKind.top.findLast(({ index }) => before !== null && index <= before)?.element.focus();
  }

  changeChosenBin(edit) {
    const bin = this.chosen;
    refusing(this.tell, () => this.change(edit(this.histogram, bin)));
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
  get window() {
    const last = (this.histogram?.weights.length ?? 0) - 1;
    if (this.zoom === null) return [0, last];
    const middle = clamp(this.zoom, ZOOM_REACH, last - ZOOM_REACH);
    return [middle - ZOOM_REACH, middle + ZOOM_REACH];
  }

  /** The axes make room for `room` too, as far as the bars stay easy to grab. */
  frame(afresh) {
    const [{ x, y }, { values, peak }] = [this.chart, this.room];
    let [[low, high], tallest] = [values.length ? values : [0, 1], peak];
    if (this.histogram) {
      const [first, last] = this.window;
      const [left, right] = [this.histogram.edges[first], this.histogram.edges[last + 1]];
      const reach = this.zoom === null && values.length ? right - left || Infinity : 0;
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
    const [first, last] = this.window;
    chart.draw("bars", histogram && bars(histogram, chart.y.high));
    chart.draw("chosen", chosen === null ? null : bars(histogram, chart.y.high, chosen, chosen));
    this.handles.draw(first, this.locked || last - first >= MOST_HANDLES - 1 ? 0 : last - first + 1);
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
    let reached = 0;
    const bin = (this.histogram?.weights ?? []).findIndex((weight) => weight > 0 && (reached += weight) >= t);
    return bin >= 0 ? bin : null;
  }

  pointAt(bin) {
    if (bin === this.pointed) return;
    this.pointed = bin;
    show(this.light, bin !== null);
    if (bin === null) {
      this.bus.tell("bar", this.role, null);
      return;
    }
    const { edges, weights } = this.histogram;
    const [low, high, from] = [edges[bin], edges[bin + 1], sum(weights.slice(0, bin))];
    const [left, right] = [low, high].map((edge) => this.chart.x.share(edge));
    const [bottom, top] = [0, this.handles.position("top", bin)[1]].map((y) => this.chart.y.share(y));
    this.light.style.inset = [1 - top, 1 - right, bottom, left].map(percent).join(" ");
    this.bus.tell("bar", this.role, { from, to: from + weights[bin], low, high, colour: this.colour });
  }
}

/** The browser's half of editable.py: an editor of a histogram that the kernel holds. */
export default scriptWidget(({ el, model, traits, on, signal }) => {
  const [outbox, problem] = [new Outbox(model, () => el), div("dsd-error")];
  const showHistogram = (histogram) =>
    editor.show({ histogram, label: traits.role, locked: traits.locked, room: traits.room });
  const editor = new Editor({
    role: traits.role,
    colour: traits.colour,
    bus: new Bus(traits.bus, signal),
    marks: { shaded: "dsd-swept" },
    tell: (reason) => setText(problem, reason),
    onEdit({ histogram, held }) {
      setText(problem, "");
      showHistogram(histogram);
      outbox.send({ histogram }, held);
    },
  });
  function follow() {
    if (outbox.behind) return;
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
