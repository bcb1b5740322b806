"""From a grid to a plan, and from a plan to a table."""

import copy
from collections.abc import Callable

from ..errors import DataError, NoTableError
from ..histograms.table import Table
from .bins import Bounds
from .frequency.proposal import propose_bands
from .frequency.table import build_bands
from .frequency.tally import NoHistogramError
from .grid.grid import Grid, count_distinct
from .plan import Choices, Plan
from .records import propose_records
from .symbolic.proposal import propose_table
from .symbolic.table import build_table

_PROPOSERS: dict[str, Callable[[Plan], None]] = {
    "table": propose_table,
    "bands": propose_bands,
    "records": propose_records,
}


def propose(grid: Grid, choices: Choices) -> Plan:
    """The plan for the form that was chosen, or else for the likeliest. A fault is kept in the plan, not raised."""
    if choices.form:
        return _attempt(grid, choices.form, choices)
    table = _attempt(grid, "table", choices)
    if _is_recognised(table) and not _may_be_cut_labels(table):
        return table
    bands = _attempt(grid, "bands", choices)
    if _is_recognised(table):
        return table if bands.problem or not _tile(bands) else bands
    if _is_recognised(bands) and not _may_be_records(bands):
        return bands
    records = _attempt(grid, "records", choices)
    return records if _is_recognised(records) else table


def _attempt(grid: Grid, form: str, choices: Choices) -> Plan:
    plan = Plan(grid, form, choices)
    try:
        _PROPOSERS[form](plan)
    except DataError as error:
        plan.problem = error
    return plan


def _is_recognised(plan: Plan) -> bool:
    return not isinstance(plan.problem, NoTableError)


def _may_be_cut_labels(plan: Plan) -> bool:
    """One column of (0,5], (5,10] beside plain numbers is a table of intervals, or R's labels beside their counts."""
    grid, rows = plan.grid, plan.data[:50]
    starts = [{text[0] + text[-1] for text in grid.distinct(i, rows)} for i in range(min(grid.width, 50))]
    bracketed = [each for each in starts if each & {"(]", "[)", "[]", "{}", "[["}]
    return len(bracketed) == 1 and bool(bracketed[0] & {"(]", "[)", "[["}) and not plan.columns.having("lower")


def _tile(bands: Plan) -> bool:
    """Whether the intervals follow one another, as bands do."""
    try:
        return not any("No band covers" in each or "left out" in each for each in built(bands, "x", (-1e40, 1e40))[1])
    except DataError:
        return False


def _may_be_records(bands: Plan) -> bool:
    """Records may have a column of age groups. Then each group comes many times, and nothing tells the rows apart."""
    if bands.problem is None or not bands.columns.having("band") or bands.columns.chosen.any():
        return False
    if isinstance(bands.problem, NoHistogramError):
        return True
    grid, rows = bands.grid, bands.data
    columns = [grid.codes[rows, i] for i in bands.columns.having("band", "unit")]
    return 3 * count_distinct(*columns) < 2 * len(rows)


def built(plan: Plan, variable: str, bounds: Bounds) -> tuple[Table, list[str]]:
    """The table that a plan describes, and its warnings. The plan itself stays as it is."""
    plan = usable(plan)
    return build(plan, variable, bounds), plan.grid.warnings


def build(plan: Plan, variable: str, bounds: Bounds) -> Table:
    """Of a plan from `usable`, whose grid gathers the warnings and notes."""
    if plan.form == "records":
        raise DataError(f"The layout takes {plan.grid.name} for raw records. Pass it to aggregate, or change its form.")
    return build_bands(plan, variable, bounds) if plan.form == "bands" else build_table(plan, bounds)


def usable(plan: Plan) -> Plan:
    """A copy to gather warnings and notes in. Raises the plan's problem, if it has one."""
    if plan.problem:
        raise plan.problem
    plan = copy.copy(plan)
    plan.grid = plan.grid.copy()
    return plan
