// The edits of a histogram, { edges, weights }. One that cannot be made throws a RangeError that says why.
import { clamp, sum } from "./model.js";
import { roundToShare } from "./text.js";

const spliced = (values, index, count, ...added) => [
  ...values.slice(0, index),
  ...added,
  ...values.slice(index + count),
];
const without = (values, index) => spliced(values, index, 1);

/** Move an edge as far towards `position` as its neighbours allow. Weights stay. */
export function withEdge({ edges, weights }, index, position) {
  // Of edges that coincide, only the outermost is free to go this way.
  const free = position > edges[index] ? edges.lastIndexOf(edges[index]) : edges.indexOf(edges[index]);
  const moved = [...edges];
  moved[free] = clamp(position, edges[free - 1] ?? -Infinity, edges[free + 1] ?? Infinity);
  return { edges: moved, weights };
}

/** Give a bin about this weight, as a drag does. */
export function withWeight(histogram, index, wanted) {
  const bins = histogram.weights.length;
  // A weight of 1 would empty the other bins, and a later drag could not restore their proportions. So stop at 0.99.
  return bins === 1 ? histogram : setWeight(histogram, index, roundToShare(clamp(wanted, 0, 0.99), 1 / bins));
}

/** Give a bin exactly this weight. The others keep their proportions, or share equally if all were empty. */
export function setWeight({ edges, weights }, index, weight) {
  if (weight < 0 || weight > 1) throw new RangeError(`A weight lies between 0 and 1, so it cannot be ${weight}.`);
  if (weights.length === 1 && weight !== 1) throw new RangeError("The only bin has all the weight. Split it first.");
  const rest = sum(without(weights, index));
  const share = (other) => (rest > 0 ? other / rest : 1 / (weights.length - 1));
  return { edges, weights: weights.map((other, i) => (i === index ? weight : share(other) * (1 - weight))) };
}

/** Put an edge at exactly `position`. */
export function setEdge({ edges, weights }, index, position) {
  const [below, above] = [edges[index - 1] ?? -Infinity, edges[index + 1] ?? Infinity];
  if (position < below || position > above) {
    const beyond = `${position} is beyond ${position < below ? below : above}`;
    throw new RangeError(`An edge cannot pass its neighbour: ${beyond}. Move the neighbour first.`);
  }
  return { edges: spliced(edges, index, 1, position), weights };
}

/** Cut a bin in two halves, which leaves the distribution as it was. */
function split({ edges, weights }, index) {
  const [low, high, half] = [edges[index], edges[index + 1], weights[index] / 2];
  if (low === high) throw new RangeError(`Bin ${index + 1} is a single point, so it cannot be split. Widen it first.`);
  return { edges: spliced(edges, index + 1, 0, (low + high) / 2), weights: spliced(weights, index, 1, half, half) };
}

/** Join a bin to the next one. The last bin joins the one before. */
function merge({ edges, weights }, index) {
  if (weights.length === 1) throw new RangeError("There is only one bin, so there is nothing to merge it with.");
  const first = Math.min(index, weights.length - 2);
  return { edges: without(edges, first + 1), weights: spliced(weights, first, 2, weights[first] + weights[first + 1]) };
}

/** Remove a bin; the others rescale. An inner bin leaves a gap. */
function remove({ edges, weights }, index) {
  const [name, rest] = [`Bin ${index + 1}`, sum(without(weights, index))];
  if (rest === 0) throw new RangeError(`${name} has all the weight, so it cannot be deleted.`);
  const rescaled = weights.map((weight, i) => (i === index ? 0 : weight / rest));
  const leavesGap = index > 0 && index < weights.length - 1 && edges[index] < edges[index + 1];
  if (!leavesGap) return { edges: without(edges, index === 0 ? 0 : index + 1), weights: without(rescaled, index) };
  if (weights[index] === 0) throw new RangeError(`${name} is already a gap. Merge it with a neighbour to close it.`);
  return { edges, weights: rescaled };
}

export const BIN_ACTIONS = {
  Split: { edit: split, tip: "Cut this bin in two" },
  Merge: { edit: merge, tip: "Join this bin to the next one" },
  Delete: { edit: remove, tip: "Remove this bin; the other weights rescale" },
};
