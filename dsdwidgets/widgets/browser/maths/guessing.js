// Where the sliders start and how far they reach, as in guessing.py, for a page with no Python.
import { bestGamma, dot, spread, squares } from "./model.js";
import { roundToShare } from "./text.js";

const MOST_SLACK = 4; // a slider's track may be this many times as long as it needs to be, before it is shortened
const LARGEST_START = 1e99;

/** The next of 1, 1.5, 2, 3, 4, 5, 6, 8, 10, … times a power of ten. */
function roundUp(value) {
  const exponent = Math.floor(Math.log10(value));
  return [1, 1.5, 2, 3, 4, 5, 6, 8, 10, 15]
    .map((first) => Number(`${first}e${exponent}`))
    .find((nice) => nice >= value);
}

const roundedOn = (value, span) => (span > 0 ? roundToShare(value, span) : value);

/** For each predictor, the slope at which it alone would vary as much as the response. */
function naturalSlopes(sums) {
  const [response, ...predictors] = sums.means.map((_, variable) => Math.sqrt(squares(sums, variable)) || 1);
  return predictors.map((norm) => response / norm);
}

/** Round numbers of the right size, chosen without looking at the optimum. */
export function startingGuess(sums) {
  const natural = naturalSlopes(sums);
  const slopes = natural.flatMap((slope) => [Math.min(roundUp(slope / (2 * natural.length)), LARGEST_START), 0]);
  return { slopes, gamma: roundedOn(bestGamma(sums, slopes), 1000 * spread(sums)) };
}

const lengthsOf = ({ tops, low, high, reach }) => [...tops, high - low, reach];

const holds = ({ tops, low, high }, { slopes, gamma }) =>
  slopes.every((slope, index) => slope <= tops[Math.floor(index / 2)]) && low <= gamma && gamma <= high;

/** Round ranges that hold each guess. The `earlier` ones stay while they do so too, and are not far too long. */
export function sliderRanges(sums, guesses, earlier) {
  const tops = naturalSlopes(sums).map((slope, k) => {
    const top = roundUp(1.5 * slope);
    const need = Math.max(...guesses.flatMap(({ slopes }) => slopes.slice(2 * k, 2 * k + 2)));
    return need > top ? roundUp(top * 2 ** Math.ceil(Math.log2((1.1 * need) / top))) : top;
  });
  const [mean, ...predictorMeans] = sums.means;
  const bySlopes = dot(predictorMeans.map(Math.abs), tops) + 2 * spread(sums);
  const byGuesses = guesses.map(({ gamma }) => 1.2 * Math.abs(gamma - mean));
  const half = roundUp(Math.max(bySlopes, 1e-9 * Math.abs(mean), ...byGuesses) || 1);
  const centre = roundedOn(mean, 100 * half);
  const fresh = { tops, low: centre - half, high: centre + half, reach: 1.5 * spread(sums) || 1 };
  if (!earlier || !guesses.every((guess) => holds(earlier, guess))) return fresh;
  const needed = lengthsOf(fresh);
  return lengthsOf(earlier).every((length, i) => length <= MOST_SLACK * needed[i]) ? earlier : fresh;
}
