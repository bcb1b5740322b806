// What the screen draws: the last state that Python confirmed (`confirmed`), with the user's pending edits on top of it.
import { UnitCurves } from "../maths/curves.js";
import { framesOf } from "../maths/frames.js";
import { bestGamma, errorParts, sum } from "../maths/model.js";
import { addSums, sumsOfUnit } from "../maths/parts.js";

/** @import { Action, Band, Guess, Listing, Request, Scene } from "./messages.js" */

export class Store {
  /** `server` has `send` and `hasAnswered`, as an Outbox does. */
  constructor(confirmed, server) {
    Object.assign(this, { server, predictor: 0, notice: "", noticeStaysUntil: 0, held: false, listeners: new Set() });
    this.busName = Math.random().toString(36);
    this.unanswered = new Map(); // the guess and the cells that the hand has changed, by key
    this.receive(confirmed);
  }

  /** Call `draw()` now, and after each change. The result stops that. */
  subscribe(draw) {
    this.listeners.add(draw);
    draw();
    return () => this.listeners.delete(draw);
  }

  /** @param {{ scene: Scene, guess: Guess, listed: Listing|null, band: Band|null, dots: Float64Array }} confirmed */
  receive(confirmed) {
    for (const [key, { serial }] of this.unanswered) if (this.server.hasAnswered(serial)) this.unanswered.delete(key);
    if (confirmed.scene.problem !== this.scene?.problem) Object.assign(this, { predictor: 0, held: false });
    this.confirmed = confirmed;
    this.update();
  }

  update() {
    const { scene } = this.confirmed;
    const cells = scene.unit.cells.map((cell, i) => this.unanswered.get(this.cellKey(i))?.value ?? cell);
    if (scene !== this.scene || cells.some((cell, i) => cell !== this.cells[i])) this.takeData(scene, cells);
    this.guess = this.unanswered.get(scene.problem)?.value ?? this.confirmed.guess;
    if (this.guess.autoGamma && this.isEdited) {
      this.guess = { ...this.guess, gamma: bestGamma(this.sums, this.guess.slopes) };
    }
    this.errorParts = errorParts(this.sums, this.guess);
    this.se = sum(this.errorParts);
    this.listeners.forEach((draw) => draw());
  }

  takeData(scene, cells) {
    Object.assign(this, { scene, cells, isEdited: cells.some((cell, i) => cell !== scene.unit.cells[i]) });
    this.sums = this.isEdited && scene.otherSums ? addSums(scene.otherSums, sumsOfUnit(cells)) : scene.sums;
    this.unit = new UnitCurves(this.sums, cells);
    this.frames = framesOf(this.unit, scene);
  }

  /** The response, then the predictors: the order of `cells`. */
  get variables() {
    return [this.confirmed.scene.response, ...this.confirmed.scene.predictors];
  }

  /** Names one cell of the unit on view, for `edit`. */
  cellKey(index) {
    return JSON.stringify([this.confirmed.scene.unit.name, this.variables[index]]);
  }

  /** Changes when another unit, or other data, come on view. */
  get view() {
    return `${this.scene.problem} ${this.scene.unit.name}`;
  }

  get fitIsStale() {
    return Boolean(this.scene.fit) && (this.scene.fit.stale || (this.isEdited && !this.scene.autoFit));
  }

  /** The three plots describe the best fit, from when it is asked for until the guess moves or the data change. */
  get describesFit() {
    return Boolean(this.scene.fit) && !this.fitIsStale && !this.guess.movedSinceFit;
  }

  /** An exercise may hold back Fit and Hint, until the guess has come close. */
  get fitIsHeld() {
    const { goal, exercise } = this.scene;
    return goal !== null && Math.min(this.se, exercise.best ?? Infinity) > goal;
  }

  // What the user does

  /**
   * For what only Python can do.
   * @param {Action} name
   * @param {Partial<Request>} details
   */
  ask(name, details = {}) {
    this.send({ do: name, ...details }, false);
  }

  move(guess, held = false) {
    const { problem, fit } = this.scene;
    const hasMoved = guess.gamma !== this.guess.gamma || String(guess.slopes) !== String(this.guess.slopes);
    if (fit && hasMoved) guess = { ...guess, movedSinceFit: true };
    this.send({ do: "move", problem, guess }, held, problem, guess);
  }

  /** Python refuses it unless the cell is still as it was `before`. A cell that comes or goes waits for Python. */
  edit({ cell, before, histogram, gesture = null, held = false }) {
    const [unit, variable] = JSON.parse(cell);
    const request = { do: "edit", unit, variable, before, histogram, gesture };
    this.send(request, held, before && histogram ? cell : null, histogram);
  }

  send(request, held, key = null, value = null) {
    if (!this.held && performance.now() >= this.noticeStaysUntil) this.notice = "";
    this.held = held;
    const serial = this.server.send({ ...request, held }, held, key);
    if (key !== null && !this.server.hasAnswered(serial)) this.unanswered.set(key, { serial, value });
    this.update();
  }

  showPredictor(k) {
    this.predictor = k;
    this.update();
  }

  /** Say why something was not done. It stays for at least `milliseconds`, and then until the user's next action. */
  tell(reason, milliseconds = 0) {
    Object.assign(this, { notice: reason, noticeStaysUntil: performance.now() + milliseconds });
    this.update();
  }
}
