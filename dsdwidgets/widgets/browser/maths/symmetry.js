// What the mirror term does to a prediction's shape, as in models/symmetry.py.
import { align, combine, integral, mean, meanSquare, median, mirrored } from "./curves.js";
import { number, onScale } from "./text.js";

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

/** The mean minus the median, to two figures or more. It is "0" if it is negligible beside the spread. */
export function leanText(curve) {
  const [lean, size] = [mean(curve) - median(curve), std(curve)];
  const isPoint = size <= 1e-12 * Math.abs(mean(curve));
  return isPoint || Math.abs(lean) <= 1e-3 * size ? "0" : onScale(lean, Math.min(size, 10 * Math.abs(lean)), 3);
}

function leanSide(curve) {
  if (leanText(curve) === "0") return "";
  return leanText(curve).startsWith("−") ? "left" : "right";
}

const leaning = (curve) =>
  leanSide(curve) ? `leans ${leanSide(curve)} (lean ${leanText(curve)})` : "leans neither way (lean 0)";

function aboutWeights(alpha, beta) {
  if (beta === 0) return "β = 0: the prediction is a scaled copy of X.";
  if (alpha === 0) return "α = 0: the prediction is a scaled copy of the mirror.";
  return alpha < beta ? "α < β: the mirror outweighs X." : "α > β: X outweighs its mirror.";
}

function aboutShape(x, alpha, beta) {
  const [shape, prediction] = [centred(x), predict(x, alpha, beta)];
  if (alpha === 0 && beta === 0) return "α and β are both 0, so the prediction is the single number γ.";
  if (alpha === beta)
    return "α = β: X and its mirror weigh the same, so the prediction is symmetric (lean 0), whatever X's shape.";
  if (meanSquare(predict(shape, 1, -1)) <= 1e-12 * meanSquare(shape)) {
    return "X is symmetric (lean 0), so its mirror has the same shape, and so has the prediction.";
  }
  const link = leanSide(x) === leanSide(prediction) ? "and" : "but";
  return `${aboutWeights(alpha, beta)} X ${leaning(x)}, ${link} Ŷ ${leaning(prediction)}.`;
}

function aboutMean(slope) {
  if (slope === 0) return "With α − β = 0, its mean is γ wherever X lies.";
  const verb = slope > 0 ? "rises" : "falls";
  return `Ŷ's mean follows α − β: it ${verb} by ${number(Math.abs(slope), 3)} when X's mean rises by 1.`;
}

export const sentence = (x, alpha, beta) => `${aboutShape(x, alpha, beta)} ${aboutMean(alpha - beta)}`;
