// Stands in for the kernel in a single-file page. It handles edits, Undo and Fit, and keeps a student's work.
import { meanSquare, UnitCurves } from "../maths/curves.js";
import { bestGamma, squaredError, sst } from "../maths/model.js";
import { handBack } from "../workbench/exercise.js";
import { Store } from "../workbench/store.js";
import { Table } from "./table.js";

const NO_BAND = { refusal: "A prediction band for these data needs Python, which this page does not have." };

/** Saved work lists a guess as α₁, β₁, …, γ. */
export const guessAt = (sliders) => ({ slopes: sliders.slice(0, -1), gamma: sliders.at(-1) });

/** The sliders' tracks, doubled until they reach `point`. */
function reaching({ tops, low, high, reach }, { slopes, gamma }) {
  const longer = (top, need) => (need > top ? longer(2 * top, need) : top);
  const [middle, half] = [(low + high) / 2, (high - low) / 2];
  const extra = longer(half, Math.abs(gamma - middle)) - half;
  const wide = tops.map((top, k) => longer(top, Math.max(slopes[2 * k], slopes[2 * k + 1])));
  return { tops: wide, low: low - extra, high: high + extra, reach };
}

export class Session {
  constructor(data) {
    const { scene } = data;
    const exercise = data.work?.exercise;
    // Another set of exercises, another task or another student starts afresh, even on the same data.
    const storageKey = exercise && `dsdwidgets-page-2 ${data.set} ${JSON.stringify(exercise)}`;
    Object.assign(this, { data, storageKey, original: new Table(data), redoStack: [], gesture: null, page: null });
    const { guess = data.guess, edits, isFitted, ...remembered } = this.recall() ?? { exercise };
    Object.assign(this, { guess, exercise: remembered.exercise, autoFit: false, wantsBand: false });
    this.row = scene.nearby.indexOf(scene.unit.name);
    this.table = edits ? new Table(data, edits) : this.original;
    this.undoStack = edits ? [this.original] : [];
    this.fitted = isFitted ? this.table : null;
    this.confirmed = { scene, dotNames: this.table.complete.map(({ name }) => name), meanings: data.meanings };
    this.store = new Store(this.refreshed(false), this);
  }

  // The two methods that the store would call on an Outbox. Here every request is answered at once.

  hasAnswered() {
    return true;
  }

  send(request, held) {
    try {
      this.requests[request.do](request);
      if (this.autoFit && this.fitted !== this.table) this.requests.fit();
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.store.notice = error.message;
    }
    if (this.guess.autoGamma) this.guess = { ...this.guess, gamma: bestGamma(this.table.sums, this.guess.slopes) };
    if (!held && this.exercise) this.record();
    const isDragOfGuess = held && request.do === "move";
    this.store.receive(isDragOfGuess ? { ...this.confirmed, guess: this.guess } : this.refreshed(held));
    if (request.do === "hand back") handBack(this.store, this.work());
  }

  requests = {
    move: ({ guess }) => (this.guess = guess),
    "reset sliders": () => (this.guess = { ...this.guess, ...this.data.scene.start, movedSinceFit: true }),
    "move to fit": () => {
      const { slopes, gamma } = this.requests.fit();
      this.guess = { ...this.guess, slopes, gamma };
    },
    fit: () => {
      const { fit } = this.table;
      this.fitted = this.table;
      this.guess = { ...this.guess, movedSinceFit: false };
      return fit;
    },
    refit: ({ on }) => (this.autoFit = on),
    "show unit": ({ name }) => (this.row = this.data.scene.nearby.indexOf(name)),
    step: ({ by }) => (this.row = (this.row + by + this.data.units.length) % this.data.units.length),
    "list units": ({ page }) => (this.page = page),
    band: ({ on }) => {
      if (on && this.band.refusal) throw new RangeError(this.band.refusal);
      this.wantsBand = on;
    },
    edit: ({ unit, variable, histogram, gesture }) => {
      const [row, index] = [this.data.scene.nearby.indexOf(unit), this.store.variables.indexOf(variable)];
      this.change(this.table.edited(row, index, histogram), gesture);
    },
    "reset data": () => this.change(this.original, null),
    undo: () => this.stepThroughHistory(this.undoStack, this.redoStack),
    redo: () => this.stepThroughHistory(this.redoStack, this.undoStack),
    sign: ({ student }) => (this.exercise = { ...this.exercise, student }),
    "hand back": (request) => this.requests.sign(request),
  };

  /** Changes in a row with one `gesture` are one step to undo. */
  change(table, gesture) {
    if (JSON.stringify(table.edits) === JSON.stringify(this.table.edits)) return;
    if (gesture === null || gesture !== this.gesture) this.undoStack.push(this.table);
    Object.assign(this, { table: table.isEdited ? table : this.original, gesture, redoStack: [] });
  }

  /** Undo or redo: take a table from one stack, put the current one on the other, and show a unit that changed. */
  stepThroughHistory(from, to) {
    if (!from.length) return;
    const [table, before] = [from.pop(), this.table];
    const differs = ({ cells }, row) => cells !== before.units[row].cells;
    if (!differs(table.units[this.row], this.row)) this.row = Math.max(table.units.findIndex(differs), 0);
    to.push(before);
    Object.assign(this, { table, gesture: null });
  }

  get band() {
    return this.table.hasFitFromPython ? this.data.band : NO_BAND;
  }

  /**
   * Update and return the confirmed state, as link.py would send it. During a drag (`held`), whatever is slow to work
   * out, or would move the axes, stays as it was.
   */
  refreshed(held) {
    const { table, fitted, exercise, confirmed } = this;
    const scene = {
      ...confirmed.scene,
      sums: table.sums,
      unit: table.units[this.row],
      fit: fitted && { ...fitted.fit, stale: fitted !== table },
      autoFit: this.autoFit,
      canUndo: this.undoStack.length > 0,
      canRedo: this.redoStack.length > 0,
    };
    if (held) {
      this.confirmed = { ...confirmed, scene, guess: this.guess };
      return this.confirmed;
    }
    const { dots, baseline } = table.overview;
    const optimum = this.optimum();
    Object.assign(scene, { baseline, optimum, goal: null });
    scene.ranges = [this.guess, optimum ?? this.guess].reduce(reaching, this.data.scene.ranges);
    if (exercise) {
      scene.exercise = { ...exercise, best: this.bestSe };
      const isLocked = optimum && exercise.hold_fit && !exercise.fit_used;
      // The goal is as in exercise_locks.py.
      if (isLocked) scene.goal = Math.max(exercise.hold_fit * optimum.se, 1e-3 * sst(table.sums));
    }
    const band = this.wantsBand && !this.band.refusal ? this.band : null;
    this.confirmed = { ...confirmed, scene, guess: this.guess, dots, band, listed: this.listing() };
    return this.confirmed;
  }

  /** The best fit, or null if the solver fails. The sliders work without it, and pressing Fit reports the cause. */
  optimum() {
    try {
      return this.table.fit;
    } catch (error) {
      if (error instanceof RangeError) return null;
      throw error;
    }
  }

  /** As `listing_of` in scene.py. */
  listing() {
    const { page, guess, table, data } = this;
    if (page === null) return null;
    let { units } = table;
    if (units.length > data.listSize) {
      table.curves ??= units.map(({ cells }) => new UnitCurves(table.sums, cells));
      const errors = table.curves.map((unit) => unit.error(guess)).map((error) => (error ? meanSquare(error) : -1));
      units = [...units.keys()].sort((first, second) => errors[second] - errors[first]).map((row) => table.units[row]);
    }
    const first = page * data.listSize;
    const { problem } = data.scene;
    return { problem, page, first, count: units.length, units: units.slice(first, first + data.listSize) };
  }

  // An exercise

  get isAsSet() {
    return this.data.isAsSet && !this.table.isEdited;
  }

  get bestSe() {
    return this.isAsSet && this.exercise.best ? squaredError(this.table.sums, guessAt(this.exercise.best)) : null;
  }

  /**
   * Record the student's best guess and whether Fit was used, as `Snapshot.but` does. The work is also put in the
   * browser's storage, if that is allowed, so that it survives a reload.
   */
  record() {
    const { guess, table, fitted } = this;
    const fitUsed = Boolean(fitted || this.exercise.fit_used || this.recall()?.exercise.fit_used); // in any tab
    const exercise = { ...this.exercise, fit_used: fitUsed };
    this.exercise = exercise;
    const isBetter = squaredError(table.sums, guess) < (this.bestSe ?? Infinity);
    if (!fitUsed && this.isAsSet && isBetter) exercise.best = [...guess.slopes, guess.gamma];
    const kept = { guess, exercise, isFitted: Boolean(fitted), edits: table.isEdited ? table.edits : null };
    try {
      localStorage.setItem(this.storageKey, JSON.stringify(kept));
    } catch {
      // The work can still be handed back.
    }
  }

  recall() {
    try {
      return this.storageKey && JSON.parse(localStorage.getItem(this.storageKey));
    } catch {
      return null;
    }
  }

  /** The exercise as saved work. */
  work() {
    const { guess, table, exercise } = this;
    const { work } = this.data;
    const edited = table.isEdited && {
      table: work.tables.length,
      tables: [...work.tables, table.asSaved(work.tables[work.table])],
    };
    return JSON.stringify({
      ...work,
      ...edited,
      unit: table.units[this.row].name,
      alpha: guess.slopes.filter((_, i) => i % 2 === 0),
      beta: guess.slopes.filter((_, i) => i % 2 === 1),
      gamma: guess.gamma,
      auto_gamma: guess.autoGamma,
      carry_gamma: guess.carryGamma,
      exercise,
    });
  }
}
