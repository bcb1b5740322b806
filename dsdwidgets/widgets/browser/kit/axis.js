// A chart's axis: its range, and its ticks.

/** Round numbers in a range, and their labels. */
export function ticks(low, high, most) {
  const power = Math.floor(Math.log10((high - low) / most));
  const step = [1, 2, 5, 10, 20].map((first) => first * 10 ** power).find((size) => (high - low) / size <= most);
  const found = [];
  for (let count = 0; count <= most; count++) {
    const value = (Math.ceil(low / step - 1e-9) + count) * step;
    const rounded = Number(value.toPrecision(14)) + 0; // adding 0 turns −0 into 0
    const isPlain = rounded === 0 || (step >= 1e-4 && step < 1e5);
    const label = (isPlain ? String(rounded) : rounded.toExponential()).replace("e+", "e").replaceAll("-", "−");
    if (value <= high + 1e-9 * step) found.push({ value, label });
  }
  const needsMore = found.length < 2 && most <= 4; // a single tick does not show the scale
  return needsMore ? ticks(low, high, most + 1) : found;
}

/** A range that moves only when told to. */
export class Axis {
  constructor(onChange = () => {}) {
    this.onChange = onChange;
    this.low = 0;
    this.high = 1;
    this.placed = false;
    this.label = "";
  }

  get span() {
    return this.high - this.low;
  }

  /** 0 at the low end, 1 at the high end. */
  share(value) {
    return (value - this.low) / this.span;
  }

  /** Set the axis's label. `shortLabel` is used where the axis is too short for `label`. */
  name(label, shortLabel = label) {
    if (label === this.label) return;
    this.label = label;
    this.shortLabel = shortLabel;
    this.onChange();
  }

  fix(low, high) {
    if (this.placed && low === this.low && high === this.high) return;
    this.low = low;
    this.high = high;
    this.placed = true;
    this.onChange();
  }

  /** Show this range, with `margin` times its length to spare at each end. */
  frame(low, high, margin) {
    const isSingleValue = !(high - low > 1e-13 * Math.abs(high));
    const padding = isSingleValue ? 0.05 * Math.abs(high) || 1 : margin * (high - low);
    this.fix(low - padding, high + padding);
  }

  /** Frame the range only if it has left the axis or fills under 40% of it, or if `afresh` is true. */
  keepInView(low, high, margin, afresh = false) {
    const isInside = this.placed && this.low <= low && high <= this.high;
    const isLargeEnough = high - low >= 0.4 * this.span;
    if (afresh || !isInside || !isLargeEnough) this.frame(low, high, margin);
  }
}
