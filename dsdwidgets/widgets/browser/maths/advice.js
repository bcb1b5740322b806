// Which way to move each slider. The sliders' arrows and the hint both come from `advised`, so they agree.
import { bestGamma, conditions, gammaFollows, squaredError, sst } from "./model.js";
import { number } from "./text.js";

export const STEPS = 200; // to cross a slider's track: a press of an arrow key, or about a pixel

/**
 * The ends of a slider's track. While γ follows α and β, its track moves with its best value, so that its thumb stays
 * still as they move. The track's middle is then `ranges.offCentre` above that value.
 */
export function trackOf(sums, guess, ranges, index) {
  if (index < guess.slopes.length) return { low: 0, high: ranges.tops[Math.floor(index / 2)] };
  if (!gammaFollows(guess)) return { low: ranges.low, high: ranges.high };
  const middle = bestGamma(sums, guess.slopes) + (ranges.offCentre ?? 0);
  const reach = Math.max(ranges.reach, 1e-13 * Math.abs(middle));
  return { low: middle - reach, high: middle + reach };
}

function reading(name, way, { along, active }) {
  if (way !== "neither") return `${way === "up" ? "Raise" : "Lower"} ${name} to lower SE.`;
  if (along === 0) return `No move of ${name} lowers SE.`;
  return active && along > 0 ? `SE would fall only with ${name} < 0.` : `${name} is within a step of its best.`;
}

/**
 * The rows of `conditions`, with advice added to each:
 *
 * - `way`: the direction in which its slider lowers SE ("up", "down" or "neither"), if a whole step does so;
 * - `reading`: that advice as a sentence;
 * - `gain`: how much SE falls if the slider goes as far as helps;
 * - `needsGamma`: true if it helps only because γ moves too. The gradient holds γ still, and so points the other way.
 */
export function advised(sums, guess, { ranges, names }) {
  return conditions(sums, guess).map((row, index) => {
    const { low, high } = trackOf(sums, guess, ranges, index);
    const allowed = (move) => (index < guess.slopes.length ? Math.max(move, -row.value) : move);
    const gainOf = (move) => -move * (row.along + row.curvature * move);
    const stepDownhill = (-Math.sign(row.along) * (high - low)) / STEPS;
    const helps = gainOf(allowed(stepDownhill)) > 0;
    const downhill = row.along < 0 ? "up" : "down";
    const way = helps ? downhill : "neither";
    const gain = helps ? gainOf(allowed(-row.along / (2 * row.curvature))) : 0;
    const needsGamma = helps && row.gradient * row.along <= 0;
    return { ...row, way, gain, needsGamma, reading: reading(names[index], way, row) };
  });
}

function distance(se, least, sums) {
  if (se - least <= 1e-4 * least + 1e-12 * sst(sums)) return "You are very close to the least possible SE.";
  if (least <= 1e-12 * sst(sums)) return "An SE of 0 is possible.";
  if (se < 2 * least) return `Your SE is ${number((100 * (se - least)) / least, 2)}% above the least possible.`;
  return `Your SE is ${number(se / least, 2)} times the least possible.`;
}

/** How far a guess is from the optimum, and the slider that helps most. `movable` has the indices that are on show. */
export function hint(sums, guess, scene, movable) {
  const rows = advised(sums, guess, scene);
  if (rows.every((row) => row.satisfied)) return "This is the best fit: no slider can lower SE.";
  const howFar = distance(squaredError(sums, guess), squaredError(sums, scene.optimum), sums);
  const [best] = movable.map((index) => rows[index]).sort((first, second) => second.gain - first.gain);
  if (best?.gain > 0) return `${howFar} ${best.needsGamma ? "γ will follow by itself. " : ""}${best.reading}`;
  return `${howFar} No whole step of one slider helps.${gammaFollows(guess) ? "" : " Try letting γ follow."}`;
}
