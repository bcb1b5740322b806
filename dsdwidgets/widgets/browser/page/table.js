// The page's units at one moment, with what Python would work out from them. An edit makes another `Table`.
import { align, combine, mean, meanSquare, quantileOf } from "../maths/curves.js";
import { conditions, squaredError, sst } from "../maths/model.js";
import { addSums, dotsOf, sumsOfUnit } from "../maths/parts.js";
import { solve } from "../maths/solver.js";

const ROUNDING = 1e-12; // of a sum of squares

/** The sum of the curves. They are added in pairs, because aligning them all at once takes quadratic time. */
function total(curves) {
  if (curves.length === 1) return curves[0];
  const half = Math.floor(curves.length / 2);
  return combine(align([total(curves.slice(0, half)), total(curves.slice(half))]), [1, 1]);
}

const knownSums = new WeakMap(); // each unit's, by its cells, so that an edit integrates only one unit

function sumsOf(units) {
  for (const { cells } of units) if (!knownSums.has(cells)) knownSums.set(cells, sumsOfUnit(cells));
  return units.map(({ cells }) => knownSums.get(cells)).reduce(addSums);
}

export class Table {
  /** `data` is as single_file.py wrote it. `edits` has the cells of each edited unit, by its row. */
  constructor(data, edits = {}) {
    Object.assign(this, { data, edits, isEdited: Object.keys(edits).length > 0 });
    this.units = data.units.map((unit, row) => (edits[row] ? { ...unit, cells: edits[row] } : unit));
    this.complete = this.units.filter(({ cells }) => !cells.includes(null));
    this.sums = this.isEdited ? sumsOf(this.complete) : data.scene.sums;
  }

  edited(row, variable, histogram) {
    const edits = { ...this.edits, [row]: this.units[row].cells.map((cell, i) => (i === variable ? histogram : cell)) };
    if (JSON.stringify(edits[row]) === JSON.stringify(this.data.units[row].cells)) delete edits[row];
    return new Table(this.data, edits);
  }

  /** What is slow for a large table, and so waits for a drag to end: the dots, and the SE with no predictor. */
  get overview() {
    if (this.cachedOverview) return this.cachedOverview;
    const { complete, sums } = this;
    const curve = total(complete.map(({ cells: [response] }) => quantileOf(response, sums.means[0])));
    const baseline = sst(sums) - meanSquare(combine([curve], [1], -mean(curve))) / sums.count;
    this.cachedOverview = { dots: dotsOf(complete), baseline: baseline > ROUNDING * sst(sums) ? baseline : 0 };
    return this.cachedOverview;
  }

  /** Python's own fit holds only for the data that it saw. */
  get hasFitFromPython() {
    return !this.isEdited && Boolean(this.data.fit);
  }

  /** As `fit_of` in scene.py. It throws a RangeError if there is none to be found. */
  get fit() {
    if (this.hasFitFromPython) return this.data.fit;
    if (this.cachedFit) return this.cachedFit;
    const { slopes, gamma, slopesAreTied } = solve(this.sums);
    const best = { slopes, gamma };
    this.cachedFit = {
      ...best,
      se: squaredError(this.sums, best),
      conditions: conditions(this.sums, best),
      findings: ["Solved in this browser.", ...(slopesAreTied ? ["Other coefficients would fit just as well."] : [])],
      verdict: ["Testing these data against chance needs Python, which this page does not have."],
      howSolved: ["By the exact active-set step: it solves with some slopes held at 0, until the KKT conditions hold."],
    };
    return this.cachedFit;
  }

  /** This table in the format of saved work. `saved` is the unedited table in that format. */
  asSaved(saved) {
    const { response, predictors } = this.data.scene;
    const variables = saved.variables.map((variable) => {
      const index = [response, ...predictors].indexOf(variable.name);
      if (index < 0) return variable;
      const cells = this.units.map(({ cells }) => cells[index] ?? { edges: [], weights: [] });
      return {
        name: variable.name,
        counts: cells.map(({ weights }) => weights.length),
        lower: cells.flatMap(({ edges }) => edges.slice(0, -1)),
        upper: cells.flatMap(({ edges }) => edges.slice(1)),
        weights: cells.flatMap(({ weights }) => weights),
      };
    });
    return { ...saved, variables };
  }
}
