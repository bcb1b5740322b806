// An exercise's task, the student's name and best SE, and the button that hands the work back.
import { button, div, download, element, setText, show, span, whenChanged } from "../kit/dom.js";
import { number } from "../maths/text.js";

/** @import { Store } from "./store.js" */

/** Give the student their work, which is JSON text, as a file, and say so. */
export function handBack(/** @type {Store} */ store, work) {
  const { student } = JSON.parse(work).exercise;
  const name = student.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
  const file = `${name.slice(0, 60) || "dsd"}-answer.json`;
  download(file, work);
  store.handedBack = { file, work: fingerprint(store, student) };
  store.update();
}

/** Text that changes whenever the student's answer does. */
const fingerprint = (/** @type {Store} */ { scene, guess, sums }, student = scene.exercise.student) =>
  JSON.stringify([student, guess, sums]);

function receipt(/** @type {Store} */ store) {
  if (!store.handedBack) return "";
  if (store.handedBack.work !== fingerprint(store)) return "Your work has changed since you handed it back.";
  return `✓ Your answer is in your downloads, as ${store.handedBack.file}. Send that file to your teacher.`;
}

export function exerciseBar(/** @type {Store} */ store) {
  const [task, best, receiptText] = [span(""), span("dsd-best-so-far dsd-muted"), element("b", { role: "status" })];
  const name = element("input", { type: "text", maxlength: 200, size: 14 });
  const askWithName = (request) => () => store.ask(request, { student: name.value.trim() });
  const back = button(
    "Hand back",
    "Download your answer, as one small file for your teacher",
    askWithName("hand back"),
  );
  const signing = div("dsd-buttons", element("label", {}, "Your name ", name), back);
  const bar = div("dsd-exercise dsd-callout", div("dsd-task", task, best), signing, receiptText);
  name.addEventListener("change", askWithName("sign"));
  const followName = whenChanged((student) => {
    const isBeingTyped = document.activeElement === name;
    if (!isBeingTyped) name.value = student;
  });
  function draw() {
    const { exercise } = store.scene;
    show(bar, Boolean(exercise));
    if (!exercise) return;
    setText(task, exercise.task);
    followName(exercise.student);
    if (store.isDragging) return; // new text could change this bar's height, and move the charts under the pointer
    setText(best, exercise.best === null ? "" : ` Your best SE before Fit: ${number(exercise.best)}`);
    setText(receiptText, receipt(store));
    show(receiptText, Boolean(receiptText.textContent));
  }
  return { element: bar, draw };
}
