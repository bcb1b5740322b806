"""Proposing a frequency table's roles: first from its words and its shape, then from its arithmetic."""

import numpy as np

from ...errors import DataError, NoTableError, option
from ...histograms.arrays import Bools, Floats
from ...text import listing
from .. import headers, words
from ..grid.cells import Kind, key
from ..plan import Plan, Verdict
from . import verdicts
from .account import agrees
from .across import propose_across
from .axes import Axis, Evidence, find_axis
from .down import propose_down
from .down_columns import header_texts
from .keys import FLAG, PER_BAND
from .labels import parse_band
from .sets import BandSet, are_copies, band_sets, grouped
from .tally import IF_RECORDS, NoHistogramError, Tally


def propose_bands(plan: Plan) -> None:
    _name_the_row_names(plan)
    axis = find_axis(plan)
    try:
        _propose(plan, axis)
    except DataError as error:
        if _rests_on_bare_numbers(plan, axis):
            raise NoTableError(
                f"{plan.grid.name} has no row or column of band labels, unless column {axis.index + 1} is one. Then: "
                + str(error)
            ) from None
        raise


def _propose(plan: Plan, axis: Axis) -> None:
    (propose_across if axis.way == "across" else propose_down)(plan, axis.index)
    _set_aside_percentages(Tally.of(plan))
    tally = Tally.of(plan)
    _check_sense(tally)
    sets, left_over = band_sets(tally)
    if _rests_on_bare_numbers(plan, axis) and _may_be_records(plan, sets):
        raise DataError(
            "the numbers beside it look like raw records, and not like counts. To read it as bands, use "
            + option("labels", "down")
            + "."
        )
    _set_aside(tally, left_over, verdicts.ALONE)
    for each in sets:
        _set_aside_overlaps(tally, each)
    for index, slot in enumerate(tally.slots):
        if slot.verdict in (verdicts.NO_BAND, verdicts.UNREAD) and _is_a_sum(tally, index, sets):
            _set_aside(tally, [index], verdicts.TOTAL)


def _rests_on_bare_numbers(plan: Plan, axis: Axis) -> bool:
    """A column "age" of 0, 1, 2 … may as well belong to raw records."""
    return axis.evidence == Evidence.SINGLE_VALUES and axis.way == "down" and plan.choices.labels is None


def _check_sense(tally: Tally) -> None:
    """If nearly every unit lists only one band, the units are not what they were taken for."""
    listed = tally.listed[:, [slot.is_used for slot in tally.slots]]
    if len(listed) > 1 and listed.shape[1] > 1 and np.mean(listed.sum(1) == 1) >= 0.75:
        names = listing([tally.plan.title(i) for i in tally.plan.columns.having("unit")])
        most = "each" if listed.sum(1).max() == 1 else "most"
        raise NoHistogramError(
            f"{tally.grid.name} would have only one band in {most} of its {len(tally.units):,} units, which is no "
            f"histogram. The units are named by {names}: choose another column with "
            + option("unit")
            + ". "
            + IF_RECORDS
        )


def _may_be_records(plan: Plan, sets: list[BandSet]) -> bool:
    """Records leave most values out of most units, or have measurements where counts would be."""
    counts = np.nan_to_num(sets[0].counts)
    is_named = any(key(plan.names[i]) in [*headers.WEIGHT, "value"] for i in plan.columns.having("count"))
    are_shares = np.allclose(sets[0].sums(), 1, 0.02) or np.allclose(sets[0].sums(), 100, 0.02)
    has_totals = plan.rows.mask("total").any()
    if ((counts % 1).any() and not (is_named or are_shares or has_totals or len(sets[0].slots) > 60)) or (
        counts < 0
    ).any():
        return True
    names_were_dropped = any(plan.columns[i].why in (PER_BAND, FLAG) for i in range(plan.grid.width))
    if names_were_dropped and not plan.columns.having("unit"):
        return True
    return bool(np.mean([each.listed.mean() for each in sets]) < 0.7)


def _name_the_row_names(plan: Plan) -> None:
    """R's write.table puts no header over the first column."""
    grid = plan.grid
    is_short = len(grid) > 1 and (grid.widths[1:] == grid.widths[0] + 1).all()
    if is_short and (grid.delimiter == " " or (grid.kinds[1, 0] == Kind.WORDS and parse_band(grid.cell(0, 0)))):
        plan.grid = grid.with_row_moved_right(0)


def _set_aside(tally: Tally, slots: list[int], verdict: Verdict, series: Bools | slice = slice(None)) -> None:
    cells = tally.cells[series][:, slots]
    rows, columns = np.divmod(cells[cells >= 0], tally.grid.width)
    if tally.plan.label_row is None:
        tally.plan.rows.give(rows, *verdict)
    else:
        tally.plan.columns.give(columns, *verdict)


def _set_aside_overlaps(tally: Tally, bands: BandSet) -> None:
    """A row or a column is set aside only if none of its cells is used."""
    axis = 0 if tally.plan.label_row is None else 1
    places = np.divmod(tally.cells[:, bands.slots], tally.grid.width)[axis]
    is_needed = np.zeros(tally.grid.codes.shape[axis], bool)
    is_needed[places[bands.used & bands.listed]] = True
    in_use = bands.used.any(0)
    for i in np.flatnonzero((bands.listed & ~is_needed[places]).any(0)).tolist():
        parts = in_use & bands.spans.inside(i)
        parts[i] = False
        is_sum = bands.spans.is_sum_of(i, parts) or (
            parts.any() and agrees(bands.counts[:, i], bands.sums(parts), bands).all()
        )
        verdict = verdicts.SUBTOTAL if is_sum else verdicts.OVERLAP
        _set_aside(tally, [bands.slots[i]], verdict, ~is_needed[places[:, i]])


def _is_a_sum(tally: Tally, slot: int, sets: list[BandSet]) -> bool:
    """Whether a row or a column is a total, whatever it is called."""
    counts = tally.counts[:, slot]
    named_totals = [tally.counts[:, i] for i, each in enumerate(tally.slots) if each.verdict == verdicts.TOTAL]

    def match(total: Floats, sums: Floats) -> bool:
        fits = agrees(total, sums, sets[0])
        return bool(fits.mean() > 0.9 and fits[total > 0].any())

    sums = [each.sums() for each in sets]
    return any(
        match(counts, each) and not any(match(total, each + counts) for total in named_totals)  # or it is just half
        for each in [*sums, np.sum(sums, axis=0)]
    )


def _set_aside_percentages(tally: Tally) -> None:
    """Percentages that only repeat the counts, whether as more bands or as more columns of counts."""
    used = [i for i, slot in enumerate(tally.slots) if slot.is_used]
    marked = [i for i in used if tally.is_percent(i)]
    plain = [i for i in used if i not in marked]
    if len(marked) > 1 and len(plain) > 1 and not _is_a_headed_block(tally, marked, plain):
        _set_aside(tally, _copied_slots(tally, marked, plain), verdicts.PERCENTAGES)
    columns = _copied_columns(tally, used) if tally.plan.label_row is None else []
    tally.plan.columns.give(columns, *verdicts.PERCENTAGES)


def _is_a_headed_block(tally: Tally, marked: list[int], plain: list[int]) -> bool:
    """Across the top, a block that a heading or a prefix names Percent is a variable, like any other named block.

    A mark after each label, as in "0-14 (%)", names no block.
    """
    if tally.plan.label_row is None:
        return False
    labels, slots = {tally.slots[i].label for i in plain}, [tally.slots[i] for i in marked]
    return all(slot.label in labels or (slot.band and words.is_percent(slot.band.group)) for slot in slots)


def _copied_slots(tally: Tally, marked: list[int], plain: list[int]) -> list[int]:
    def by_band(slots: list[int]) -> dict[tuple[float, float], int]:
        return {band.ends: slot for slot in slots if (band := tally.slots[slot].band)}

    def repeats(slots: list[int], originals: list[int]) -> bool:
        own, others = by_band(slots), by_band(originals)
        shared = [ends for ends in own if ends in others]
        return are_copies(*(tally.counts[:, [each[ends] for ends in shared]] for each in (own, others)))

    try:
        candidates, originals = grouped(tally, marked).values(), grouped(tally, plain).values()
    except DataError:
        return []  # the same fault is met again, and reported, with all the bands
    return [slot for slots in candidates if any(repeats(slots, each) for each in originals) for slot in slots]


def _copied_columns(tally: Tally, slots: list[int]) -> list[int]:
    plan, columns = tally.plan, tally.plan.columns.having("count")
    counts = np.split(tally.counts[:, slots], len(columns))
    signs = [each.any() for each in np.split(tally.has_percent_sign, len(columns))]
    texts = zip(*header_texts(plan, plan.rows.having("header"), columns), strict=True)
    marked = [sign or any(map(words.is_percent, over)) for sign, over in zip(signs, texts, strict=True)]
    originals = [each for each, is_marked in zip(counts, marked, strict=True) if not is_marked]
    return [
        column
        for column, own, is_marked in zip(columns, counts, marked, strict=True)
        if is_marked and any(are_copies(own, original) for original in originals)
    ]
