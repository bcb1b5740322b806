// Which way to move, in words. A KKT reading is about one small move; the hint is about the whole way to the optimum.
import { bias, conditions, squaredError, sst } from "./model.js";
import { number } from "./text.js";

/** What a row of `conditions` says. Where the slider carries γ along, dragging may do the opposite, so say why. */
export function reading(name, row, carriesGamma) {
  if (row.gradient === 0) return `No change in ${name} would lower SE.`;
  if (row.gradient > 0 && row.active) {
    const misleads = carriesGamma && row.carried < 0;
    return misleads ? `${name} stays at 0 only because γ is off.` : `SE would fall only with ${name} < 0.`;
  }
  const verb = row.gradient < 0 ? "Raising" : "Lowering";
  const misleads = carriesGamma && row.gradient * row.carried <= 0;
  return misleads ? `${verb} ${name} helps only because γ is off.` : `${verb} ${name} would lower SE.`;
}

function distance(se, least, sums) {
  if (least <= 1e-12 * sst(sums)) return `Your SE is ${number(se, 3)}, and an SE of 0 is possible.`;
  if (se < 2 * least) return `Your SE is ${number((100 * (se - least)) / least, 2)}% above the least possible.`;
  return `Your SE is ${number(se / least, 2)} times the least possible.`;
}

/** Up to three slopes that are far enough from the optimum to matter, the furthest first. */
function worthMoving(sums, guess, optimum, excess) {
  const moves = guess.slopes.map((slope, index) => {
    const step = optimum.slopes[index] - slope;
    return { index, step, cost: step ** 2 * sums.gram[index + 1][index + 1] };
  });
  moves.sort((first, second) => second.cost - first.cost);
  return moves.slice(0, 3).filter(({ cost }) => cost > Math.max(0.02 * moves[0].cost, 0.01 * excess));
}

/** Why the gradients of some of `moves` point away from the optimum. */
function disagreements(moves, rows, names) {
  const opposed = moves.filter(({ index, step }) => rows[index].gradient * step > 0);
  const byValley = opposed.filter(({ index, step }) => rows[index].carried * step > 0);
  const byGamma = opposed.filter((move) => !byValley.includes(move));
  const listed = (some) => some.map(({ index }) => names[index]).join(" and ");
  const reasons = [];
  if (byGamma.length) reasons.push(`KKT points the other way for ${listed(byGamma)} only because γ is off.`);
  if (byValley.length) {
    reasons.push(`KKT points the other way for ${listed(byValley)}: that move pays only once the others are made.`);
  }
  return reasons;
}

/** How far a guess is from the optimum and which way to move, without giving the optimum's values. */
export function hint(sums, guess, optimum, names) {
  const [se, least] = [squaredError(sums, guess), squaredError(sums, optimum)];
  if (se - least <= 1e-4 * least + 1e-12 * sst(sums)) {
    return "You are at the optimum: no allowed move lowers SE by as much as 0.01%.";
  }
  const sentences = [distance(se, least, sums)];
  const moves = worthMoving(sums, guess, optimum, se - least);
  if (moves.length) {
    const words = moves.map(({ index, step }) => `${step > 0 ? "raise" : "lower"} ${names[index]}`);
    sentences.push(`To close the gap, ${words.join(" and ")}.`);
  }
  const height = bias(sums, guess);
  if (sums.count * height ** 2 > 0.1 * (se - least)) {
    sentences.push(`On average the predictions are too ${height > 0 ? "high: lower" : "low: raise"} γ.`);
  }
  return [...sentences, ...disagreements(moves, conditions(sums, guess), names)].join(" ");
}
