// The card of lesson.py: one step's words, its question or task, the responses, and the way to other steps.
import { button, div, element, paragraphs, setText, show, span } from "../kit/dom.js";
import { gadget } from "../kit/gadget.js";

const SIGNS = { open: "", predicted: "●", right: "✓", wrong: "✗", plain: "" };

function choiceButton({ text, mark }, pick) {
  const made = button(span("dsd-sign", SIGNS[mark]), "", () => pick(text), `dsd-choice dsd-is-${mark}`);
  made.append(div("", ...paragraphs(text)));
  made.dataset.key = `choice ${text}`;
  return made;
}

function stepButton({ title, complete }, index, isCurrent, open) {
  const name = `Step ${index + 1}: ${title}${complete ? " (done)" : ""}`;
  const made = button(complete ? "✓" : String(index + 1), name, () => open(index), complete ? "dsd-is-right" : "");
  made.setAttribute("aria-label", name);
  if (isCurrent) made.setAttribute("aria-current", "step");
  made.dataset.key = `step ${index}`;
  return made;
}

function taskBox({ task, complete }) {
  const lines = paragraphs(task);
  lines[0].prepend(element("b", {}, complete ? "✓ Done: " : "Try it: "));
  return div(`dsd-to-do ${complete ? "dsd-is-right" : ""}`, ...lines);
}

function response({ mark, opening, text }) {
  const lines = paragraphs(text);
  if (opening) lines[0].prepend(element("b", { class: `dsd-is-${mark}` }, `${SIGNS[mark]} ${opening} `));
  return div("dsd-response", ...lines);
}

/** A lesson that opens partly below the fold comes up by itself. One that is out of sight stays there. */
function revealOnArrival(card) {
  const observer = new ResizeObserver(() => {
    const { top, height } = card.getBoundingClientRect();
    if (!height) return;
    observer.disconnect();
    if (top > 0 && top < window.innerHeight) card.scrollIntoView({ block: "nearest" });
  });
  observer.observe(card);
}

export default gadget(({ el, model, traits, on }) => {
  const send = (message) => model.send({ ...message, step: traits.index }, {});
  const open = (index) => send({ open: index });
  const [steps, choices, outcome] = [div("dsd-steps"), div("dsd-choices"), div("dsd-outcome")];
  const [title, text] = [
    element("div", { class: "dsd-step-title", role: "heading", "aria-level": 3, tabindex: -1 }),
    div(""),
  ];
  const words = div("dsd-step-words", title, text, choices, outcome);
  const back = button("Back", "", () => open(traits.index - 1));
  const restart = button("Restart step", "Take this step again from its start", () => send({ restart: true }));
  const next = button("", "", () => open(traits.index + 1), "dsd-next");
  const ending = span("dsd-ending dsd-is-right");
  const onward = button("", "", () => send({ onward: true }), "dsd-onward");
  outcome.setAttribute("aria-live", "polite");
  el.append(steps, words, onward, div("dsd-moves", back, restart, next, ending));

  let drawnIndex = null;
  function draw() {
    const focused = el.contains(document.activeElement) ? document.activeElement : null;
    steps.replaceChildren(...traits.steps.map((step, index) => stepButton(step, index, index === traits.index, open)));
    setText(title, traits.title);
    text.replaceChildren(...paragraphs(traits.text));
    choices.replaceChildren(
      ...traits.choices.map((choice) => choiceButton(choice, (picked) => send({ choice: picked }))),
    );
    if (traits.predicting) choices.append(div("dsd-muted", "Predict first. Then the controls appear."));
    outcome.replaceChildren(...(traits.task ? [taskBox(traits)] : []), ...traits.responses.map(response));

    const isLast = traits.index === traits.steps.length - 1;
    const left = traits.steps.filter((step) => !step.complete).length;
    back.disabled = traits.index === 0;
    setText(next, traits.complete ? "Next" : "Skip");
    next.classList.toggle("dsd-primary", traits.complete);
    show(next, !isLast);
    setText(onward, traits.onward);
    onward.classList.toggle("dsd-primary", traits.complete);
    show(onward, isLast && Boolean(traits.onward));
    show(ending, isLast && traits.complete);
    setText(ending, left ? `${left} still to do` : "✓ All done");

    const isNewStep = drawnIndex !== null && drawnIndex !== traits.index;
    drawnIndex = traits.index;
    words.scrollTop = isNewStep || !traits.responses.length ? 0 : words.scrollHeight;
    if (isNewStep) (el.offsetHeight ? el : steps).scrollIntoView({ block: "nearest" }); // on a phone, `el` has no box
    if (!focused) return;
    // The keyboard's place survives the redraw, and a new step is read from its title.
    const same = [...el.querySelectorAll("[data-key]")].find((node) => node.dataset.key === focused.dataset.key);
    (isNewStep ? title : (same ?? focused)).focus({ preventScroll: true });
  }
  on(model, "change", draw);
  draw();
  revealOnArrival(el);
});
