// The page's units at one moment, with what Python would work out from them. An edit makes another `Table`.
import { align, combine, mean, meanSquare, quantileOf, UnitCurves } from "../maths/curves.js";
import { conditions, squaredError, sst } from "../maths/model.js";
import { dotsOf, sumsOfUnits } from "../maths/parts.js";
import { solve } from "../maths/solver.js";

const ROUNDING = 1e-12; // of a sum of squares

/** The sum of the curves. They are added in pairs, because aligning them all at once takes quadratic time. */
function total(curves) {
  if (curves.length === 1) return curves[0];
  const half = Math.floor(curves.length / 2);
  return combine(align([total(curves.slice(0, half)), total(curves.slice(half))]), [1, 1]);
}

export class Table {
  cachedDots = null;
  cachedCurves = null;

  /** `data` is as single_file.py wrote it. `edits` has the cells of each edited unit, by its row. */
  constructor(data, edits = {}) {
    this.data = data;
    this.edits = edits;
    this.isEdited = Object.keys(edits).length > 0;
    this.units = data.units.map((unit, row) => (edits[row] ? { ...unit, cells: edits[row] } : unit));
    this.complete = this.units.filter(({ cells }) => !cells.includes(null));
    this.sums = sumsOfUnits(this.complete.map(({ cells }) => cells));
  }

  edited(row, variable, histogram) {
    const edits = { ...this.edits, [row]: this.units[row].cells.map((cell, i) => (i === variable ? histogram : cell)) };
    if (JSON.stringify(edits[row]) === JSON.stringify(this.data.units[row].cells)) delete edits[row];
    return new Table(this.data, edits);
  }

  /** Whether the two have the same histograms in every unit that has them all, and so the same fit. */
  hasSameUnitsAs(other) {
    const isSame = ({ cells }, i) =>
      cells === other.complete[i].cells || JSON.stringify(cells) === JSON.stringify(other.complete[i].cells);
    return this.complete.every(isSame);
  }

  // The rest is slow for a large table, so each is worked out when it is first needed.

  get dots() {
    return (this.cachedDots ??= dotsOf(this.complete));
  }

  get curves() {
    return (this.cachedCurves ??= this.units.map(({ cells }) => new UnitCurves(this.sums, cells)));
  }

  /** The SE with no predictor. */
  get baseline() {
    if (this.cachedBaseline !== undefined) return this.cachedBaseline;
    const { complete, sums } = this;
    const curve = total(complete.map(({ cells: [response] }) => quantileOf(response, sums.means[0])));
    const baseline = sst(sums) - meanSquare(combine([curve], [1], -mean(curve))) / sums.count;
    this.cachedBaseline = baseline > ROUNDING * sst(sums) ? baseline : 0;
    return this.cachedBaseline;
  }

  /** The best coefficients, or null if the solver fails. The sliders work without them, and Fit reports the cause. */
  get optimum() {
    try {
      const { slopes, gamma } = this.fit;
      return { slopes, gamma };
    } catch (error) {
      if (error instanceof RangeError) return null;
      throw error;
    }
  }

  /** Python's own fit holds only for the data that it saw. */
  get hasFitFromPython() {
    const isUnfitted = (cells) => cells.includes(null);
    return Boolean(this.data.fit) && Object.values(this.edits).every(isUnfitted);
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
      conditions: conditions(this.sums, best).map(({ value, gradient, active, satisfied }) => ({
        value,
        gradient,
        active,
        satisfied,
      })),
      findings: ["Solved in this browser.", ...(slopesAreTied ? ["Other coefficients would fit just as well."] : [])],
      verdict: ["Testing these data against chance needs Python, which this page does not have."],
      howSolved: ["By the exact active-set step: it solves with some slopes held at 0, until the KKT conditions hold."],
    };
    return this.cachedFit;
  }

  /** This table in the format of saved work. `saved` is the unedited table in that format. */
  asSaved(saved) {
    const { response, predictors } = this.data.fixedScene;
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
