// The top of the screen: the problem as a sentence, the data and their files, and Undo.
import { button, div, element, setText, span, whenChanged } from "../kit/dom.js";
import { outermostView } from "../kit/host.js";
import { checkbox, menu, popUp } from "../kit/menus.js";
import { shorten } from "../maths/text.js";

/** @import { Scene } from "./messages.js" */
/** @import { Store } from "./store.js" */

function listed(names) {
  if (names.length > 4) return `${names.length} predictors`;
  const short = names.map((name) => shorten(name, Math.floor(44 / Math.max(names.length, 2))));
  return short.length > 1 ? `${short.slice(0, -1).join(", ")} and ${short.at(-1)}` : short[0];
}

export function problemSentence(/** @type {Store} */ store) {
  const response = menu("Response", (name) => store.ask("respond with", { name }));
  const predictors = popUp("", "Predictors");
  predictors.opener.classList.add("dsd-choice-button");
  const [sentence, ending] = [div("dsd-problem"), span("dsd-optional")];
  let switches = [];
  const build = whenChanged((json) => {
    const [isFixed, chosen, candidates, words] = JSON.parse(json);
    switches = candidates.map((name) => ({ name, ...checkbox(name, (on) => store.ask("predict from", { name, on })) }));
    predictors.panel.replaceChildren(...switches.map((each) => each.element));
    const y = isFixed ? element("b", {}, chosen) : response.element;
    const x = isFixed ? element("b", {}, words) : predictors.element;
    sentence.replaceChildren(span("", "Predict each unit’s ", y, " histogram"), " ", span("", "from its ", x, ending));
  });
  // Update the controls only when the scene or the notice changes, so that they keep the user's choice until Python
  // confirms or refuses it.
  const follow = whenChanged((/** @type {Scene} */ scene) => {
    const words = listed(scene.predictors);
    const candidates = scene.variables.filter((name) => name !== scene.response);
    const isFixed = scene.locked || Boolean(scene.variablesAreFixed);
    build(JSON.stringify([isFixed, scene.response, candidates, isFixed && words]));
    response.offer(scene.variables, scene.response);
    switches.forEach(({ name, box }) => (box.checked = scene.predictors.includes(name)));
    setText(predictors.opener, words);
    predictors.opener.setAttribute("aria-label", `Predictors: ${words}`);
    setText(ending, scene.predictors.length > 1 ? " histograms." : " histogram.");
  });
  return { element: sentence, draw: () => follow(store.scene, store.notice) };
}

export function dataMenu(/** @type {Store} */ store) {
  const chooser = menu("Data", (name) => store.ask("open", { name }));
  const follow = whenChanged((/** @type {Scene} */ { dataSets, dataSet }) => chooser.offer(dataSets, dataSet));
  return { element: chooser.element, draw: () => follow(store.scene, store.notice) };
}

export function fileButtons(_, { files, lower }) {
  const buttons = files.map((name) => button(name, "", () => lower.toggle(name)));
  const follow = whenChanged((current) =>
    buttons.forEach((each, i) => each.setAttribute("aria-pressed", files[i] === current)),
  );
  return { element: div("dsd-file-buttons", ...buttons), draw: () => follow(lower.current) };
}

/** Undo, and a menu of what is seldom needed. */
export function history(/** @type {Store} */ store, { onProjector }) {
  const asking = (label, tip) => button(label, tip, () => store.ask(label.toLowerCase()));
  const undo = asking("Undo", "Take back the last change of the data");
  const [redo, reset] = [asking("Redo", ""), asking("Reset data", "Go back to the data as they were opened")];
  const more = popUp("⋯", "More", redo, reset, projectorButton(store, { onProjector }).element);
  const draw = () => {
    undo.disabled = !store.scene.canUndo && !store.isEdited;
    redo.disabled = !store.scene.canRedo;
  };
  return { element: div("dsd-history", undo, more.element), draw };
}

export function projectorButton(_, { onProjector }) {
  const made = button("Projector", "Large type and thick lines", () =>
    onProjector(outermostView(made).classList.toggle("dsd-projector")),
  );
  return { element: made };
}
