// The card of the lessons and of the tour: one step's text, its question or task, and buttons to other steps.
//
// A step that has once been done stays `complete`, which is progress. Its explanation describes the picture, so it is
// given only while the step's goal `holds` on the screen. If that ends, the card says so and offers the way back.
import { button, div, element, paragraphs, setText, show, span } from "./dom.js";

const SIGNS = { open: "", predicted: "●", right: "✓", wrong: "✗", plain: "" };

const hasChanged = ({ complete, holds }) => complete && !holds;

function choiceButton({ text, mark }, pick) {
  const made = button(span("dsd-sign", SIGNS[mark]), "", () => pick(text), `dsd-choice dsd-is-${mark}`);
  made.append(div("", ...paragraphs(text)));
  made.dataset.key = `choice ${text}`;
  return made;
}

function stepButton({ title, complete }, index, isCurrent, labels, open) {
  const name = `${labels.step} ${index + 1}: ${title}${complete ? ` (${labels.step_done})` : ""}`;
  const made = button(complete ? "✓" : String(index + 1), name, () => open(index), complete ? "dsd-is-right" : "");
  made.setAttribute("aria-label", name);
  if (isCurrent) made.setAttribute("aria-current", "step");
  made.dataset.key = `step ${index}`;
  return made;
}

function taskBox({ task, holds }, labels) {
  const lines = paragraphs(task);
  lines[0].prepend(element("b", {}, holds ? `✓ ${labels.done} ` : `${labels.task} `));
  return div(`dsd-to-do ${holds ? "dsd-is-right" : ""}`, ...lines);
}

function response({ mark, opening, text }) {
  const lines = paragraphs(text);
  if (opening) lines[0].prepend(element("b", { class: `dsd-is-${mark}` }, `${SIGNS[mark]} ${opening} `));
  return div("dsd-response", ...lines);
}

/**
 * Fill `card`, and return `draw(shown)`. `shown` has the traits of `_Card` in lesson.py. The `labels` are named as
 * in tour.toml. The last step has a Next button only if there is a label `finish` for it.
 */
export function stepCard(card, labels, { open, pick, restart, bringBack }) {
  const [steps, choices, outcome] = [div("dsd-steps"), div("dsd-choices"), div("dsd-outcome")];
  const title = element("div", { class: "dsd-step-title", role: "heading", "aria-level": 3, tabindex: -1 });
  const text = div("");
  const words = div("dsd-step-words", title, text, choices, outcome);
  let drawn = null;
  const back = button(labels.back, "", () => open(drawn.index - 1));
  const next = button("", "", () => open(drawn.index + 1), "dsd-next");
  const moves = div("dsd-moves", back, button(labels.restart_step, "", restart), next);
  const wayBack = button(labels.bring_back, "", () => {
    title.focus({ preventScroll: true }); // the button is about to go
    bringBack();
  });
  const changed = div("dsd-changed", ...paragraphs(labels.changed), wayBack);
  outcome.setAttribute("aria-live", "polite");
  card.append(steps, words, moves);

  function fill(shown) {
    steps.replaceChildren(
      ...shown.steps.map((step, index) => stepButton(step, index, index === shown.index, labels, open)),
    );
    setText(title, shown.title);
    text.replaceChildren(...paragraphs(shown.text));
    choices.replaceChildren(...shown.choices.map((choice) => choiceButton(choice, pick)));
    if (shown.predicting) choices.append(div("dsd-muted", labels.predict));
    outcome.replaceChildren(...(shown.task ? [taskBox(shown, labels)] : []), ...shown.responses.map(response));
    if (hasChanged(shown)) outcome.append(changed);
    show(wayBack, shown.can_bring_back);

    const isLast = shown.index === shown.steps.length - 1;
    back.disabled = shown.index === 0;
    show(next, !isLast || Boolean(labels.finish));
    if (isLast && labels.finish) setText(next, labels.finish);
    else setText(next, shown.complete ? labels.next : labels.skip);
    next.classList.toggle("dsd-primary", shown.complete);
  }

  /** Bring what is new into sight. On a phone the card has no box of its own, so the page must scroll. */
  function scroll(before, isNewStep) {
    words.scrollTop = isNewStep || !drawn.hasResponses ? 0 : words.scrollHeight;
    const hasOwnBox = card.offsetHeight > 0;
    if (isNewStep) {
      const start = hasOwnBox ? card : title;
      start.scrollIntoView({ block: "nearest" });
      return;
    }
    const isHidden = title.offsetHeight === 0;
    const mayBeDragging = before?.holds && !drawn.holds;
    if (!before || hasOwnBox || isHidden || mayBeDragging) return;
    if (drawn.holds && !before.holds) moves.scrollIntoView({ block: "nearest", behavior: "smooth" });
    else if (drawn.outcome !== before.outcome) outcome.scrollIntoView({ block: "nearest", behavior: "smooth" });
  }

  function draw(shown) {
    const focused = card.contains(document.activeElement) ? document.activeElement : null;
    const before = drawn;
    const { index, holds, responses } = shown;
    const isNewStep = before !== null && before.index !== index;
    // An explanation can go during a drag. If a phone's page grew shorter then, the picture would move under the finger.
    const keepsHeight = !isNewStep && hasChanged(shown) && card.offsetHeight === 0;
    outcome.style.minHeight = keepsHeight ? `${outcome.offsetHeight}px` : "";
    fill(shown);
    drawn = { index, holds, hasResponses: responses.length > 0 || hasChanged(shown), outcome: outcome.textContent };
    scroll(before, isNewStep);
    if (!focused) return;
    // The redraw replaced the buttons, so give the focus to the new copy of the one that had it. On a new step, give it
    // to the title, so that a screen reader starts there.
    const same = [...card.querySelectorAll("[data-key]")].find(
      (node) => node.dataset.key === focused.getAttribute("data-key"),
    );
    const toFocus = isNewStep ? title : (same ?? focused);
    toFocus.focus({ preventScroll: true });
  }
  return { draw, title, moves };
}
