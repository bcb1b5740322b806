// Stands in for the kernel in a single-file page. It handles moves, edits, Undo and Fit.
import { startingGuess } from "../maths/guessing.js";
import { bestGamma } from "../maths/model.js";
import { handBack } from "../workbench/exercise.js";
import { Store } from "../workbench/store.js";
import { Exercise } from "./exercise.js";
import { listingOf, sceneOf } from "./scene.js";
import { Table } from "./table.js";

const NO_BAND = { refusal: "A prediction band for these data needs Python, which this page does not have." };

export class Session {
  /** `data` is as single_file.py wrote it. */
  constructor(data) {
    this.data = data;
    this.unitNames = data.units.map(({ name }) => name);
    this.original = new Table(data);
    this.exercise = data.work ? new Exercise(data, this.original) : null;
    const { guess, row, predictor, autoFit, isFitted, staleFit, edits } = {
      ...data.opening,
      ...this.exercise?.recall(),
    };
    this.guess = guess;
    this.row = row;
    this.predictor = predictor;
    this.autoFit = autoFit;
    this.table = edits ? new Table(data, edits) : this.original;
    // The table that was last fitted. Of one from before the page was made, there is only its fit.
    this.fitted = isFitted ? this.table : null;
    if (staleFit) this.fitted = { fit: staleFit };
    this.undoStack = edits ? [{ table: this.original, row }] : [];
    this.redoStack = [];
    this.gesture = null;
    this.page = null; // of the list of units, once the screen has asked for it
    this.wantsBand = false;
    this.confirmed = null;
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
    if (!held) this.exercise?.record(this);
    const isDragOfGuess = held && request.do === "move";
    this.store.receive(isDragOfGuess ? { ...this.confirmed, guess: this.guess } : this.refreshed(held));
    if (request.do === "hand back") handBack(this.store, this.exercise.savedWork(this));
  }

  /** Show what another tab has just stored of the same exercise. */
  followOtherTab() {
    this.exercise?.catchUp();
    if (!this.store.isDragging) this.store.receive(this.refreshed(false));
  }

  requests = {
    move: ({ guess }) => (this.guess = guess),
    "reset sliders": () => (this.guess = this.store.movedTo({ ...this.guess, ...startingGuess(this.table.sums) })),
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
    refit: ({ on }) => {
      this.autoFit = on;
      if (on) this.requests.fit();
    },
    "show unit": ({ name }) => (this.row = this.unitNames.indexOf(name)),
    "show predictor": ({ name }) => (this.predictor = this.data.fixedScene.predictors.indexOf(name)),
    step: ({ by }) => (this.row = (this.row + by + this.unitNames.length) % this.unitNames.length),
    "list units": ({ page }) => (this.page = page),
    band: ({ on }) => {
      if (on && this.band.refusal) throw new RangeError(this.band.refusal);
      this.wantsBand = on;
    },
    edit: ({ unit, variable, histogram, gesture }) => {
      const [row, index] = [this.unitNames.indexOf(unit), this.store.variables.indexOf(variable)];
      this.change(this.table.edited(row, index, histogram), gesture);
    },
    "reset data": () => this.change(this.original, null),
    undo: () => this.stepThroughHistory(this.undoStack, this.redoStack),
    redo: () => this.stepThroughHistory(this.redoStack, this.undoStack),
    sign: ({ student }) => this.exercise.sign(student),
    "hand back": (request) => this.requests.sign(request),
  };

  /** Changes in a row with one `gesture` are one step to undo. */
  change(table, gesture) {
    if (JSON.stringify(table.edits) === JSON.stringify(this.table.edits)) return;
    if (gesture === null || gesture !== this.gesture) this.undoStack.push({ table: this.table, row: this.row });
    this.table = table.isEdited ? table : this.original;
    this.gesture = gesture;
    this.redoStack = [];
  }

  /** Undo or redo: take a table and its unit on view from one stack, and put the current ones on the other. */
  stepThroughHistory(from, to) {
    if (!from.length) return;
    to.push({ table: this.table, row: this.row });
    ({ table: this.table, row: this.row } = from.pop());
    this.gesture = null;
  }

  get fitIsFresh() {
    return this.fitted instanceof Table && this.fitted.hasSameUnitsAs(this.table);
  }

  get band() {
    return this.table.hasFitFromPython ? this.data.band : NO_BAND;
  }

  /** Update and return the confirmed state, as link.py would send it. `held` is true during a drag. */
  refreshed(held) {
    const { table, guess, confirmed } = this;
    if (held) this.confirmed = { ...confirmed, guess, scene: sceneOf(this, confirmed.scene) };
    else {
      this.confirmed = {
        guess,
        scene: sceneOf(this),
        dots: table.dots,
        dotNames: table.complete.map(({ name }) => name),
        listed: this.page === null ? null : listingOf(this),
        band: this.wantsBand && !this.band.refusal ? this.band : null,
        meanings: this.data.meanings,
      };
    }
    return this.confirmed;
  }
}
