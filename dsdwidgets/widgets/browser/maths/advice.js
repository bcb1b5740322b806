// Which way to move each slider. The sliders' arrows and the hint both come from `advised`, so they agree.
import { bestGamma, conditions, gammaFollows, squaredError, sst } from "./model.js";
import { inEnglish, number } from "./text.js";

/** @import { Scene } from "../workbench/messages.js" */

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

function reading(say, name, way, { along, active }) {
  if (way === "up") return say("Raise {name} to lower SE.", { name });
  if (way === "down") return say("Lower {name} to lower SE.", { name });
  if (along === 0) return say("No move of {name} lowers SE.", { name });
  if (active && along > 0) return say("SE would fall only with {name} < 0.", { name });
  return say("{name} is within a step of its best.", { name });
}

/**
 * The rows of `conditions`, with advice added to each:
 *
 * - `way`: the direction in which its slider lowers SE ("up", "down" or "neither"), if a whole step does so;
 * - `reading`: that advice as a sentence;
 * - `gain`: how much SE falls if the slider goes as far as helps;
 * - `needsGamma`: true if it helps only because γ moves too. The gradient holds γ still, and so points the other way.
 */
export function advised(sums, guess, /** @type {Scene} */ { ranges, names }, say = inEnglish) {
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
    return { ...row, way, gain, needsGamma, reading: reading(say, names[index], way, row) };
  });
}

function distance(say, se, least, sums) {
  if (se - least <= 1e-4 * least + 1e-12 * sst(sums)) return say("You are very close to the least possible SE.");
  if (least <= 1e-12 * sst(sums)) return say("An SE of 0 is possible.");
  if (se >= 2 * least) return say("Your SE is {factor} times the least possible.", { factor: number(se / least, 2) });
  return say("Your SE is {percent}% above the least possible.", { percent: number((100 * (se - least)) / least, 2) });
}

/** How far a guess is from the optimum, and the slider that helps most. `movable` has the indices that are on show. */
export function hint(sums, guess, /** @type {Scene} */ scene, movable, say = inEnglish) {
  const rows = advised(sums, guess, scene, say);
  if (rows.every((row) => row.satisfied)) return say("This is the best fit: no slider can lower SE.");
  const howFar = distance(say, squaredError(sums, guess), squaredError(sums, scene.optimum), sums);
  const [best] = movable.map((index) => rows[index]).sort((first, second) => second.gain - first.gain);
  const advice =
    best?.gain > 0
      ? [best.needsGamma && say("γ will follow by itself."), best.reading]
      : [say("No whole step of one slider helps."), !gammaFollows(guess) && say("Try letting γ follow.")];
  return [howFar, ...advice].filter(Boolean).join(" ");
}
