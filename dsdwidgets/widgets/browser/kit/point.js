// A point that is dragged about a plot.
import { clamp } from "../maths/model.js";
import { number, roundToShare } from "../maths/text.js";
import { element, onDrag, onKeys, percent } from "./dom.js";
import { scriptWidget } from "./script_widget.js";
import { Outbox } from "./outbox.js";
import { plotOf } from "./plot.js";

/** Put a handle at (x, y), or at the nearest place inside the plot. */
export function place(plot, handle, x, y) {
  handle.style.left = percent(clamp(plot.x.share(x), 0, 1));
  handle.style.bottom = percent(clamp(plot.y.share(y), 0, 1));
}

/** Where a drag that began at `down` has taken something that was at (x, y). */
export function draggedTo(plot, down, event, x, y) {
  const { width, height } = plot.area.getBoundingClientRect();
  return [
    x + ((event.clientX - down.clientX) / width) * plot.x.span,
    y - ((event.clientY - down.clientY) / height) * plot.y.span,
  ];
}

/**
 * `onMove(x, y, held)` is called for each move, with x and y between 0 and `top()`. Returns a function that puts the
 * point at a position, and gives its element.
 */
export function draggablePoint(plot, { top, onMove }) {
  const handle = element("div", { class: "dsd-handle dsd-point", role: "application" });
  let at = [0, 0];
  const moveTo = (point, held) =>
    onMove(...point.map((value) => roundToShare(clamp(value, 0, top()), plot.x.span)), held);
  const inView = () => [clamp(at[0], plot.x.low, plot.x.high), clamp(at[1], plot.y.low, plot.y.high)];
  onDrag(handle, (down) => {
    const start = inView();
    let last = null;
    handle.focus({ preventScroll: true, focusVisible: false });
    return {
      move(event) {
        last = draggedTo(plot, down, event, ...start);
        moveTo(last, true);
      },
      end() {
        if (last) moveTo(last, false);
      },
    };
  });
  onKeys(handle, (right, up) => moveTo([at[0] + (right * plot.x.span) / 50, at[1] + (up * plot.y.span) / 50], false));
  plot.area.append(handle);
  return (x, y, [xName, yName]) => {
    at = [x, y];
    place(plot, handle, x, y);
    handle.setAttribute(
      "aria-label",
      `The point ${xName} = ${number(x)}, ${yName} = ${number(y)}. Arrow keys move it.`,
    );
    return handle;
  };
}

/** The browser's half of `_Point` in explorers/symmetry.py. */
export default scriptWidget((context) => {
  const { el, model, traits, on } = context;
  const [plot, outbox] = [plotOf(context), new Outbox(model, () => el)];
  const showAt = draggablePoint(plot, {
    top: () => traits.top,
    onMove(x, y, held) {
      showAt(x, y, traits.names);
      outbox.send({ x, y, held }, held);
    },
  });
  const follow = () => {
    if (!outbox.hasUnanswered) showAt(...traits.point, traits.names);
  };
  on(model, "change", follow);
  follow();
});
