// An exercise's task, the student's name, and the button that hands the work back.
import { button, div, element, show } from "../kit/dom.js";
import { livePanel } from "./link.js";

/** Give the student their work, which is JSON text, as a file. */
export function download(student, work) {
  const name =
    student
      .replace(/[^\p{L}\p{N}]+/gu, "-")
      .replace(/^-|-$/g, "")
      .slice(0, 60) || "dsd";
  const href = URL.createObjectURL(new Blob([work], { type: "application/json" }));
  element("a", { href, download: `${name}-answer.json` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** `tell(student, handBack)` hears of the name, and of the button. Call the result to redraw. */
export function exerciseBar(holder, store, tell) {
  const task = div("dsd-task");
  const name = element("input", { type: "text", maxlength: 200 });
  const handBack = button("Hand back", "Download your answer, as one small file for your teacher", () =>
    tell(name.value.trim(), true),
  );
  const bar = div("dsd-exercise dsd-callout", task, element("label", {}, "Your name ", name), handBack);
  name.addEventListener("change", () => tell(name.value.trim(), false));
  holder.append(bar);
  return (isNewScene) => {
    const { exercise } = store.scene;
    if (!isNewScene) return;
    show(bar, Boolean(exercise));
    task.textContent = exercise?.task ?? "";
    if (document.activeElement !== name) name.value = exercise?.student ?? "";
  };
}

export default livePanel(({ el, model, store, follow, on }) => {
  let asked = null; // other views of this panel hear the answer too
  follow(
    exerciseBar(el, store, (student, handBack) => {
      if (handBack) asked = student;
      model.send({ student, handBack }, {});
    }),
  );
  on(model, "msg:custom", ({ work }) => {
    if (asked !== null) download(asked, work);
    asked = null;
  });
});
