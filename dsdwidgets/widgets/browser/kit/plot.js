// A layer over a bqplot figure's plot area, which also gives that figure's marks their data.
import { clamp } from "../maths/model.js";
import { div, setText, show } from "./dom.js";

const FAR = 100; // spans beyond an axis; a dashed line much longer than this can stall the browser

class Axis {
  constructor(scale) {
    this.scale = scale;
  }

  get low() {
    return this.scale.get("min");
  }

  get high() {
    return this.scale.get("max");
  }

  get span() {
    return this.high - this.low;
  }

  /** 0 at the low end, 1 at the high end. */
  share(value) {
    return (value - this.low) / this.span;
  }

  near(values) {
    const [low, high] = [this.low - FAR * this.span, this.high + FAR * this.span];
    return values.map((value) => clamp(value, low, high));
  }
}

/** The plot of an `Overlay` from chart.py: { area, x, y, draw(mark, ...paths), onRescale(listener) }. */
export async function plotOf({ el, shown, find, on }) {
  const figure = await find(shown().figure);
  const marks = {};
  for (const [name, id] of Object.entries(shown().marks)) marks[name] = await find(id);
  const [x, y] = [new Axis(figure.get("scale_x")), new Axis(figure.get("scale_y"))];
  const area = div("dsd-area");
  el.append(area);
  const fit = () => {
    const { top, right, bottom, left } = figure.get("fig_margin");
    area.style.inset = `${top}px ${right}px ${bottom}px ${left}px`;
  };
  on(figure, "change:fig_margin", fit);
  fit();
  return {
    area,
    x,
    y,
    draw(name, ...paths) {
      const rows = paths.some(Boolean) ? paths.map((path) => path ?? { x: [x.low, x.low], y: [NaN, NaN] }) : [];
      // Unlike `set`, this is not sent back to the kernel, which never writes to these marks.
      marks[name].set_state({ x: rows.map((row) => x.near(row.x)), y: rows.map((row) => y.near(row.y)) });
    },
    onRescale(listener) {
      for (const axis of [x, y]) on(axis.scale, "change:min change:max", listener);
    },
  };
}

const ARROWS = { up: "↑", down: "↓", left: "←", right: "→" };

/** An arrow at the plot's edge. Call the result with where the guess is: either coordinate may be undefined. */
export function awayArrow(plot) {
  const arrow = div("dsd-away dsd-hidden");
  plot.area.append(arrow);
  return ({ x, y, text }) => {
    const sides = { up: y > plot.y.high, down: y < plot.y.low, left: x < plot.x.low, right: x > plot.x.high };
    const side = Object.keys(sides).find((name) => sides[name]);
    show(arrow, Boolean(side));
    if (!side) return;
    arrow.dataset.side = side;
    setText(arrow, `${ARROWS[side]} ${text}`);
  };
}
