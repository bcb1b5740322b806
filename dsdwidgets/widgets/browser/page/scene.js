// A page's scene and its list of units, as scene.py makes them. The page is given only the keys of a FixedScene, so
// each other key is worked out here or is missing, and none can be out of date.
import { meanSquare } from "../maths/curves.js";
import { sliderRanges, startingGuess } from "../maths/guessing.js";

/** @import { FixedScene, Listing, Scene } from "../workbench/messages.js" */

/**
 * During a drag, give the scene from before it. What is slow to work out, or would move the axes, is taken from that
 * until the drag ends.
 * @param {Scene|null} beforeDrag
 * @returns {Scene}
 */
export function sceneOf(session, beforeDrag = null) {
  const { data, table, fitted, exercise, guess } = session;
  /** @type {FixedScene} */
  const fixed = data.fixedScene;
  const slowKeys = () => ({
    baseline: table.baseline,
    optimum: table.optimum,
    start: startingGuess(table.sums),
    ranges: sliderRanges(table.sums, [guess, table.optimum ?? guess], session.confirmed?.scene.ranges),
    exercise: exercise?.shown(table) ?? null,
    goal: exercise?.goal(table) ?? null,
  });
  return {
    ...(beforeDrag ?? slowKeys()),
    ...fixed,
    sums: table.sums,
    unit: table.units[session.row],
    predictor: session.predictor,
    nearby: session.unitNames,
    fit: fitted && { ...fitted.fit, stale: !session.fitIsFresh },
    autoFit: session.autoFit,
    canUndo: session.undoStack.length > 0,
    canRedo: session.redoStack.length > 0,
  };
}

/** @returns {Listing} */
export function listingOf({ data, table, page, guess, fitted, fitIsFresh }) {
  let { units } = table;
  if (units.length > data.listSize) {
    const described = fitIsFresh && !guess.movedSinceFit ? fitted.fit : guess;
    const errors = table.curves.map((unit) => unit.error(described)).map((error) => (error ? meanSquare(error) : -1));
    units = [...units.keys()].sort((first, second) => errors[second] - errors[first]).map((row) => table.units[row]);
  }
  const first = page * data.listSize;
  const { problem } = data.fixedScene;
  return { problem, page, first, count: units.length, units: units.slice(first, first + data.listSize) };
}
