// The bar of page.py: the menu of lessons, and Projector. It keeps each lesson's progress in the browser's storage.
import { button, show, span } from "../kit/dom.js";
import { gadget } from "../kit/gadget.js";
import { menu } from "../kit/menus.js";
import { projectorButton } from "../workbench/toolbar.js";

const keyOf = (name) => `dsdwidgets course 1: ${name}`;

export default gadget(({ el, model, traits, on }) => {
  const warning = span("dsd-bad dsd-hidden", "This browser stores nothing, so a reload will lose your progress.");
  const unstored = new Map();
  function recall(name) {
    try {
      return unstored.get(name) ?? JSON.parse(localStorage.getItem(keyOf(name)));
    } catch {
      return null; // damaged, or forbidden
    }
  }
  function remember(name, value) {
    try {
      localStorage.setItem(keyOf(name), JSON.stringify(value));
    } catch {
      unstored.set(name, value);
      show(warning, true);
    }
  }

  const open = (number, kept = recall(number)) => model.send({ open: number, kept }, {});
  const chooser = menu("Lesson", (number) => open(Number(number)));
  const again = button("Restart lesson", "Forget your answers in this lesson", () => open(traits.number, null));
  const projector = projectorButton(null, { onProjector: (isOn) => model.send({ projector: isOn }, {}) });
  el.append(chooser.element, again, projector.element, warning);

  function draw() {
    const options = traits.lessons.map((name, i) => [i + 1, recall(i + 1)?.done ? `${name} ✓` : name]);
    chooser.offer(options, traits.number);
  }
  on(model, "change:number change:progress", () => {
    remember("open", traits.number);
    remember(traits.number, traits.progress);
    draw();
  });
  on(model, "msg:custom", (message) => open(message.open));
  draw();
  if (!traits.number) open(traits.lessons.map((_, i) => i + 1).find((number) => number === recall("open")) ?? 1);
});
