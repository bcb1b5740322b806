// An exercise's task, the student's name, and the button that hands the work back.
import { button, div, download, element, show, whenChanged } from "../kit/dom.js";

/** Give the student their work, which is JSON text, as a file. */
export function handBack(work) {
  const name = JSON.parse(work)
    .exercise.student.replace(/[^\p{L}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "");
  download(`${name.slice(0, 60) || "dsd"}-answer.json`, work);
}

export function exerciseBar(store) {
  const task = div("dsd-task");
  const name = element("input", { type: "text", maxlength: 200 });
  const tell = (request) => () => store.ask(request, { student: name.value.trim() });
  const back = button("Hand back", "Download your answer, as one small file for your teacher", tell("hand back"));
  const bar = div("dsd-exercise dsd-callout", task, element("label", {}, "Your name ", name), back);
  name.addEventListener("change", tell("sign"));
  const follow = whenChanged((isSet, words, student) => {
    show(bar, isSet);
    task.textContent = words ?? "";
    if (document.activeElement !== name) name.value = student ?? "";
  });
  const draw = () => follow(Boolean(store.scene.exercise), store.scene.exercise?.task, store.scene.exercise?.student);
  return { element: bar, draw };
}
