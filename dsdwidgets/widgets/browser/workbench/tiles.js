// Units in small: observed against predicted, with each one's share of the squared error.
import { div, element, percent, setText, span, svgElement } from "../kit/dom.js";
import { mean, meanSquare, UnitCurves } from "../maths/curves.js";
import { clamp, spread } from "../maths/model.js";
import { between, graph, pathData } from "../maths/shapes.js";
import { number } from "../maths/text.js";
import { livePanel } from "./link.js";

const MOST_POINTS = 120; // more would not show at this size

function thinned(path) {
  if (!path || path.x.length <= MOST_POINTS) return path;
  const stride = Math.ceil(path.x.length / MOST_POINTS);
  const kept = (_, i) => i % stride === 0 || i === path.x.length - 1;
  return { x: path.x.filter(kept), y: path.y.filter(kept) };
}

function newTile(scene, { name, cells }, tall, select) {
  const unit = new UnitCurves(scene.sums, cells);
  const anchor = unit.observed ?? unit.predicted(scene.optimum);
  const middle = anchor ? (anchor.start[0] + anchor.end.at(-1)) / 2 : 0;
  const up = (value) => clamp(50 - (100 * (value - middle)) / tall, -1000, 1000);
  const data = (path) => pathData(path, (t) => 100 * t, up);
  const stroke = (kind, path) =>
    svgElement("path", { class: kind, d: data(path), "vector-effect": "non-scaling-stroke" });
  const observed = thinned(graph(unit.observed));
  const [gap, line] = [stroke("dsd-gap"), stroke("dsd-line-guess")];
  const best = stroke(
    `dsd-line-best ${scene.fit?.stale ? "dsd-stale" : ""}`,
    thinned(graph(unit.predicted(scene.fit))),
  );
  const box = { viewBox: "0 0 100 100", preserveAspectRatio: "none" };
  const drawing = svgElement("svg", box, gap, stroke("dsd-line-observed", observed), line, best);
  const [share, se, fill] = [span("dsd-tile-share"), span("dsd-tile-se"), div("dsd-fill-guess")];
  const attributes = {
    type: "button",
    class: "dsd-tile",
    title: `Show unit ${name}`,
    "aria-pressed": name === scene.unit.name,
  };
  const tile = element("button", attributes, drawing, span("dsd-tile-name", name), se, share, fill);
  tile.addEventListener("click", () => select(name));

  function draw(guess, total) {
    const [predicted, error] = [unit.predicted(guess), unit.error(guess)];
    const path = thinned(graph(predicted));
    gap.setAttribute("d", data(between(observed, path)));
    line.setAttribute("d", data(path));
    const own = error && meanSquare(error);
    const part = own && total ? Math.min(own / total, 1) : 0;
    const level = predicted ? up(mean(predicted)) : 50;
    const arrow = level < 0 ? "↑ " : level > 100 ? "↓ " : "";
    setText(share, error ? `${arrow}${(100 * part).toFixed(part < 0.01 ? 1 : 0)}%` : "not fitted");
    setText(se, error ? `SE ${number(own, 3)}` : "");
    fill.style.width = percent(part);
  }
  return { element: tile, draw };
}

/** `units()` gives the { name, cells } to draw. Call the result to redraw. */
export function tiles(holder, store, units, select) {
  const grid = div("dsd-tiles");
  let drawn = [];
  holder.append(grid);
  return (everything) => {
    const { scene } = store;
    if (everything) {
      const focused = drawn.findIndex((tile) => tile.element === document.activeElement);
      // The units of new data may still be on their way.
      const fitting = units().filter(({ cells }) => cells.length === scene.unit.cells.length);
      // One scale serves all, so that gaps compare; each tile is centred on its own data.
      const ranges = fitting.map(({ cells: [y] }) => (y ? y.edges.at(-1) - y.edges[0] : 0));
      const tall = Math.max(1.4 * Math.max(...ranges), 2.5 * spread(scene.sums)) || 1;
      drawn = fitting.map((unit) => newTile(scene, unit, tall, select));
      grid.replaceChildren(...drawn.map((tile) => tile.element));
      grid.style.setProperty(
        "--dsd-tiles",
        drawn.length > 14 ? Math.ceil(drawn.length / 2) : Math.max(drawn.length, 6),
      );
      grid.classList.toggle("dsd-crowded", drawn.length > 14);
      drawn[focused]?.element.focus({ preventScroll: true });
    }
    drawn.forEach((tile) => tile.draw(store.guess, store.se));
  };
}

export default livePanel(({ el, model, shown, store, follow, on }) => {
  const draw = tiles(
    el,
    store,
    () => shown().units,
    (unit) => model.send({ unit }, {}),
  );
  follow(draw);
  on(model, "change:shown", () => draw(true));
});
