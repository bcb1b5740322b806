// The tour of tour.py: the lessons' card beside a few sections of the screen. It needs no kernel.
import { stepCard } from "../kit/card.js";
import { button, div } from "../kit/dom.js";
import { forgetProgress, freshWork, keepProgress, markAsOpen, recallProgress } from "./progress.js";
import { drawStage } from "./stage.js";

/** How the `measures` miss a step's goal, such as ["total_low"]. These are also keys of the step's words. */
function misses({ goal }, measures) {
  return Object.entries(goal).flatMap(([name, [low, high]]) => {
    if (measures[name] < low) return [`${name}_low`];
    return measures[name] <= high ? [] : [`${name}_high`];
  });
}

/** The explanation while the goal `holds`; otherwise, what `missed` says is wrong. See kit/card.js for the rule. */
function responses(step, { picked }, { holds, missed }, labels) {
  const notes = missed.map((name) => step[name]).filter(Boolean);
  if (!holds) return notes.length ? [{ mark: "plain", opening: labels.not_yet, text: notes.join(" ") }] : [];
  const then = { mark: "plain", opening: "", text: step.then };
  if (picked === null) return [then];
  const [chosen, answer] = [step.choices[picked], step.choices[step.answer]];
  if (chosen === answer) return [{ mark: "right", opening: labels.right, text: answer.reason }, then];
  return [
    { mark: "wrong", opening: labels.wrong, text: chosen.reason },
    { mark: "right", opening: answer.text.replace(/\.?$/, "."), text: answer.reason },
    then,
  ];
}

function choicesOn(step, { picked, isDone }) {
  if (picked === null) return step.choices.map(({ text }) => ({ text, mark: "open" }));
  const judged = picked === step.answer ? "right" : "wrong";
  return [{ text: step.choices[picked].text, mark: isDone ? judged : "predicted" }];
}

/**
 * Fill `root` with the tour, at the step where it was left. The tour calls `leave()` when the user ends it. Returns a
 * function that removes the listeners of the step on view.
 */
function takeTour(root, tour, leave) {
  const { labels, steps } = tour;
  let progress = recallProgress(tour);
  let standing = null; // { holds, missed }: how the screen now stands to the goal of the step on view
  let stepLifetime = new AbortController();
  const [cardElement, stage] = [div("dsd-card"), div("dsd-stage")];
  const card = stepCard(cardElement, labels, {
    open: (index) => (index < steps.length ? open(index) : finish()),
    pick,
    restart: restartStep,
    bringBack,
  });
  const links = [button(labels.leave, "", leave, "dsd-link"), button(labels.restart, "", restartTour, "dsd-link")];
  cardElement.append(div("dsd-tour-links", ...links));
  root.append(div("dsd-step", cardElement, stage));

  function draw() {
    const { index } = progress;
    const [step, work] = [steps[index], progress.work[index]];
    const predicting = step.choices.length > 0 && work.picked === null;
    stage.classList.toggle("dsd-waiting", predicting);
    card.draw({
      index,
      steps: steps.map(({ title }, i) => ({ title, complete: progress.work[i].isDone })),
      title: `${index + 1}/${steps.length}. ${step.title}`,
      text: step.question ? `${step.text}\n\n${step.question}` : step.text,
      choices: choicesOn(step, work),
      predicting,
      task: predicting ? "" : step.task,
      complete: work.isDone,
      holds: standing.holds,
      can_bring_back: Boolean(work.solved),
      responses: responses(step, work, standing, labels),
    });
    keepProgress(tour, progress);
  }

  function open(index) {
    stepLifetime.abort();
    stepLifetime = new AbortController();
    progress.index = index;
    const [step, work] = [steps[index], progress.work[index]];
    function standAt(now) {
      const isNews = JSON.stringify(now) !== JSON.stringify(standing);
      standing = now;
      if (isNews) draw();
    }
    function onAction(measures, controls) {
      const missed = misses(step, measures);
      const holds = missed.length === 0;
      Object.assign(work, controls, holds && { isDone: true, solved: controls });
      standAt({ holds, missed });
      keepProgress(tour, progress);
    }
    // A drag can take the explanation away, but only its end can meet the goal.
    function onDrag(measures) {
      if (standing.holds && misses(step, measures).length) standAt({ holds: false, missed: [] });
    }
    const { signal } = stepLifetime;
    const measures = drawStage(stage, { step, tour, work, signal, onAction, onDrag });
    const missed = work.isDone ? misses(step, measures) : [];
    standing = { holds: work.isDone && missed.length === 0, missed };
    draw();
    card.title.focus({ preventScroll: true });
    card.title.scrollIntoView({ block: "nearest" });
  }

  function pick(text) {
    progress.work[progress.index].picked ??= steps[progress.index].choices.findIndex((each) => each.text === text);
    draw();
  }

  function bringBack() {
    const work = progress.work[progress.index];
    Object.assign(work, work.solved);
    open(progress.index);
  }

  function restartStep() {
    progress.work[progress.index] = freshWork();
    open(progress.index);
  }

  function restartTour() {
    progress = { index: 0, work: steps.map(freshWork) };
    open(0);
  }

  function finish() {
    forgetProgress();
    leave();
  }

  open(progress.index);
  return () => stepLifetime.abort();
}

/** The tour takes the place of the screen in `holder`, until it is left, or `signal` says that the view is gone. */
export function startTour(holder, tour, signal) {
  const [box, root] = [holder.parentElement, div("dsd-tour")];
  const wasWhole = box.classList.contains("dsd-whole");
  function setOpen(isOpen) {
    box.classList.toggle("dsd-whole", wasWhole && !isOpen);
    holder.classList.toggle("dsd-touring", isOpen);
    markAsOpen(isOpen);
  }
  root.lang = tour.language;
  holder.append(root);
  setOpen(true);
  function close() {
    signal?.removeEventListener("abort", close);
    endStep();
    root.remove();
    setOpen(false);
  }
  const endStep = takeTour(root, tour, () => {
    close();
    holder.querySelector(".dsd-status button").focus();
  });
  signal?.addEventListener("abort", close);
}
