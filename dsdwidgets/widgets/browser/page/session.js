// What the kernel would do, on a page that has none: choosing a unit, Fit, and keeping a student's work.
import { meanSquare, UnitCurves } from "../maths/curves.js";
import { bestGamma } from "../maths/model.js";
import { Store } from "../workbench/store.js";

export class Session {
  constructor(data) {
    this.data = data;
    this.memoryKey = data.work && `dsdwidgets-page-1 ${data.work.exercise.fingerprint}`;
    const remembered = this.recall();
    this.store = new Store(
      { ...data.scene, ...remembered?.scene },
      remembered?.guess ?? data.guess,
      (_, held) => held || this.rest(),
    );
    this.rank();
  }

  change(parts, guess = this.store.guess) {
    this.store.update(guess, { ...this.store.scene, ...parts });
    this.remember();
  }

  select(name) {
    this.change({ unit: this.data.units.find((unit) => unit.name === name) });
  }

  /** The requests of the controls. Fit reveals what cvxopt found when the page was made. */
  ask(request) {
    const { fit, start } = this.data;
    const { guess, scene } = this.store;
    if (request === "reset sliders") {
      this.store.move({
        ...guess,
        ...start,
        gamma: guess.autoGamma ? bestGamma(scene.sums, start.slopes) : start.gamma,
      });
      return;
    }
    this.change({ fit, goal: null });
    if (request === "move to fit") this.store.move({ ...guess, slopes: fit.slopes, gamma: fit.gamma });
  }

  /** The units for the strip: all of them, or those that the guess fits worst. */
  rank() {
    const { units, strip } = this.data;
    this.listed = units;
    if (units.length <= strip.most) return;
    this.curves ??= units.map(({ cells }) => new UnitCurves(this.store.scene.sums, cells));
    const errors = this.curves
      .map((unit) => unit.error(this.store.guess))
      .map((error) => (error ? meanSquare(error) : -1));
    const worstFirst = [...units.keys()].sort((first, second) => errors[second] - errors[first]);
    this.listed = worstFirst.slice(0, strip.worst).map((index) => units[index]);
  }

  rest() {
    this.remember();
    if (this.listed === this.data.units) return;
    this.rank();
    this.change({});
  }

  /** The exercise as saved work, with the student's guess. */
  work() {
    const { guess, scene } = this.store;
    const { exercise } = this.data.work;
    return JSON.stringify({
      ...this.data.work,
      unit: scene.unit.name,
      alpha: guess.slopes.filter((_, i) => i % 2 === 0),
      beta: guess.slopes.filter((_, i) => i % 2 === 1),
      gamma: guess.gamma,
      auto_gamma: guess.autoGamma,
      carry_gamma: guess.carryGamma,
      exercise: { ...exercise, student: scene.exercise.student, fit_used: exercise.fit_used || Boolean(scene.fit) },
    });
  }

  // An exercise outlives a reload, where the browser lets a page store anything.

  remember() {
    if (!this.memoryKey) return;
    const { guess, scene } = this.store;
    try {
      localStorage.setItem(
        this.memoryKey,
        JSON.stringify({ guess, student: scene.exercise.student, fitted: Boolean(scene.fit) }),
      );
    } catch {
      this.memoryKey = null;
    }
  }

  recall() {
    if (!this.memoryKey) return null;
    try {
      const { guess, student, fitted } = JSON.parse(localStorage.getItem(this.memoryKey));
      const scene = {
        exercise: { ...this.data.scene.exercise, student },
        ...(fitted && { fit: this.data.fit, goal: null }),
      };
      return { guess, scene };
    } catch {
      return null; // nothing is stored, or may be
    }
  }
}
