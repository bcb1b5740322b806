// The browser's half of lesson.py: the card, and the button that leads on from a lesson's last step.
import { stepCard } from "../kit/card.js";
import { button, setText, show, span } from "../kit/dom.js";
import { scriptWidget } from "../kit/script_widget.js";

const LABELS = {
  step: "Step",
  step_done: "done",
  back: "Back",
  restart_step: "Restart step",
  next: "Next",
  skip: "Skip",
  predict: "Predict first. Then the controls appear.",
  task: "Try it:",
  done: "Done:",
  changed: "You did this step, but the picture has changed since. Do the task again to bring it back.",
  bring_back: "Bring it back for me",
};

/** Scroll a lesson into full view if it opens partly in the window. Leave one that opens wholly outside it. */
function revealOnArrival(card) {
  const observer = new ResizeObserver(() => {
    const { top, height } = card.getBoundingClientRect();
    if (!height) return;
    observer.disconnect();
    if (top > 0 && top < window.innerHeight) card.scrollIntoView({ block: "nearest" });
  });
  observer.observe(card);
}

export default scriptWidget(({ el, model, traits, on }) => {
  const send = (message) => model.send({ ...message, step: traits.index }, {});
  const card = stepCard(el, LABELS, {
    open: (index) => send({ open: index }),
    pick: (choice) => send({ choice }),
    restart: () => send({ restart: true }),
    bringBack: () => send({ bring_back: true }),
  });
  const ending = span("dsd-ending dsd-is-right");
  const onward = button("", "", () => send({ onward: true }), "dsd-onward");
  card.moves.before(onward);
  card.moves.append(ending);

  function draw() {
    const isLast = traits.index === traits.steps.length - 1;
    const left = traits.steps.filter((step) => !step.complete).length;
    setText(onward, traits.onward);
    onward.classList.toggle("dsd-primary", traits.complete);
    show(onward, isLast && Boolean(traits.onward));
    show(ending, isLast && traits.complete);
    setText(ending, left ? `${left} still to do` : "✓ All done");
    card.draw(traits);
  }
  on(model, "change", draw);
  draw();
  revealOnArrival(el);
});
