// Choosing a chart's dot or bar with the arrow keys, where the tour asks for a click.
import { announce, element, onKeys } from "../kit/dom.js";
import { clamp, sum } from "../maths/model.js";
import { partNumbers } from "../maths/parts.js";
import { number } from "../maths/text.js";

/** @import { Store } from "../workbench/store.js" */

/**
 * Each of the `items` is { text, choose() }, and `current()` gives the position of the chosen one, or −1.
 * Returns a function to call when the pointer has chosen another item, so that a screen reader announces it.
 */
function chooseByKeys(chart, name, items, current) {
  const target = element("div", { class: "dsd-by-keys", role: "slider", "aria-label": name });
  const announceCurrent = () => {
    const position = Math.max(current(), 0);
    announce(target, { value: position + 1, low: 1, high: items.length, text: items[position].text });
  };
  onKeys(target, (right, up) => {
    items[clamp(current() + Math.round(right + up), 0, items.length - 1)].choose();
    announceCurrent();
  });
  chart.querySelector(".dsd-area").append(target);
  announceCurrent();
  return announceCurrent;
}

/** The dots of one part's plot, from left to right. */
export function chooseDotsByKeys(chart, /** @type {Store} */ store, units, partIndex) {
  const across = ({ cells: [, x] }) => partNumbers(x)[partIndex];
  const names = [...units].sort((first, second) => across(first) - across(second)).map(({ name }) => name);
  const items = names.map((name) => ({
    text: store.say("unit {name}", { name }),
    choose: () => store.ask("show unit", { name }),
  }));
  const current = () => names.indexOf(store.scene.unit.name);
  store.subscribe(chooseByKeys(chart, store.say("Choose a dot with the arrow keys"), items, current));
}

export function chooseBarsByKeys(chart, bus, /** @type {Store} */ { cells: [{ edges, weights }], say }) {
  let current = -1;
  const items = weights.map((weight, i) => ({
    text: say("from {low} to {high}, weight {weight}", {
      low: number(edges[i]),
      high: number(edges[i + 1]),
      weight: number(weight),
    }),
    choose() {
      current = i;
      bus.emit("level", sum(weights.slice(0, i)) + weight / 2);
    },
  }));
  chooseByKeys(chart, say("Choose a bar with the arrow keys"), items, () => current);
}
