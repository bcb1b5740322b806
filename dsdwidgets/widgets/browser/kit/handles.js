// An editor's handles: a ◆ on each edge, and a ● on each bar's top. The pointer or the arrow keys move them.
import { withEdge, withWeight } from "../maths/editing.js";
import { clamp } from "../maths/model.js";
import { height } from "../maths/shapes.js";
import { number, onScale, roundToShare } from "../maths/text.js";
import { announce, div, element, onDrag, onKeys } from "./dom.js";
import { isHostShortcut } from "./host.js";
import { draggedTo, place } from "./point.js";

const KEY_STEPS = 100; // to cross the plot

// Drags that overlap in time, such as two fingers on two histograms, share a gesture, and so are one step to undo.
const drags = { elements: new Set(), gesture: 0 };

export class Handles {
  constructor(editor) {
    this.editor = editor;
    this.chart = editor.chart;
    this.byKind = { edge: [], top: [] };
    this.groups = { edge: div(""), top: div("") };
    this.element = div("dsd-grips", this.groups.edge, this.groups.top);
    onDrag(this.element, (event) => this.beginDrag(event));
  }

  position(kind, index) {
    const { edges, weights } = this.editor.histogram;
    if (kind === "edge") return [edges[index], 0];
    const [low, high] = [edges[index], edges[index + 1]];
    return [(low + high) / 2, height(low, high, weights[index], this.chart.y.high)];
  }

  /** Draw the handles of `bins` bins, starting at the bin `first`. */
  draw(first, bins) {
    this.element.style.setProperty("--dsd-crowd", bins + 1);
    for (const [kind, handles] of Object.entries(this.byKind)) {
      const count = bins && kind === "edge" ? bins + 1 : bins;
      handles.splice(count).forEach((handle) => handle.element.remove());
      while (handles.length < count) handles.push(this.newHandle(kind));
      handles.forEach((handle, slot) => {
        handle.index = first + slot;
        place(this.chart, handle.element, ...this.position(kind, handle.index));
        this.describe(handle);
      });
    }
  }

  describe({ kind, index, element: node }) {
    const { edges, weights } = this.editor.histogram;
    const { x } = this.chart;
    const name = kind === "edge" ? `Edge ${index + 1}` : `Weight of bin ${index + 1}`;
    node.setAttribute("aria-label", `${name} of ${this.editor.label}`);
    if (kind === "edge") {
      const [low, high] = [edges[index - 1] ?? x.low, edges[index + 1] ?? x.high];
      announce(node, { value: edges[index], low, high, text: onScale(edges[index], x.span) });
    } else {
      announce(node, { value: weights[index], low: 0, high: 1, text: number(weights[index], 3) });
    }
  }

  newHandle(kind) {
    const orientation = kind === "edge" ? "horizontal" : "vertical";
    const node = element("div", { class: `dsd-handle dsd-${kind}`, role: "slider", "aria-orientation": orientation });
    const handle = { kind, element: node, index: 0, gesture: null };
    node.addEventListener("focus", () => (handle.gesture = Math.random()));
    node.addEventListener("keydown", (event) => {
      if (kind !== "top" || !["Enter", " "].includes(event.key) || isHostShortcut(event)) return;
      event.preventDefault();
      this.editor.choose(handle.index, true);
    });
    onKeys(node, (right, up) => this.stepBy(handle, clamp(right + up, -KEY_STEPS / 4, KEY_STEPS / 4)));
    this.groups[kind].append(node);
    return handle;
  }

  edited(start, { kind, index }, x, y) {
    if (kind === "edge") return withEdge(start, index, roundToShare(x, this.chart.x.span));
    const width = start.edges[index + 1] - start.edges[index];
    return withWeight(start, index, y * (width || 1 / this.chart.y.high));
  }

  stepBy(handle, steps) {
    const [x, y] = this.position(handle.kind, handle.index);
    const target = [x + (steps * this.chart.x.span) / KEY_STEPS, y + (steps * this.chart.y.span) / KEY_STEPS];
    this.editor.change(this.edited(this.editor.histogram, handle, ...target), { gesture: handle.gesture });
  }

  /**
   * The handle nearest to the pointer. Among narrow bins the handles' clickable areas overlap, above all on a touch
   * screen, so the event's own target may be the wrong one.
   */
  nearest(event) {
    const distance = (handle) => {
      const box = handle.element.getBoundingClientRect();
      return Math.hypot(box.left + box.width / 2 - event.clientX, box.top + box.height / 2 - event.clientY);
    };
    const all = [...this.byKind.top, ...this.byKind.edge];
    return all.reduce((best, handle) => (distance(handle) < distance(best) ? handle : best));
  }

  beginDrag(down) {
    const { editor } = this;
    const handle = this.nearest(down);
    const from = this.position(handle.kind, handle.index);
    if (![...drags.elements].some((node) => node.isConnected)) drags.gesture = Math.random();
    drags.elements.add(this.element);
    // The drag belongs to the cell that it began on, even if another comes on view meanwhile.
    const drag = { cell: editor.cell, before: editor.histogram, gesture: drags.gesture };
    let last = null;
    handle.element.focus({ preventScroll: true, focusVisible: false });
    return {
      move: (event) => {
        const travel = handle.kind === "edge" ? event.clientX - down.clientX : event.clientY - down.clientY;
        const hasBegun = last !== null || Math.abs(travel) >= 1;
        if (!hasBegun || drag.cell !== editor.cell) return;
        last = this.edited(drag.before, handle, ...draggedTo(this.chart, down, event, ...from));
        editor.change(last, { ...drag, held: true });
      },
      end: () => {
        drags.elements.delete(this.element);
        if (last) editor.change(last, drag);
        else if (handle.kind === "top") editor.choose(handle.index);
      },
    };
  }
}
