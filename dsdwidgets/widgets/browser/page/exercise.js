// A student's progress in a page's exercise. The browser's storage has it, so it survives a reload and all tabs share it.
import { squaredError, sst } from "../maths/model.js";

/** Saved work lists a guess as α₁, β₁, …, γ. */
export const guessAt = (sliders) => ({ slopes: sliders.slice(0, -1), gamma: sliders.at(-1) });

export class Exercise {
  /** `original` is the page's table before any edit. */
  constructor(data, original) {
    this.data = data;
    this.original = original;
    // Another set of exercises, another task or another student starts afresh, even on the same data.
    this.storageKey = `dsdwidgets-page-2 ${data.set} ${JSON.stringify(data.work.exercise)}`;
    this.progress = this.recall()?.exercise ?? data.work.exercise; // as in saved work
  }

  /** What any tab last stored: { guess, exercise, isFitted, edits }, or null. */
  recall() {
    try {
      return JSON.parse(localStorage.getItem(this.storageKey));
    } catch {
      return null;
    }
  }

  isAsSet(table) {
    return this.data.isAsSet && !table.isEdited;
  }

  seAt(sliders) {
    return sliders ? squaredError(this.original.sums, guessAt(sliders)) : Infinity;
  }

  keepIfBest(sliders) {
    if (this.seAt(sliders) < this.seAt(this.progress.best)) this.progress = { ...this.progress, best: sliders };
  }

  /** Take in what other tabs have done: the best guess of all counts, and Fit in one is Fit in all. */
  catchUp() {
    const stored = this.recall()?.exercise;
    if (!stored) return;
    this.keepIfBest(stored.best);
    this.progress = { ...this.progress, fit_used: this.progress.fit_used || stored.fit_used };
  }

  sign(student) {
    this.progress = { ...this.progress, student };
  }

  /** Record the student's best guess and whether Fit was used, as `Snapshot.with_changes` does, and store the work. */
  record({ guess, table, fitted }) {
    this.catchUp();
    if (fitted) this.progress = { ...this.progress, fit_used: true };
    if (!this.progress.fit_used && this.isAsSet(table)) this.keepIfBest([...guess.slopes, guess.gamma]);
    const edits = table.isEdited ? table.edits : null;
    const work = { guess, exercise: this.progress, isFitted: Boolean(fitted), edits };
    try {
      localStorage.setItem(this.storageKey, JSON.stringify(work));
    } catch {
      // Storage is not allowed. The work can still be handed back.
    }
  }

  /** The scene's key `exercise`. */
  shown(table) {
    const { student, task, best } = this.progress;
    return { student, task, best: this.isAsSet(table) && best ? this.seAt(best) : null };
  }

  /** As `goal_of` in exercise_locks.py. */
  goal({ sums, optimum }) {
    const { hold_fit: factor, fit_used: isFitUsed } = this.progress;
    return optimum && factor && !isFitUsed ? Math.max(factor * squaredError(sums, optimum), 1e-3 * sst(sums)) : null;
  }

  /** The session as saved work, to hand back. */
  savedWork({ guess, table, row, predictor }) {
    const { work } = this.data;
    const edited = table.isEdited && {
      table: work.tables.length,
      tables: [...work.tables, table.asSaved(work.tables[work.table])],
    };
    return JSON.stringify({
      ...work,
      ...edited,
      unit: table.units[row].name,
      predictor: work.predictors[predictor],
      alpha: guess.slopes.filter((_, i) => i % 2 === 0),
      beta: guess.slopes.filter((_, i) => i % 2 === 1),
      gamma: guess.gamma,
      auto_gamma: guess.autoGamma,
      carry_gamma: guess.carryGamma,
      moved_since_fit: guess.movedSinceFit,
      exercise: this.progress,
    });
  }
}
