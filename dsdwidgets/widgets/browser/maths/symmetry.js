// What the mirror term does to a prediction's shape, as in symmetry.py.
import { align, combine, integral, mean, meanSquare, mirrored } from "./curves.js";
import { number } from "./text.js";

const centred = (curve) => combine([curve], [1], -mean(curve));

export const std = (curve) => Math.sqrt(meanSquare(centred(curve)));

/** The third standardised moment. A single point has none. */
export function skewness(curve) {
  const size = std(curve);
  const cube = (start, end) => ((start + end) * (start * start + end * end)) / 4;
  return size > 1e-12 * Math.abs(mean(curve)) ? integral(centred(curve), cube) / size ** 3 : 0;
}

/** γ + α Q(t) − β Q(1 − t). */
export const predict = (x, alpha, beta, gamma = 0) => combine(align([x, mirrored(x)]), [alpha, beta], gamma);

function lean(curve) {
  const skew = skewness(curve);
  return Math.abs(skew) < 0.005 ? "hardly skewed" : `skewed to the ${skew > 0 ? "right" : "left"}`;
}

function aboutShape(x, alpha, beta) {
  const [shape, prediction] = [centred(x), predict(x, alpha, beta)];
  if (alpha === 0 && beta === 0) return "α and β are both 0, so the prediction is the single number γ.";
  if (alpha === beta)
    return "α = β: X and its mirror weigh the same, so the prediction is symmetric, whatever X's shape.";
  if (meanSquare(predict(shape, 1, -1)) <= 1e-12 * meanSquare(shape)) {
    return "X is symmetric, so its mirror has the same shape, and so has the prediction.";
  }
  if (beta === 0) return `β = 0: the prediction is a scaled copy of X, ${lean(x)}.`;
  if (alpha === 0) return `α = 0: the prediction is a scaled copy of the mirror, ${lean(prediction)}.`;
  const shapes = `X is ${lean(x)}, ${lean(x) === lean(prediction) ? "and so is Ŷ" : `while Ŷ is ${lean(prediction)}`}.`;
  if (alpha < beta) return `α < β: the mirror outweighs X, which flips the skew. ${shapes}`;
  return `α > β: X outweighs its mirror, which softens the skew. ${shapes}`;
}

function aboutMean(slope) {
  if (slope === 0) return "With α − β = 0, its mean is γ wherever X lies.";
  const [verb, relation] = slope > 0 ? ["rises", "a direct"] : ["falls", "an inverse"];
  return `The mean follows α − β: it ${verb} by ${number(Math.abs(slope), 3)} when X's mean rises by 1, ${relation} relation.`;
}

export const sentence = (x, alpha, beta) => `${aboutShape(x, alpha, beta)} ${aboutMean(alpha - beta)}`;
