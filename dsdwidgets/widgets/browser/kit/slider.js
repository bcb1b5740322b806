// A slider with a symbol and a box to type in. Unlike a native one, it holds any exact value, even off its track.
import { STEPS } from "../maths/advice.js";
import { clamp } from "../maths/model.js";
import { inEnglish, roundToShare, typedNumber } from "../maths/text.js";
import { announce, div, element, onDrag, onKeys, percent, catchRefusal, span, term } from "./dom.js";
import { scriptWidget } from "./script_widget.js";
import { Outbox } from "./outbox.js";

export class Slider {
  /**
   * `onMove(value, held)` is called with each value that the user gives. It may throw a RangeError to refuse a typed
   * one. `onProblem(text)` is called with the reason for a refusal, and with "" when a value is accepted.
   */
  constructor({ name, symbol, onMove, onProblem, say = inEnglish }) {
    this.name = name;
    this.onMove = onMove;
    this.onProblem = onProblem;
    this.say = say;
    this.thumb = element("div", { class: "dsd-thumb", role: "slider", "aria-label": name });
    this.rail = div("dsd-rail", this.thumb);
    this.box = element("input", { type: "text", class: "dsd-number", "aria-label": `Type a value for ${name}` });
    const track = div("dsd-track", this.rail);
    this.element = div("dsd-slider", span("dsd-symbol", symbol), track, this.box);
    onDrag(track, (event) => this.beginDrag(event));
    onKeys(this.thumb, (right, up) => this.stepBy(right + up));
    this.box.addEventListener("input", () => (this.typing = true));
    this.box.addEventListener("change", () => this.takeTyped());
  }

  /** Show { value, low, high, text }. With a `step`, the track gives only its multiples. */
  show(shown) {
    const changed = shown.value !== this.shown?.value;
    this.shown = shown;
    announce(this.thumb, shown);
    this.thumb.style.left = percent(this.share);
    this.thumb.classList.toggle("dsd-beyond", shown.value < shown.low || shown.value > shown.high);
    if (changed) this.typing = false;
    if (!this.typing && this.box.value !== shown.text) this.box.value = shown.text;
  }

  get share() {
    const { value, low, high } = this.shown;
    return clamp((value - low) / (high - low), 0, 1);
  }

  moveTo(share, held) {
    const { low, high, step } = this.shown;
    const value = low + clamp(share, 0, 1) * (high - low);
    this.onProblem("");
    this.onMove(roundToShare(step ? Math.round(value / step) * step : value, high - low), held);
  }

  stepBy(steps) {
    const { low, high, step } = this.shown;
    const whole = Math.sign(steps) * Math.ceil(Math.abs(steps));
    this.moveTo(this.share + (step ? (whole * step) / (high - low) : steps / STEPS), false);
  }

  beginDrag(down) {
    const { left, width } = this.rail.getBoundingClientRect();
    let moved = down.target !== this.thumb;
    let share = moved ? (down.clientX - left) / width : this.share;
    let x = down.clientX;
    this.thumb.focus({ preventScroll: true, focusVisible: false });
    if (moved) this.moveTo(share, true);
    return {
      move: (event) => {
        if (event.clientX === x) return;
        share += ((event.clientX - x) / width) * (event.shiftKey ? 0.1 : 1);
        x = event.clientX;
        moved = true;
        this.moveTo(share, true);
      },
      end: () => {
        if (moved) this.moveTo(share, false);
      },
    };
  }

  takeTyped() {
    catchRefusal(
      (reason) => this.onProblem(`${this.name}: ${reason}`),
      () => {
        const value = typedNumber(this.box.value, this.say);
        this.onProblem("");
        this.onMove(value, false);
      },
    );
  }
}

/** The browser's half of slider.py: a slider for a number that the kernel holds. */
export default scriptWidget(({ el, model, traits, on }) => {
  const outbox = new Outbox(model, () => el);
  const problem = div("dsd-error");
  const { name, meaning } = traits;
  const show = (value, text) => slider.show({ value, text, low: traits.low, high: traits.high, step: traits.step });
  const slider = new Slider({
    name,
    symbol: meaning ? term(meaning, name) : name,
    onProblem: (text) => (problem.textContent = text),
    onMove(value, held) {
      if (!slider.typing) show(value, String(value));
      outbox.send({ value, held }, held);
    },
  });
  const follow = () => {
    if (!outbox.hasUnanswered) show(traits.value, traits.text);
  };
  el.append(slider.element, problem);
  on(model, "change", follow);
  follow();
});
