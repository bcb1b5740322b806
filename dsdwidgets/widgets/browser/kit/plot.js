// A layer over the plot area of a bqplot figure: the browser's half of `Overlay` in charts/chart.py.
import { Axis } from "./axis.js";
import { div } from "./dom.js";

/** Returns { area, x, y }, which are kept in step with the figure's margins and axes. */
export function plotOf({ el, model, traits, on }) {
  const plot = { area: div("dsd-area"), x: new Axis(), y: new Axis() };
  function follow() {
    const { top, right, bottom, left } = traits.margin;
    plot.area.style.inset = `${top}px ${right}px ${bottom}px ${left}px`;
    plot.x.fix(...traits.x_range);
    plot.y.fix(...traits.y_range);
  }
  el.append(plot.area);
  on(model, "change", follow);
  follow();
  return plot;
}
