// The panel "All units": a small chart of each unit's observed and predicted curves, with its share of SE.
import { button, div, element, percent, setText, show, span, svgElement, whenChanged } from "../kit/dom.js";
import { figureMenu } from "../kit/figure.js";
import { mean, meanSquare, UnitCurves } from "../maths/curves.js";
import { clamp, spread, squaredError } from "../maths/model.js";
import { between, graph, pathData } from "../maths/shapes.js";
import { distinctLabels, number } from "../maths/text.js";
import { whoseSe } from "./curves.js";

/** @import { Store } from "./store.js" */

const MAX_POINTS = 120; // more would not show at this size

function thinned(path) {
  if (!path || path.x.length <= MAX_POINTS) return path;
  const stride = Math.ceil(path.x.length / MAX_POINTS);
  const kept = (_, i) => i % stride === 0 || i === path.x.length - 1;
  return { x: path.x.filter(kept), y: path.y.filter(kept) };
}

/** About how many letters of a name a tile has room for. */
function lettersThatFit(grid, columns) {
  const em = parseFloat(getComputedStyle(grid).fontSize);
  return Math.max(Math.floor(grid.clientWidth / columns / (0.58 * em)) - 1 || 12, 6);
}

function newTile(/** @type {Store} */ store, { name, cells }, label, ySpan) {
  const { scene, sums } = store;
  const unit = new UnitCurves(sums, name === scene.unit.name ? store.cells : cells);
  const anchor = unit.observed ?? unit.predicted(scene.optimum);
  const middle = anchor ? (anchor.start[0] + anchor.end.at(-1)) / 2 : 0;
  const up = (value) => clamp(50 - (100 * (value - middle)) / ySpan, -1000, 1000);
  const data = (path) => pathData(path, (t) => 100 * t, up);
  const stroke = (kind, path) =>
    svgElement("path", { class: kind, d: data(path), "vector-effect": "non-scaling-stroke" });
  const observed = thinned(graph(unit.observed));
  const [gap, line] = [stroke("dsd-area-guess"), stroke("dsd-pen-guess")];
  const best = stroke("dsd-pen-best", thinned(graph(unit.predicted(scene.fit))));
  const box = { viewBox: "0 0 100 100", preserveAspectRatio: "none" };
  const drawing = svgElement("svg", box, gap, stroke("dsd-pen-observed", observed), line, best);
  const [share, fill] = [span("dsd-tile-share"), div("dsd-fill-guess")];
  const attributes = {
    type: "button",
    class: "dsd-tile",
    title: `Show unit ${name}`,
    "aria-pressed": name === scene.unit.name,
  };
  const tile = element("button", attributes, drawing, span("dsd-tile-name", label), share, fill);
  tile.addEventListener("click", () => store.ask("show unit", { name }));

  /** The gap and the share are those of the `described` coefficients, whose SE is `total`. */
  function draw(guess, described, total) {
    const [predicted, error] = [unit.predicted(described), unit.error(described)];
    const path = thinned(graph(predicted));
    gap.setAttribute("d", data(between(observed, path)));
    line.setAttribute("d", data(described === guess ? path : thinned(graph(unit.predicted(guess)))));
    const own = error && meanSquare(error);
    const fraction = own && total ? Math.min(own / total, 1) : 0;
    const level = predicted ? up(mean(predicted)) : 50;
    let arrow = ""; // shown if the prediction is off the tile
    if (level < 0) arrow = "↑ ";
    else if (level > 100) arrow = "↓ ";
    setText(share, error ? `${arrow}${(100 * fraction).toFixed(fraction < 0.01 ? 1 : 0)}%` : "not fitted");
    share.title = error ? `SE ${number(own, 3)}` : "";
    fill.style.width = percent(fraction);
  }
  return { element: tile, draw };
}

/** Python lists the units, once it is asked: all of a small table's, or a page of a large one's, the worst first. */
export function tiles(/** @type {Store} */ store, { isWhole }) {
  const [grid, words, whose, notes] = [div("dsd-tiles"), span(""), span(""), span("dsd-muted")];
  const pageButton = (label, name, pages) =>
    button(label, name, () => store.ask("list units", { page: store.confirmed.listed.page + pages }), "dsd-small");
  const [back, forward] = [pageButton("◀", "Worse units", -1), pageButton("▶", "Better units", 1)];
  const caption = div("dsd-caption dsd-units-caption", back, forward, words, whose, ". ", notes);
  const holder = div(
    "dsd-chart dsd-units",
    ...(isWhole ? [] : [caption]),
    grid,
    figureMenu(() => "all-units"),
  );
  let drawn = [];

  const build = whenChanged((listed, sums) => {
    const focused = drawn.findIndex((tile) => tile.element === document.activeElement);
    const { units, first, page, count } = listed;
    // All tiles have one scale, so that their errors can be compared. Each is centred on its own data.
    const ranges = units.map(({ cells: [y] }) => (y ? y.edges.at(-1) - y.edges[0] : 0));
    const ySpan = Math.max(1.4 * Math.max(...ranges), 2.5 * spread(sums)) || 1;
    const columns = Math.max(Math.ceil(Math.sqrt(2.4 * units.length)), 4);
    const names = units.map(({ name }) => name);
    const labels = distinctLabels(names, lettersThatFit(grid, columns));
    drawn = units.map((unit, i) => newTile(store, unit, labels[i], ySpan));
    grid.replaceChildren(...drawn.map((tile) => tile.element));
    grid.style.setProperty("--dsd-tiles", columns);
    drawn[focused]?.element.focus({ preventScroll: true });
    const isPaged = count > units.length;
    [back, forward].forEach((each) => show(each, isPaged));
    [back.disabled, forward.disabled] = [page === 0, first + units.length >= count];
    const which = `Units ${first + 1} to ${first + units.length} of ${count.toLocaleString("en")}, the worst first,`;
    setText(words, `${isPaged ? which : "Every unit,"} with its share of `);
    setText(notes, store.scene.notes);
    notes.title = store.scene.notes;
  });

  let hasAsked = false;
  function draw() {
    const { listed } = store.confirmed;
    if (listed?.problem === store.scene.problem) {
      build(listed, store.sums);
      const total = squaredError(store.sums, store.described);
      drawn.forEach((tile) => tile.draw(store.guess, store.described, total));
      holder.classList.toggle("dsd-of-fit", store.describesFit);
      setText(whose, whoseSe(store));
    } else if (!listed && !hasAsked) {
      hasAsked = true;
      store.ask("list units", { page: 0 });
    }
  }
  return { element: holder, caption, draw };
}
