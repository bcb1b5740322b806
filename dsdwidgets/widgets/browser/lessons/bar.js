// The bar above the lessons (see course_view.py): the menu of lessons, and Projector. It keeps each lesson's progress
// in the browser's storage.
import { button, element, setText, show, span } from "../kit/dom.js";
import { scriptWidget } from "../kit/script_widget.js";
import { projectorButton } from "../workbench/toolbar.js";

const keyOf = (name) => `dsdwidgets course 1: ${name}`;

export default scriptWidget(({ el, model, traits, on }) => {
  const warning = span("dsd-bad dsd-hidden", "This browser stores nothing, so a reload will lose your progress.");
  const unstored = new Map();
  function recall(name) {
    try {
      return unstored.get(name) ?? JSON.parse(localStorage.getItem(keyOf(name)));
    } catch {
      return null; // the entry is damaged, or the browser forbids storage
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
  const options = traits.lessons.map((_, i) => element("option", { value: i + 1 }));
  const groups = Object.entries(traits.groups).map(([label, numbers]) =>
    element("optgroup", { label }, ...numbers.map((number) => options[number - 1])),
  );
  const chooser = element("select", { "aria-label": "Lesson" }, ...groups);
  chooser.addEventListener("change", () => open(Number(chooser.value)));
  const again = button("Restart lesson", "Forget your answers in this lesson", () => open(traits.number, null));
  const projector = projectorButton(null, { onProjector: (isOn) => model.send({ projector: isOn }, {}) });
  el.append(chooser, again, projector.element, span("dsd-advice dsd-muted", traits.advice), warning);

  function draw() {
    traits.lessons.forEach((name, i) => setText(options[i], recall(i + 1)?.done ? `${name} ✓` : name));
    chooser.value = traits.number;
  }
  on(model, "change:number change:progress", () => {
    remember("open", traits.number);
    remember(traits.number, traits.progress);
    draw();
  });
  on(model, "msg:custom", (message) => open(message.open));
  draw();
  const numbers = Object.values(traits.groups).flat();
  if (!traits.number) open(numbers.find((number) => number === recall("open")) ?? numbers[0]);
});
