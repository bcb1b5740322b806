// What dragging a handle does to a histogram, { edges, weights }.
import { clamp, sum } from "./model.js";
import { roundToShare } from "./text.js";

/** Move an edge as far towards `position` as its neighbours allow. Weights stay. */
export function withEdge({ edges, weights }, index, position) {
  // Of edges that coincide, only the outermost is free to go this way.
  const free = position > edges[index] ? edges.lastIndexOf(edges[index]) : edges.indexOf(edges[index]);
  const moved = [...edges];
  moved[free] = clamp(position, edges[free - 1] ?? -Infinity, edges[free + 1] ?? Infinity);
  return { edges: moved, weights };
}

/** Give a bin about this weight. The others keep their proportions, or share equally if all were empty. */
export function withWeight({ edges, weights }, index, wanted) {
  if (weights.length === 1) return { edges, weights };
  // Stopping short of 1 keeps the others' proportions for the next drag.
  const weight = roundToShare(clamp(wanted, 0, 0.99), 1 / weights.length);
  const rest = sum(weights.filter((_, i) => i !== index));
  const share = (other) => (rest > 0 ? other / rest : 1 / (weights.length - 1));
  return { edges, weights: weights.map((other, i) => (i === index ? weight : share(other) * (1 - weight))) };
}
