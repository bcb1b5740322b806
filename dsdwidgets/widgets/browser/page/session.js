// What Python would do, on a page that has none: choosing a unit, Fit, and keeping a student's work.
import { meanSquare, UnitCurves } from "../maths/curves.js";
import { bestGamma } from "../maths/model.js";
import { handBack } from "../workbench/exercise.js";
import { Store } from "../workbench/store.js";

export class Session {
  constructor(data) {
    this.data = data;
    this.memoryKey = data.work && `dsdwidgets-page-1 ${data.work.exercise.fingerprint}`;
    const remembered = this.recall();
    this.truth = {
      scene: { ...data.scene, ...remembered?.scene },
      guess: remembered?.guess ?? data.guess,
      dots: Float64Array.from(data.dots),
      dotNames: data.dotNames,
      listed: null,
      band: null,
      meanings: data.meanings,
    };
    this.store = new Store(this.truth, this);
  }

  // The store's server. It answers at once.

  hasAnswered() {
    return true;
  }

  send(request, held) {
    const { scene = {}, ...others } = this.changesFor(request) ?? {};
    this.truth = { ...this.truth, ...others };
    if (Object.keys(scene).length) this.truth.scene = { ...this.truth.scene, ...scene };
    if (!held) {
      if (this.truth.listed) this.truth.listed = this.listing(request.page ?? this.truth.listed.page);
      this.remember();
    }
    this.store.truth = this.truth;
    if (request.do === "hand back") handBack(this.work());
  }

  /** Fit reveals what cvxopt found when the page was made. */
  changesFor(request) {
    const [{ scene, guess }, { units, fit, band }] = [this.truth, this.data];
    const position = scene.nearby.indexOf(request.name ?? scene.unit.name);
    switch (request.do) {
      case "move":
        return { guess: request.guess };
      case "reset sliders": {
        const { slopes, gamma } = scene.start;
        return { guess: { ...guess, slopes, gamma: guess.autoGamma ? bestGamma(scene.sums, slopes) : gamma } };
      }
      case "fit":
        return { scene: { fit, goal: null } };
      case "move to fit":
        return { guess: { ...guess, slopes: fit.slopes, gamma: fit.gamma } };
      case "show unit":
      case "step":
        return { scene: { unit: units.at((position + (request.by ?? 0)) % units.length) } };
      case "list units":
        return { listed: { page: request.page } };
      case "band":
        if (band.refusal) this.store.tell(band.refusal);
        return { band: request.on && !band.refusal ? band : null };
      default:
        return { scene: { exercise: { ...scene.exercise, student: request.student } } };
    }
  }

  /** As `listing_of` in scene.py. */
  listing(page) {
    const [{ scene, guess }, { units, listSize }] = [this.truth, this.data];
    let order = units;
    if (units.length > listSize) {
      this.curves ??= units.map(({ cells }) => new UnitCurves(scene.sums, cells));
      const errors = this.curves.map((unit) => unit.error(guess)).map((error) => (error ? meanSquare(error) : -1));
      order = [...units.keys()].sort((first, second) => errors[second] - errors[first]).map((index) => units[index]);
    }
    const first = page * listSize;
    return { problem: scene.problem, page, first, count: units.length, units: order.slice(first, first + listSize) };
  }

  /** The exercise as saved work, with the student's guess. */
  work() {
    const { guess, scene } = this.truth;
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
    const { guess, scene } = this.truth;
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
