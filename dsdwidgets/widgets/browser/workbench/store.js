// What the live panels draw: the `scene` of scene.py, which changes seldom, and the guess, which follows the hand.
import { UnitCurves } from "../maths/curves.js";
import { squaredError } from "../maths/model.js";

export class Store {
  /** `report(guess, held)` hears of each move that the user makes. */
  constructor(scene, guess, report) {
    this.report = report;
    this.listeners = new Set();
    this.update(guess, scene);
  }

  /** Call `draw(isNewScene)` now, and after each change. The result stops that. */
  subscribe(draw) {
    this.listeners.add(draw);
    draw(true);
    return () => this.listeners.delete(draw);
  }

  update(guess, scene = this.scene) {
    const isNewScene = scene !== this.scene;
    if (isNewScene) this.unit = new UnitCurves(scene.sums, scene.unit.cells);
    Object.assign(this, { scene, guess, se: squaredError(scene.sums, guess) });
    this.listeners.forEach((draw) => draw(isNewScene));
  }

  move(guess, held = false) {
    this.update(guess);
    this.report(guess, held);
  }
}
