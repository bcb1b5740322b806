// Numbers as text, and back. The formats are those of text.py.

/**
 * Returns `say(english, values)`, which gives those words as `translations` has them, with each {name} filled in from
 * `values`. Whatever the tour can show goes through it, and is listed under [screen] in tour.toml.
 */
export function translator(translations = {}) {
  return (english, values = {}) => (translations[english] ?? english).replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

export const inEnglish = translator();

const withMinus = (text) => text.replaceAll("-", "−");
const magnitude = (value) => Math.floor(Math.log10(Math.abs(value)));

function fixed(value, decimals) {
  const text = value.toFixed(Math.max(decimals, 0));
  return withMinus(Number(text) === 0 ? text.replace("-", "") : text);
}

/** `value` to `digits` significant figures, with a real minus sign and every whole digit. */
export function number(value, digits = 4) {
  if (value === 0) return "0";
  if (!Number.isFinite(value)) return "too large";
  const scientific = value.toExponential(digits - 1);
  if (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e12) return withMinus(scientific.replace(/([+-])(\d)$/, "$10$2"));
  return fixed(value, digits - 1 - magnitude(Number(scientific)));
}

/** A slope, to four decimals where that is four or five figures. */
export function coefficient(value) {
  return number(value, Math.abs(value) >= 1 ? 5 : 4);
}

/** A position, with as many decimals as `spread` needs to show `digits` figures. */
export function onScale(value, spread, digits = 4) {
  if (spread < 1e-4 || spread >= 1e12 || !(Math.abs(value) < 1e15)) return number(value, digits + 2);
  return fixed(value, digits - 1 - magnitude(spread));
}

/** Rounded to between a thousandth and a ten-thousandth of `span`: finer than a pixel, yet short to read. */
export function roundToShare(value, span) {
  const power = magnitude(span) - 3;
  const steps = Math.round(value / 10 ** power);
  return Number.isSafeInteger(steps) ? Number(`${steps}e${power}`) : value;
}

export function shorten(text, limit) {
  return text.length <= limit ? text : `${text.slice(0, limit - 1)}…`;
}

/** The names, cut to `limit` letters so that they can still be told apart. */
export function distinctLabels(names, limit) {
  const cut = names.map((name) => shorten(name, limit));
  const isClear = (label, i) => label === names[i] || cut.indexOf(label) === cut.lastIndexOf(label);
  return cut.map((label, i) => (isClear(label, i) ? label : withDifferences(names[i], names, limit)));
}

/** A name's first letters, and then each word in which it first differs from another that starts with those. */
function withDifferences(name, names, limit) {
  const start = name.slice(0, Math.floor(limit / 3));
  const words = [...name.matchAll(/[\p{L}\p{N}]+|\S/gu)];
  const firstDifferent = (other) =>
    words.find((word) => !other.startsWith(name.slice(0, word.index + word[0].length))) ?? words.at(-1);
  const kept = names.filter((other) => other.startsWith(start) && other !== name).map(firstDifferent);
  const differences = words
    .filter((word) => kept.includes(word))
    .map(([text]) => text)
    .join(" ");
  const label = `${start.trimEnd()}… ${differences}`;
  return label.length <= limit ? label : `…${differences.slice(1 - limit)}`;
}

/**
 * Read one typed number: with either decimal mark, as a percentage, or as a fraction such as 1/3. Anything else throws
 * a RangeError that says why.
 */
export function typedNumber(text, say = inEnglish) {
  // Spaces may stand around a sign or a slash, or group thousands. Any other space separates two numbers.
  const bare = text
    .trim()
    .replace(/[−–]/g, "-")
    .replace(/\s*([-+/%])\s*/g, "$1")
    .replace(/^[+-]?[1-9]\d{0,2}(\s\d{3})+(?!\d)/, (grouped) => grouped.replace(/\s/g, ""));
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(bare)) {
    throw new RangeError(say("“{text}” could be a decimal or a thousand. Use a point, and no separator.", { text }));
  }
  const read = (part) => {
    const grouped = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(part);
    const plain = grouped ? part.replaceAll(",", "") : part.replace(",", ".");
    return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
  };
  const [top, bottom = 1, ...more] = bare.replace(/%$/, "").split("/").map(read);
  const value = top / bottom / (bare.endsWith("%") ? 100 : 1);
  if (!more.length && Number.isFinite(value)) return value;
  throw new RangeError(say("“{text}” is not a number.", { text: shorten(text, 40) }));
}

/** A typed list, separated by semicolons, spaces or commas. */
export function typedNumbers(text) {
  const bare = text.replace(/^[\s[]+|[\s\]]+$/g, "").replace(/\s+%/g, "%");
  const hasSemicolons = bare.includes(";");
  let separator = /,/;
  if (hasSemicolons) separator = /;/;
  else if (/\s/.test(bare)) separator = /,?\s+/;
  const parts = bare.split(separator).map((part) => part.replace(/,$/, ""));
  if (!hasSemicolons && parts.some((part) => part.includes(","))) {
    throw new RangeError("Part the numbers with spaces, or with semicolons if they have decimal commas.");
  }
  return parts.filter((part) => part.trim()).map((part) => typedNumber(part));
}
