// Building elements, and following a pointer. Text always goes in as text, never as markup.

/** Set only the attributes that differ, because setting one makes the browser compute the element's style again. */
export function setAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (node.getAttribute(name) !== String(value)) node.setAttribute(name, value);
  }
}

function fill(made, attributes, children) {
  setAttributes(made, attributes);
  made.append(...children);
  return made;
}

export function element(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svgElement(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export const div = (classes, ...children) => element("div", { class: classes }, ...children);
export const span = (classes, ...children) => element("span", { class: classes }, ...children);

export function button(label, title, action, classes = "") {
  const made = element("button", { type: "button", class: `jupyter-button ${classes}`, title }, label);
  made.addEventListener("click", action);
  return made;
}

/** Set a node's text only if it differs, because setting it makes the browser lay the page out again. */
export function setText(node, text) {
  if (node.textContent === text) return;
  if (text && node.childNodes.length === 1 && node.firstChild instanceof Text) node.firstChild.data = text;
  else node.textContent = text;
}

export function show(node, visible) {
  node.classList.toggle("dsd-hidden", !visible);
}

export const percent = (share) => `${(100 * share).toFixed(3)}%`;

/** A term whose definition shows when it is pointed at, tapped, or reached with Tab. */
export const term = (meaning, ...words) => element("abbr", { title: meaning, tabindex: 0 }, ...words);

/** Text as paragraphs, with **bold**. Nothing else in it is markup. */
export function paragraphs(text) {
  const unbroken = text.replace(/(\S) ([−+=<>]) (?=\S)/g, "$1\u00a0$2\u00a0"); // keeps Q(1 − t) on one line
  return unbroken.split(/\n\s*\n/).map((paragraph) => {
    const pieces = paragraph.split(/\*\*(.+?)\*\*/s);
    const isBold = (index) => index % 2 === 1;
    return element("p", {}, ...pieces.map((piece, index) => (isBold(index) ? element("b", {}, piece) : piece)));
  });
}

/**
 * Wrap `action` so that it runs only when its arguments are not those of the last call. A caller may pass extra
 * arguments that `action` ignores, to make it run again when they change too.
 */
export function whenChanged(action) {
  let last = null;
  return (...values) => {
    if (last?.every((value, i) => value === values[i])) return;
    last = values;
    action(...values);
  };
}

/** Run `action`. Bad input is refused by throwing a RangeError, whose message is passed to `onRefusal`. */
export function catchRefusal(onRefusal, action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    onRefusal(error.message);
  }
}

/** Make the browser download `content` as a file. */
export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Follow a mouse, pen or finger that goes down on `node`. `begin(event)` returns { move(event), end() }.
 * A press that does not move calls `end` alone.
 */
export function onDrag(node, begin) {
  let drag = null;
  node.addEventListener("pointerdown", (event) => {
    if (drag || event.button !== 0) return;
    event.preventDefault();
    node.setPointerCapture(event.pointerId);
    drag = { ...begin(event), pointer: event.pointerId, x: event.clientX, y: event.clientY };
  });
  node.addEventListener("pointermove", (event) => {
    if (drag?.pointer !== event.pointerId) return;
    if (event.clientX === drag.x && event.clientY === drag.y) return;
    Object.assign(drag, { x: event.clientX, y: event.clientY });
    drag.move(event);
  });
  // Browsers ignore `touch-action` on a shape inside an SVG, and would scroll the page instead.
  node.addEventListener("touchmove", (event) => drag && event.cancelable && event.preventDefault(), { passive: false });
  for (const type of ["pointerup", "pointercancel", "lostpointercapture"]) {
    node.addEventListener(type, (event) => {
      if (drag?.pointer !== event.pointerId) return;
      const { end } = drag;
      drag = null;
      end();
    });
  }
}

const KEYS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
  PageDown: [0, -10],
  PageUp: [0, 10],
  Home: [-Infinity, 0],
  End: [Infinity, 0],
};

/** Make `node` focusable, and call `step(right, up)` for each of the `KEYS`. With Shift, a step is a tenth as long. */
export function onKeys(node, step) {
  node.tabIndex = 0;
  node.addEventListener("keydown", (event) => {
    if (!(event.key in KEYS) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    step(...KEYS[event.key].map((steps) => (event.shiftKey ? steps / 10 : steps)));
  });
}

/** What a screen reader says of an element with the role "slider". */
export function announce(node, { value, low, high, text }) {
  setAttributes(node, {
    "aria-valuenow": value,
    "aria-valuetext": text,
    "aria-valuemin": Math.min(low, value),
    "aria-valuemax": Math.max(high, value),
  });
}
