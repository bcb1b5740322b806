// Puts the screen together, for the app, a notebook and the single-file page alike. workbench.css lays it out.
//
// Each section is a function of the store that gives { element, draw }. `draw()` is called after every change, so it
// should skip whatever has not changed.
import { button, div, setText, show, span } from "../kit/dom.js";
import { Bus } from "../kit/pieces.js";
import { bins } from "./bins.js";
import { controls } from "./controls.js";
import { errorFunction, quantiles } from "./curves.js";
import { predictorEditor, responseEditor } from "./editors.js";
import { exerciseBar } from "./exercise.js";
import { kktPanel } from "./kkt.js";
import { landscape } from "./landscape.js";
import { lowerRow } from "./lower_row.js";
import { threeParts } from "./parts.js";
import { unitPicker } from "./pickers.js";
import { tiles } from "./tiles.js";
import { dataMenu, fileButtons, history, problemSentence, projectorButton } from "./toolbar.js";

/** @import { Store } from "./store.js" */

// The panels that the browser draws, by the names that `show=` and `tab=` take.
const PANELS = {
  parts: { label: "Centre, width and lean", build: threeParts },
  "All units": { label: "All units", build: tiles },
  error: { label: "Error function", build: errorFunction },
  "SE landscape": { label: "SE landscape", build: landscape },
  KKT: { label: "KKT conditions", build: kktPanel },
  Bins: { label: "Bins", build: bins },
};
const FILE_PANELS = ["Open data", "Save"];
const CONTROLS = ["equation", "se", "alpha", "beta", "gamma", "switches", "fit", "hint", "reset"];

function status(/** @type {Store} */ store, { tourLabel, onTour }) {
  const remark = span("");
  const words = span("", "Drag α, β and γ to lower the error, then press Fit. ", remark);
  const line = div("dsd-status dsd-muted", tourLabel ? button(tourLabel, "", onTour, "dsd-link") : "", words);
  const draw = () => {
    const { locked, leftOut, exercise } = store.scene;
    show(line, !exercise); // its task says what to do
    const editing = locked ? "The histograms cannot be edited here." : "Drag a ◆ or a ● to edit a histogram.";
    setText(remark, leftOut || editing);
    remark.classList.toggle("dsd-optional", !leftOut);
  };
  return { element: line, draw };
}

/** Shows why a request was refused. It covers what is below it, so that nothing moves under the pointer. */
function notice(/** @type {Store} */ store) {
  const words = div("dsd-error");
  words.addEventListener("click", () => store.showNotice(""));
  const holder = div("dsd-notice", words);
  holder.setAttribute("role", "alert");
  return { element: holder, draw: () => setText(words, store.notice) };
}

/**
 * Fill `holder` with the named `sections`. On the whole screen, the lower row shows one panel at a time; otherwise all are
 * shown. The kernel draws the `kernelPanels` itself, when `onPanel` asks for one. The `others` are passed on to each
 * section.
 */
export function screen(
  holder,
  /** @type {Store} */ store,
  { sections, isWhole, kernelPanels, signal = undefined, onPanel = null, ...others },
) {
  const has = (name) => sections.includes(name);
  const context = { ...others, has, isWhole, bus: new Bus(store.busName, signal) };
  const drawFunctions = [];
  const add = (build, isWanted = true, more = {}) => {
    if (!isWanted) return null;
    const { element, draw } = build(store, { ...context, ...more });
    if (draw) drawFunctions.push(draw);
    return element;
  };
  const box = (name, ...children) => (children.some(Boolean) ? div(name, ...children.filter(Boolean)) : null);

  const own = Object.entries(PANELS).filter(([name]) => has(name));
  const files = kernelPanels.filter((name) => FILE_PANELS.includes(name));
  const lower = lowerRow(store, context, { own: isWhole ? own : [], kernelPanels, files, onPanel, holder });
  const picker = add(unitPicker, has("unit"));
  const tools = box(
    "dsd-tools",
    has("quantiles") ? null : picker,
    add(dataMenu, has("data")),
    add(fileButtons, files.length, { files, lower }),
    add(has("history") ? history : projectorButton, has("history") || isWhole),
  );
  // With no lower row, the panels are stacked at the bottom, except for two that go among the charts.
  const stackedPanels = isWhole ? [] : own.filter(([name]) => !["parts", "error"].includes(name));
  const boxes = [
    box("dsd-toolbar", add(problemSentence, has("problem")), tools),
    box("dsd-brief", add(exerciseBar, has("exercise")), add(notice), add(status, has("status"))),
    box(
      "dsd-upper",
      add(threeParts, ["parts", "centres", "widths", "leans"].some(has) && !isWhole),
      box("dsd-editors", add(predictorEditor, has("x")), add(responseEditor, has("y"))),
      add(quantiles, has("quantiles"), { picker }),
      add(errorFunction, has("error") && !isWhole),
    ),
    add(controls, CONTROLS.some(has), { openPanel: lower.choose }),
    ...stackedPanels.map(([, { build }]) => box("dsd-panel", add(build))),
    ...lower.elements,
  ];
  holder.append(...boxes.filter(Boolean));
  return {
    open: lower.open,
    draw() {
      drawFunctions.forEach((draw) => draw());
      lower.draw();
      holder.classList.toggle("dsd-fit-is-stale", store.fitIsStale);
    },
  };
}
