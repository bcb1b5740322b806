// The browser's half of editor.py: the bars, and handles that follow the pointer without waiting for the kernel.
import { withEdge, withWeight } from "../maths/editing.js";
import { clamp, sum } from "../maths/model.js";
import { bars, height } from "../maths/shapes.js";
import { number, onScale, roundToShare } from "../maths/text.js";
import { announce, div, element, onDrag, onKeys, percent, show } from "./dom.js";
import { gadget, Outbox } from "./gadget.js";
import { BAR, LEVEL } from "./pieces.js";
import { plotOf } from "./plot.js";
import { draggedTo, place } from "./point.js";

const MOST_HANDLES = 120;
const KEY_STEPS = 100; // to cross the plot

class Editor {
  constructor(context, plot, bus) {
    Object.assign(this, { plot, bus, shown: context.shown, outbox: new Outbox(context.model) });
    this.handles = { edge: [], top: [] };
    this.light = div("dsd-lit-bar dsd-hidden");
    this.grips = div("dsd-grips");
    const ground = div("dsd-ground", this.light);
    plot.area.append(ground, this.grips);
    plot.area.style.setProperty("--dsd-pen", context.shown().colour);

    onDrag(this.grips, (event) => this.beginDrag(event));
    ground.addEventListener("click", (event) => this.select(this.binUnder(event)));
    plot.area.addEventListener("pointermove", (event) => this.pointAt(event.buttons ? null : this.binUnder(event)));
    plot.area.addEventListener("pointerleave", () => this.pointAt(null));
    if (bus) context.on(bus, LEVEL, (t) => this.pointAt(t === null ? null : this.binAtLevel(t)));
    context.on(context.model, "change:shown change:heard", () => this.follow());
    plot.onRescale(() => this.draw());
    this.follow();
  }

  /** Take the kernel's histogram, unless the hand is ahead of it. */
  follow() {
    const { histogram, selected, cell } = this.shown();
    if (cell === this.cell && this.outbox.behind) return;
    Object.assign(this, { histogram, selected, cell });
    this.draw();
  }

  /** Show a change at once, and pass it on. Changes with one `gesture` are one undo step. */
  change(histogram, gesture, held) {
    this.histogram = histogram;
    this.draw();
    const message = { histogram, selected: this.selected, cell: this.cell, gesture, held };
    if (held) this.outbox.offer(message);
    else this.outbox.send(message);
  }

  select(bin) {
    if (bin === null) return;
    this.selected = bin;
    this.draw();
    this.outbox.send({ selected: bin, cell: this.cell });
  }

  // Drawing

  position(kind, index, { edges, weights } = this.histogram) {
    if (kind === "edge") return [edges[index], 0];
    const [low, high] = [edges[index], edges[index + 1]];
    return [(low + high) / 2, height(low, high, weights[index], this.plot.y.high)];
  }

  draw() {
    const { histogram, plot, selected } = this;
    const top = plot.y.high;
    const chosen = histogram && !this.shown().locked ? bars(histogram, top, selected, selected) : null;
    plot.draw("bars", chosen, histogram && bars(histogram, top));
    const [first, last] = this.shown().window;
    const hasHandles = histogram && !this.shown().locked && last - first < MOST_HANDLES - 1;
    const bins = hasHandles ? Math.min(last + 1, histogram.weights.length) - first : 0;
    this.drawHandles("edge", first, bins > 0 ? bins + 1 : 0);
    this.drawHandles("top", first, Math.max(bins, 0));
    this.grips.style.setProperty("--dsd-crowd", bins + 1);
    if (this.pointed !== null) this.pointAt(null);
  }

  drawHandles(kind, first, count) {
    const handles = this.handles[kind];
    handles.splice(count).forEach((handle) => handle.element.remove());
    while (handles.length < count) handles.push(this.newHandle(kind));
    handles.forEach((handle, slot) => {
      handle.index = first + slot;
      place(this.plot, handle.element, ...this.position(kind, handle.index));
      this.describe(handle);
    });
  }

  describe({ kind, index, element: node }) {
    const { edges, weights } = this.histogram;
    const name = kind === "edge" ? `Edge ${index + 1}` : `Weight of bin ${index + 1}`;
    node.setAttribute("aria-label", `${name} of ${this.shown().label}`);
    if (kind === "edge") {
      const [low, high] = [edges[index - 1] ?? this.plot.x.low, edges[index + 1] ?? this.plot.x.high];
      announce(node, { value: edges[index], low, high, text: onScale(edges[index], this.plot.x.span) });
    } else {
      announce(node, { value: weights[index], low: 0, high: 1, text: number(weights[index], 3) });
    }
  }

  newHandle(kind) {
    const orientation = kind === "edge" ? "horizontal" : "vertical";
    const node = element("div", { class: `dsd-handle dsd-${kind}`, role: "slider", "aria-orientation": orientation });
    const handle = { kind, element: node, index: 0, gesture: null };
    node.addEventListener("focus", () => (handle.gesture = Math.random()));
    onKeys(node, (right, up) => this.stepBy(handle, clamp(right + up, -KEY_STEPS / 4, KEY_STEPS / 4)));
    (this.handles[kind].at(-1)?.element ?? this.grips.appendChild(document.createComment(kind))).after(node);
    return handle;
  }

  // Moving a handle

  edited(start, { kind, index }, x, y) {
    if (kind === "edge") return withEdge(start, index, roundToShare(x, this.plot.x.span));
    this.selected = index;
    const width = start.edges[index + 1] - start.edges[index];
    return withWeight(start, index, y * (width || 1 / this.plot.y.high));
  }

  stepBy(handle, steps) {
    const [x, y] = this.position(handle.kind, handle.index);
    const target = [x + (steps * this.plot.x.span) / KEY_STEPS, y + (steps * this.plot.y.span) / KEY_STEPS];
    this.change(this.edited(this.histogram, handle, ...target), handle.gesture, false);
  }

  /** Handles' targets overlap among narrow bins, above all for a finger, so the nearest wins. */
  nearestHandle(event) {
    const distance = (handle) => {
      const box = handle.element.getBoundingClientRect();
      return Math.hypot(box.left + box.width / 2 - event.clientX, box.top + box.height / 2 - event.clientY);
    };
    const all = [...this.handles.top, ...this.handles.edge];
    return all.reduce((best, handle) => (distance(handle) < distance(best) ? handle : best));
  }

  beginDrag(down) {
    const handle = this.nearestHandle(down);
    const { histogram: start, cell } = this;
    const from = this.position(handle.kind, handle.index);
    const gesture = Math.random();
    let moved = false;
    handle.element.focus({ preventScroll: true, focusVisible: false });
    return {
      move: (event) => {
        const travel = handle.kind === "edge" ? event.clientX - down.clientX : event.clientY - down.clientY;
        if (cell !== this.cell || (!moved && Math.abs(travel) < 1)) return;
        moved = true;
        this.change(this.edited(start, handle, ...draggedTo(this.plot, down, event, ...from)), gesture, true);
      },
      end: () => {
        if (moved) this.change(this.histogram, gesture, false);
        else if (handle.kind === "top") this.select(handle.index);
      },
    };
  }

  // Pointing

  binUnder(event) {
    const { left, width } = this.plot.area.getBoundingClientRect();
    const x = this.plot.x.low + ((event.clientX - left) / width) * this.plot.x.span;
    const edges = this.histogram?.edges ?? [];
    const near = (3 / width) * this.plot.x.span; // so that a spike can be pointed at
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
    const { role, colour } = this.shown();
    if (bin === null) {
      this.bus?.trigger(BAR, role, null);
      return;
    }
    const { edges, weights } = this.histogram;
    const [low, high, from] = [edges[bin], edges[bin + 1], sum(weights.slice(0, bin))];
    const [left, right] = [low, high].map((edge) => this.plot.x.share(edge));
    const [bottom, top] = [0, this.position("top", bin)[1]].map((y) => this.plot.y.share(y));
    this.light.style.inset = [1 - top, 1 - right, bottom, left].map(percent).join(" ");
    this.bus?.trigger(BAR, role, { from, to: from + weights[bin], low, high, colour });
  }
}

export default gadget(async (context) => {
  const { bus } = context.shown();
  return new Editor(context, await plotOf(context), bus && (await context.find(bus)));
});
