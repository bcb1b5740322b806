// What the screen draws: the last state that Python confirmed, with the user's pending edits on top of it.
//
// A round trip to the kernel is too slow to follow a pointer. So an edit is shown at once, and the sums and SE are
// updated here. It stays pending until the kernel has answered its request, so that an older answer cannot undo it.
import { UnitCurves } from "../maths/curves.js";
import { axisRangesOf } from "../maths/shapes.js";
import { bestGamma, errorParts, sum } from "../maths/model.js";
import { addSums, sumsOfUnits } from "../maths/parts.js";
import { inEnglish } from "../maths/text.js";

/** @import { Action, Band, Guess, Listing, Request, Scene } from "./messages.js" */

/**
 * @typedef {object} Confirmed What the kernel has sent; link.py explains each.
 * @property {Scene} scene
 * @property {Guess} guess
 * @property {Float64Array} dots
 * @property {string[]} dotNames
 * @property {Record<string, string>} meanings
 * @property {Listing|null} [listed]
 * @property {Band|null} [band]
 */

// The kernel's refusal may arrive just as the user does something else, which would clear it. So it stays this long.
const MIN_REFUSAL_MS = 4000;

export class Store {
  /** `server` has `send` and `hasAnswered`, as an Outbox does. `say` is a `translator`'s. */
  constructor(confirmed, server, say = inEnglish) {
    this.server = server;
    this.say = say;
    this.notice = "";
    this.refusal = null; // { action, staysUntil }, if the notice is the kernel's
    this.requestCount = 0;
    this.handedBack = null; // { file, work }, once an exercise has been
    this.isDragging = false;
    this.listeners = new Set();
    this.busName = Math.random().toString(36);
    // Each value is { serial, value }. The key is `cellKey` for a histogram, and `problemKey` for anything else.
    this.pendingEdits = new Map();
    this.receive(confirmed);
  }

  /** Call `draw()` now, and after each change. Returns a function that unsubscribes. */
  subscribe(draw) {
    this.listeners.add(draw);
    draw();
    return () => this.listeners.delete(draw);
  }

  /** @param {Confirmed} confirmed */
  receive(confirmed) {
    for (const [key, { serial }] of this.pendingEdits)
      if (this.server.hasAnswered(serial)) this.pendingEdits.delete(key);
    if (confirmed.scene.problem !== this.scene?.problem) this.isDragging = false;
    this.confirmed = confirmed;
    this.update();
  }

  update() {
    const { scene } = this.confirmed;
    const cells = scene.unit.cells.map((cell, i) => this.pendingEdits.get(this.cellKey(i))?.value ?? cell);
    if (scene !== this.scene || cells.some((cell, i) => cell !== this.cells[i])) this.takeData(scene, cells);
    /** @type {Guess} */
    this.guess = this.pendingEdits.get(this.problemKey("guess"))?.value ?? this.confirmed.guess;
    if (this.guess.autoGamma && this.isEdited) {
      this.guess = { ...this.guess, gamma: bestGamma(this.sums, this.guess.slopes) };
    }
    this.errorParts = errorParts(this.sums, this.guess);
    this.se = sum(this.errorParts);
    this.listeners.forEach((draw) => draw());
  }

  takeData(/** @type {Scene} */ scene, cells) {
    this.scene = scene;
    this.cells = cells;
    this.isEdited = cells.some((cell, i) => cell !== scene.unit.cells[i]); // whether any cell has a pending edit
    this.sums = this.isEdited && scene.otherSums ? addSums(scene.otherSums, sumsOfUnits([cells])) : scene.sums;
    this.unit = new UnitCurves(this.sums, cells);
    this.axisRanges = axisRangesOf(this.unit, scene);
  }

  /** The response, then the predictors: the order of `cells`. */
  get variables() {
    return [this.confirmed.scene.response, ...this.confirmed.scene.predictors];
  }

  /** Names one cell of the unit on view, for `edit`. */
  cellKey(index) {
    return JSON.stringify([this.confirmed.scene.unit.name, this.variables[index]]);
  }

  /** Names a pending edit that must not be shown on other data. */
  problemKey(name) {
    return `${name} ${this.confirmed.scene.problem}`;
  }

  /** The place in `scene.predictors` of the one on view. */
  get predictor() {
    return this.pendingEdits.get(this.problemKey("predictor"))?.value ?? this.scene.predictor;
  }

  /** Changes when another unit, or other data, come on view. */
  get view() {
    return `${this.scene.problem} ${this.scene.unit.name}`;
  }

  get fitIsStale() {
    const { fit, autoFit } = this.scene;
    const willBeStale = this.isEdited && !autoFit && !this.cells.includes(null); // once the kernel applies the edit
    return Boolean(fit) && (fit.stale || willBeStale);
  }

  /** The lower row describes the best fit, from when it is asked for until the guess moves or the data change. */
  get describesFit() {
    return Boolean(this.scene.fit) && !this.fitIsStale && !this.guess.movedSinceFit;
  }

  /** The coefficients that every panel of the lower row describes. */
  get described() {
    return this.describesFit ? this.scene.fit : this.guess;
  }

  /** An exercise may lock Fit and Hint until the guess's SE has reached its goal. */
  get fitIsLocked() {
    const { goal, exercise } = this.scene;
    return goal !== null && Math.min(this.se, exercise.best ?? Infinity) > goal;
  }

  // What the user does

  /**
   * Send a request whose result only Python can work out. Nothing changes on the screen until it answers.
   * @param {Action} name
   * @param {Partial<Request>} details
   */
  ask(name, details = {}) {
    this.send({ do: name, ...details }, false);
  }

  /** A new guess, marked if it has moved since a fit. */
  movedTo(guess) {
    const hasMoved = guess.gamma !== this.guess.gamma || String(guess.slopes) !== String(this.guess.slopes);
    return this.scene.fit && hasMoved ? { ...guess, movedSinceFit: true } : guess;
  }

  move(wanted, held = false) {
    const guess = this.movedTo(wanted);
    this.send({ do: "move", problem: this.scene.problem, guess }, held, this.problemKey("guess"), guess);
  }

  /**
   * Replace a histogram. Python refuses the edit unless the cell is still as it was `before`. An edit that fills a
   * missing cell, or empties one, changes which units are fitted, so it is shown only once Python has confirmed it.
   */
  edit({ cell, before, histogram, gesture = null, held = false }) {
    const [unit, variable] = JSON.parse(cell);
    const request = { do: "edit", unit, variable, before, histogram, gesture };
    const canShowAtOnce = before && histogram;
    this.send(request, held, canShowAtOnce ? cell : null, histogram);
  }

  /** `held` is true while a drag goes on. With a `key`, `value` is shown as a pending edit until the answer comes. */
  send(request, held, key = null, value = null) {
    const mustStay = this.refusal && this.refusal.action !== request.do && performance.now() < this.refusal.staysUntil;
    if (!this.isDragging && !mustStay) this.notice = "";
    this.requestCount += 1;
    this.isDragging = held;
    const serial = this.server.send({ ...request, held }, held, key);
    if (key !== null && !this.server.hasAnswered(serial)) this.pendingEdits.set(key, { serial, value });
    this.update();
  }

  showPredictor(k) {
    if (k === this.predictor) return;
    this.send({ do: "show predictor", name: this.scene.predictors[k] }, false, this.problemKey("predictor"), k);
  }

  /** Say why something was not done. It stays until the user's next action. */
  showNotice(reason, refusal = null) {
    this.notice = reason;
    this.refusal = refusal;
    this.update();
  }

  /** The same for a request that the kernel refused. Only another try at that action clears it at once. */
  showRefusal(reason, action) {
    this.showNotice(reason, { action, staysUntil: performance.now() + MIN_REFUSAL_MS });
  }
}
