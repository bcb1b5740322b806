// The workbench as one file, with no kernel.
import { button, div, element, show, span } from "../kit/dom.js";
import { controls } from "../workbench/controls.js";
import { download, exerciseBar } from "../workbench/exercise.js";
import { guessConditions } from "../workbench/kkt.js";
import { tiles } from "../workbench/tiles.js";
import { title } from "./chart.js";
import { page } from "./frame.js";
import { landscape } from "./landscape.js";
import { Session } from "./session.js";
import { unitCharts } from "./unit.js";

function menu(label, names, onChoice) {
  const made = element(
    "select",
    { "aria-label": label },
    ...names.map((name) => element("option", { value: name }, name)),
  );
  made.addEventListener("change", () => onChoice(made.value));
  return made;
}

function topBar(data, session) {
  const names = data.units.map((unit) => unit.name);
  const units = menu("Unit", names, (name) => session.select(name));
  const step = (by) => session.select(names.at((units.selectedIndex + by) % names.length));
  const picker = div(
    "dsd-tight",
    "Unit ",
    units,
    button("◀", "Previous unit", () => step(-1)),
    button("▶", "Next unit", () => step(1)),
  );
  const status = div("dsd-status");
  return {
    element: div("", div("dsd-top-bar", element("h1", {}, document.title), picker), status),
    draw(isNewScene) {
      if (!isNewScene) return;
      const { unit, fit } = session.store.scene;
      units.value = unit.name;
      status.replaceChildren(
        fit ? data.status : span("dsd-muted", data.welcome),
        " ",
        span("dsd-muted", "The data cannot be edited on this page."),
      );
    },
  };
}

function strip(data, session) {
  const count = session.listed.length;
  const which = count === data.units.length ? "Every unit" : `The ${count} worst of ${data.units.length} units`;
  const heading = div("dsd-heading", span("", title(which), ", with its share of SE"), span("dsd-muted", data.notes));
  const holder = div("dsd-strip dsd-panel-units", heading);
  return {
    element: holder,
    draw: tiles(
      holder,
      session.store,
      () => session.listed,
      (name) => session.select(name),
    ),
  };
}

function kkt(data, store) {
  const [ofGuess, ofFit] = [div("dsd-kkt-guess"), div("dsd-kkt-best")];
  ofFit.innerHTML = data.conditions; // escaped by Python
  ofFit.classList.toggle("dsd-first", store.scene.predictors.length > 1);
  const drawGuess = guessConditions(ofGuess, store);
  return {
    element: div("dsd-kkt", ofGuess, ofFit),
    draw(isNewScene) {
      drawGuess(isNewScene);
      show(ofFit, Boolean(store.scene.fit));
    },
  };
}

function tabs(pages) {
  const buttons = Object.keys(pages).map((name) => button(name, name, () => select(name)));
  function select(chosen) {
    Object.entries(pages).forEach(([name, holder], i) => {
      show(holder, name === chosen);
      buttons[i].classList.toggle("dsd-current", name === chosen);
    });
  }
  return { element: div("dsd-beside", div("dsd-tabs", ...buttons), ...Object.values(pages)), select };
}

export default page((data) => {
  const session = new Session(data);
  const { store } = session;
  const predictorMenu = menu("Predictor", store.scene.predictors, () => session.change({}));
  const chosen = () => predictorMenu.selectedIndex;
  const parts = {
    top: topBar(data, session),
    charts: unitCharts(data, store, chosen, predictorMenu),
    strip: strip(data, session),
    kkt: kkt(data, store),
    landscape: landscape(data, store, chosen),
  };
  const diagnosis = tabs({ "SE landscape": parts.landscape.element, KKT: parts.kkt.element });
  diagnosis.select(store.scene.fit ? "KKT" : "SE landscape");
  const ask = (request) => {
    session.ask(request);
    if (request === "fit") diagnosis.select("KKT");
  };
  const tell = (student, handBack) => {
    session.change({ exercise: { ...store.scene.exercise, student } });
    if (handBack) download(student, session.work());
  };
  const [panel, task] = [div("dsd-panel-controls"), div("")];
  store.subscribe(controls(panel, store, ask, ["refit"]));
  store.subscribe(exerciseBar(task, store, tell));
  Object.values(parts).forEach((part) => store.subscribe(part.draw));
  const [left, right] = [
    div("dsd-left", parts.charts.element, parts.strip.element),
    div("dsd-right", panel, diagnosis.element),
  ];
  return [parts.top.element, task, div("dsd-panels", left, right)];
});
