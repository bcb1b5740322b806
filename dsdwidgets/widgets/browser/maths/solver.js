// The best fit from the sums, for a page with no Python: the exact active-set step of qp.py, started from all 0.
import { bestGamma, dot, hasPart, sum } from "./model.js";

const RANK_TOLERANCE = 1e-12; // a smaller eigenvalue of the scaled G is rounding
const FAR_FROM_SINGULAR = 1e-5; // with a least eigenvalue above this, elimination loses few digits
const FLAT = 1e-13; // a scaled gradient below this, times 1 + Σ|b|, is rounding

const times = (matrix, vector) => matrix.map((row) => dot(row, vector));
const gradientAt = (g, c, b) => times(g, b).map((value, i) => value - c[i]);
const block = (g, rows, columns = rows) => rows.map((i) => columns.map((j) => g[i][j]));
const where = (values, test) => [...values.keys()].filter((i) => test(values[i], i));
const size = (b) => 1 + sum(b.map(Math.abs));

/** A symmetric matrix's eigenvalues, by Jacobi's rotations, each as { value, vector, isZero }. */
function eigen(matrix) {
  const a = matrix.map((row) => [...row]);
  const vectors = a.map((row, i) => row.map((_, j) => Number(i === j)));
  for (let sweep = 0, hasRotated = true; hasRotated && sweep < 60; sweep++) {
    hasRotated = false;
    for (let p = 0; p < a.length; p++) {
      for (let q = p + 1; q < a.length; q++) {
        if (Math.abs(a[p][q]) < 1e-17) continue;
        hasRotated = true;
        const angle = Math.atan((2 * a[p][q]) / (a[q][q] - a[p][p])) / 2;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        const rotate = (one, i, other, j) => {
          const first = one[i];
          one[i] = cos * first - sin * other[j];
          other[j] = sin * first + cos * other[j];
        };
        for (const rows of [a, vectors]) for (let k = 0; k < a.length; k++) rotate(rows[p], k, rows[q], k);
        for (const row of a) rotate(row, p, row, q);
        a[p][q] = a[q][p] = 0;
      }
    }
  }
  const least = RANK_TOLERANCE * Math.max(1, ...a.map((row, i) => row[i]));
  return vectors.map((vector, i) => ({ value: a[i][i], vector, isZero: a[i][i] <= least }));
}

/** The inverse of a scaled G, by elimination, if it is far from singular; else null. It is much quicker than `eigen`. */
function safeInverse(g) {
  const a = g.map((row) => [...row]);
  for (const [p, pivotRow] of a.entries()) {
    const pivot = pivotRow[p];
    if (!(pivot > FAR_FROM_SINGULAR)) return null;
    pivotRow[p] = 1;
    for (let j = 0; j < a.length; j++) pivotRow[j] /= pivot;
    for (const row of a) {
      if (row === pivotRow) continue;
      const factor = row[p];
      row[p] = 0;
      for (let j = 0; j < a.length; j++) row[j] -= factor * pivotRow[j];
    }
  }
  // The least eigenvalue is at least 1 over the inverse's trace.
  return sum(a.map((row, i) => row[i])) < 1 / FAR_FROM_SINGULAR ? a : null;
}

function pseudoInverse(g) {
  const inverse = safeInverse(g);
  if (inverse) return inverse;
  const kept = eigen(g).filter(({ isZero }) => !isZero);
  return g.map((row, i) => row.map((_, j) => sum(kept.map(({ value, vector }) => (vector[i] * vector[j]) / value))));
}

/** The columns that are combinations of the others. */
function dependentColumns(g) {
  if (safeInverse(g)) return [];
  const flat = eigen(g).filter(({ isZero }) => isZero);
  return where(g, (_, i) => sum(flat.map(({ vector }) => vector[i] ** 2)) > 1e-8);
}

/** Minimise bᵀGb − 2cᵀb with b ≥ 0, and with the `heldAtZero` coefficients at 0. */
function minimum(g, c, start = c.map(() => 0), heldAtZero = []) {
  let b = start.map((value, i) => (heldAtZero.includes(i) ? 0 : value));
  let free = where(b, (value) => value > 0);
  const tried = new Set(heldAtZero);
  for (let round = 0; round < 10 * c.length + 10; round++) {
    const [inverse, gradient, target] = [pseudoInverse(block(g, free)), gradientAt(g, c, b), [...b]];
    const ofFree = free.map((i) => gradient[i]);
    times(inverse, ofFree).forEach((step, k) => (target[free[k]] -= step));
    const flat = FLAT * size(target);
    // A coefficient whose removal would leave its gradient flat is only rounding away from 0.
    const blocked = free.filter((i, k) => target[i] <= flat * inverse[k][k]);
    if (blocked.length) {
      const reach = (i) => b[i] / (b[i] - Math.min(target[i], 0) || 1);
      const [first] = blocked.sort((i, j) => reach(i) - reach(j) || target[i] - target[j]);
      if (b[first] === 0 || target[first] >= 0) tried.add(first);
      b = b.map((value, i) => (i === first ? 0 : Math.max(value + reach(first) * (target[i] - value), 0)));
      free = free.filter((i) => i !== first);
      continue;
    }
    b = target;
    const outside = gradientAt(g, c, b).map((value, i) => (tried.has(i) || free.includes(i) ? 0 : value));
    if (Math.min(...outside) >= -flat) return b;
    free.push(outside.indexOf(Math.min(...outside)));
  }
  throw new RangeError("The active bounds did not settle. Some predictors nearly repeat each other.");
}

/** From the last dependent column to the first, drop each one that the least SE does not need. */
function fewestTerms(g, c, b, dependent) {
  const heldAtZero = [];
  for (const index of [...dependent].reverse()) {
    const without = b[index] ? minimum(g, c, b, [...heldAtZero, index]) : b;
    const [before, after] = [gradientAt(g, c, b), gradientAt(g, c, without)];
    const riseInSe = sum(b.map((value, i) => (without[i] - value) * (before[i] + after[i])));
    if (riseInSe > RANK_TOLERANCE * size(without)) continue;
    heldAtZero.push(index);
    b = without;
  }
  return b;
}

/** A plain number's α and β act only as α − β, so one of the two is always spare. That is no tie worth a note. */
function spareColumns(sums, b) {
  const plain = where(sums.means.slice(1), (_, k) => !hasPart(sums, k, "width"));
  return plain.map((k) => (b[2 * k + 1] ? 2 * k : 2 * k + 1));
}

/**
 * Whether other coefficients would fit as well. A column is idle if its coefficient and its gradient are both 0. There
 * is a tie if some mix of the idle columns, with no negative weight, is a combination of the free ones.
 */
function hasTies(g, c, b, spare) {
  const free = where(b, (value) => value > 0);
  const idle = where(gradientAt(g, c, b), (value, i) => !b[i] && !spare.includes(i) && value <= 1e-9 * size(b));
  if (!idle.length) return false;
  const [cross, inverse] = [block(g, idle, free), pseudoInverse(block(g, free))];
  const slopes = cross.map((row) => times(inverse, row));
  const unexplained = block(g, idle).map((row, i) => row.map((value, j) => value - dot(cross[i], slopes[j])));
  const [lifted, ones] = [unexplained.map((row) => row.map((value) => value + 1)), idle.map(() => 1)];
  const mix = minimum(lifted, ones);
  return dot(mix, times(unexplained, mix)) <= 10 * RANK_TOLERANCE;
}

/**
 * The optimum as { slopes, gamma, isUnique, slopesAreTied }. The last ignores the tie between a plain number's α and β.
 * Among ties, each slope is 0 if it can be, the last first.
 */
export function solve(sums) {
  // The response, then each predictor and its mirror, which has the same width, and the opposite centre and lean.
  const terms = [[0, 1], ...sums.means.slice(1).flatMap((_, k) => [1, -1].map((sign) => [1 + k, sign]))];
  const product = ([i, one], [j, other]) => sums.width[i][j] + one * other * (sums.centre[i][j] + sums.lean[i][j]);
  const norms = terms.map((term) => Math.sqrt(product(term, term)) || 1);
  const scaled = terms.map((first, i) => terms.map((second, j) => product(first, second) / norms[i] / norms[j]));
  const [c, ...g] = scaled.map((row) => row.slice(1));
  const dependent = dependentColumns(g);
  const b = fewestTerms(g, c, minimum(g, c), dependent);
  const slopes = b.map((value, i) => (value * norms[0]) / norms[1 + i]);
  const isTied = (spare) => dependent.length > 0 && hasTies(g, c, b, spare);
  return {
    slopes,
    gamma: bestGamma(sums, slopes),
    isUnique: !isTied([]),
    slopesAreTied: isTied(spareColumns(sums, b)),
  };
}
