// Menus and switches.
import { button, div, element, show, whenChanged } from "./dom.js";

/** A button that opens a small panel of `items`. A press on one of its buttons, outside it, or on Escape closes it. */
export function popUp(label, name, ...items) {
  const panel = div("dsd-pop-up dsd-hidden", ...items);
  const opener = button(label, name, () => setOpen(panel.classList.contains("dsd-hidden")));
  const holder = div("dsd-has-pop-up", opener, panel);
  const closeFromOutside = (event) => {
    if (!holder.contains(event.target)) setOpen(false);
  };
  function setOpen(isOpen) {
    show(panel, isOpen);
    opener.setAttribute("aria-expanded", isOpen);
    for (const type of ["pointerdown", "focusin"]) {
      if (isOpen) document.addEventListener(type, closeFromOutside, true);
      else document.removeEventListener(type, closeFromOutside, true);
    }
    if (!isOpen) return;
    // Move the panel to the right if it would stick out of the view's left side.
    panel.style.translate = "";
    const [view, box] = [holder.closest(".dsd").getBoundingClientRect(), panel.getBoundingClientRect()];
    panel.style.translate = `${Math.max(view.left - box.left, 0)}px`;
  }
  function close() {
    setOpen(false);
    opener.focus({ preventScroll: true });
  }
  panel.addEventListener("click", (event) => {
    if (event.target.closest("button")) close();
  });
  holder.addEventListener("keydown", (event) => {
    if (event.key === "Escape") close();
  });
  opener.setAttribute("aria-label", name);
  setOpen(false);
  return { element: holder, opener, panel };
}

/** A list to choose from. `offer(options, value)` fills it; an option is a name, or [value, label]. */
export function menu(name, onChoice) {
  const made = element("select", { "aria-label": name });
  made.addEventListener("change", () => onChoice(made.value));
  const fill = whenChanged((json) => {
    const pairs = JSON.parse(json).map((option) => (Array.isArray(option) ? option : [option, option]));
    made.replaceChildren(...pairs.map(([value, label]) => element("option", { value }, label)));
  });
  return {
    element: made,
    offer(options, value) {
      fill(JSON.stringify(options));
      if (made.value !== String(value)) made.value = value;
    },
  };
}

export function checkbox(label, onChange = null) {
  const box = element("input", { type: "checkbox" });
  box.addEventListener("change", () => onChange?.(box.checked));
  return { box, element: element("label", { class: "dsd-switch" }, box, label) };
}
