"""Rules that rest on a frequency table's arithmetic, once its counts can be gathered."""

from contextlib import suppress

import numpy as np

from ....advice import IF_RECORDS, option
from ....errors import DataError, refusal
from ....histograms.arrays import Bools, Floats
from ....text import listing
from ...grid.cells import key
from ..counts import Counts, counts_of
from ..draft import ALONE, COULD_BE_COUNTS, NO_BAND, OVERLAP, PERCENTAGES, TOTAL, UNREAD, Draft, Role, Shape, ignored
from ..sets import band_sets, grouped
from ..wording import headers, words
from .down import FLAG, PER_BAND, header_texts


class NoHistogramError(DataError):
    """The bands were found, but they make no sense as histograms."""


def _give(counts: Counts, labels: list[int], role: Role, histograms: Bools | slice = slice(None)) -> None:
    """To the rows or the columns that hold these labels' counts."""
    cells = counts.cells[histograms][:, labels]
    rows, columns = np.divmod(cells[cells >= 0], counts.grid.width)
    if counts.draft.shape is Shape.DOWN:
        counts.draft.rows.give(rows, role)
    else:
        counts.draft.columns.give(columns, role)


def _are_copies(first: Floats, second: Floats) -> bool:
    """Whether 4 in 5 of these histograms have the same shares, to within the 1.5 points that rounding allows."""
    both = ~np.isnan(first) & ~np.isnan(second)
    first, second = np.where(both, first, 0), np.where(both, second, 0)
    comparable = (first.sum(1) > 0) & (second.sum(1) > 0) & (both.sum(1) > 1)
    shares = [each[comparable] / each[comparable].sum(1, keepdims=True) for each in (first, second)]
    return bool(comparable.any() and np.mean(np.abs(shares[0] - shares[1]).max(1) <= 0.015) >= 0.8)


def bands_again_as_percentages(draft: Draft) -> None:
    counts = counts_of(draft)
    texts = {i: (counts.labels[i].text, *counts.labels[i].headings) for i in counts.used}
    marked = [i for i in texts if counts.has_percent_sign[:, i].any() or any(map(words.is_percent, texts[i]))]
    plain = [i for i in texts if i not in marked]
    unmarked = {texts[i][0] for i in plain}
    # Across the top, a block that a heading or a prefix names Percent is a variable, like any other named block.
    is_a_block = all(texts[i][0] in unmarked or words.is_percent(counts.band(i).group) for i in marked)
    if len(marked) < 2 or len(plain) < 2 or (is_a_block and draft.shape is Shape.ACROSS):
        return

    def repeats(labels: list[int], originals: list[int]) -> bool:
        own, others = ({counts.band(i).ends: i for i in each} for each in (labels, originals))
        shared = [ends for ends in own if ends in others]
        return _are_copies(*(counts.values[:, [each[ends] for ends in shared]] for each in (own, others)))

    with suppress(DataError):  # the same fault is met again, and reported, with all the bands
        for labels in grouped(counts, marked).values():
            if any(repeats(labels, originals) for originals in grouped(counts, plain).values()):
                _give(counts, labels, PERCENTAGES)


def columns_again_as_percentages(draft: Draft) -> None:
    counts, columns = counts_of(draft), draft.columns.having("count")
    values = np.split(counts.values[:, counts.used], len(columns))
    signs = np.split(counts.has_percent_sign, len(columns))
    texts = zip(*header_texts(draft, draft.header, columns), strict=True)
    marked = [sign.any() or any(map(words.is_percent, over)) for sign, over in zip(signs, texts, strict=True)]
    originals = [each for each, is_marked in zip(values, marked, strict=True) if not is_marked]
    for column, own, is_marked in zip(columns, values, marked, strict=True):
        if is_marked and any(_are_copies(own, original) for original in originals):
            draft.columns.give(column, PERCENTAGES)


def midpoints(draft: Draft) -> None:
    counts, role = counts_of(draft), ignored("the bands' midpoints")
    closed = [i for i in counts.used if 0 < counts.band(i).high - counts.band(i).low < np.inf]
    if len(closed) < 2:
        return
    middles, steps = np.array([(sum(counts.band(i).ends) / 2, counts.band(i).step / 2) for i in closed]).T
    # The middle of "10 to 19" is given as 14.5 or as 15.
    fits = np.any([np.isclose(counts.values[:, closed], each).all(1) for each in (middles, middles + steps)], axis=0)
    rows, columns = np.divmod(counts.cells[:, closed[0]], counts.grid.width)
    if draft.shape is Shape.ACROSS and not fits.all():
        draft.rows.give(rows[fits], role)
    elif draft.shape is Shape.DOWN and not fits.all():
        draft.columns.give(np.setdiff1d(columns[fits], columns[~fits]), role)


def one_band_in_each_unit(draft: Draft) -> None:
    counts = counts_of(draft)
    listed = counts.listed[:, counts.used].sum(1)
    if len(listed) > 1 and len(counts.used) > 1 and np.mean(listed == 1) >= 0.75:
        units = f"{'each' if listed.max() == 1 else 'most'} of its {len(counts.units):,} units"
        names = listing([draft.title(i) for i in draft.columns.having("unit")])
        fault = f"{draft.grid.name} would have only one band in {units}, as named by {names}. Choose others with"
        raise refusal(fault, option("unit") + ". " + IF_RECORDS, NoHistogramError)


def records_beside_bare_numbers(draft: Draft) -> None:
    if not draft.may_be_records:
        return
    counts = counts_of(draft)
    sets = band_sets(counts)[0]
    values, sums = np.nan_to_num(sets[0].values), sets[0].sums()
    is_named = any(key(draft.names[i]) in [*headers.WEIGHT, "value"] for i in draft.columns.having("count"))
    are_shares = np.allclose(sums, 1, 0.02) or np.allclose(sums, 100, 0.02)
    may_be_fractions = is_named or are_shares or draft.rows.having("total") or len(sets[0].labels) > 60  # single ages
    are_measurements = (values < 0).any() or ((values % 1).any() and not may_be_fractions)
    lost_their_names = draft.columns.having(PER_BAND, FLAG, COULD_BE_COUNTS) and not draft.columns.having("unit")
    are_sparse = np.mean([each.listed.mean() for each in sets]) < 0.7  # records leave many ages out of many units
    if counts.findings.obstacles or are_measurements or lost_their_names or are_sparse:
        fault = "the numbers beside it look like raw records, and not like counts. To read it as bands, use"
        raise refusal(fault, option("labels", "down"))


def bands_in_no_set(draft: Draft) -> None:
    _give(counts_of(draft), band_sets(counts_of(draft))[1], ALONE)


def overlapping_bands(draft: Draft) -> None:
    """A row or a column is set aside only if none of its cells is used."""
    counts, axis = counts_of(draft), 0 if draft.shape is Shape.DOWN else 1
    for bands in band_sets(counts)[0]:
        places = np.divmod(counts.cells[:, bands.labels], counts.grid.width)[axis]
        is_needed = np.zeros(counts.grid.codes.shape[axis], bool)
        is_needed[places[bands.used & bands.listed]] = True
        for i in np.flatnonzero((bands.listed & ~is_needed[places]).any(0)).tolist():
            parts = bands.used.any(0) & bands.spans.inside(i) & (np.arange(len(bands.labels)) != i)
            adds_up = parts.any() and bands.agrees(bands.values[:, i], bands.sums(parts)).all()
            role = Role("total", "a sum of finer bands") if adds_up or bands.spans.is_sum_of(i, parts) else OVERLAP
            _give(counts, [bands.labels[i]], role, ~is_needed[places[:, i]])


def totals_by_another_name(draft: Draft) -> None:
    if not (draft.columns if draft.shape is Shape.ACROSS else draft.rows).having(NO_BAND, UNREAD):
        return
    counts = counts_of(draft)
    sets = band_sets(counts)[0]
    named = [counts.values[:, i] for i in counts.having(TOTAL)]
    sums = [*(each.sums() for each in sets), np.sum([each.sums() for each in sets], axis=0)]

    def match(total: Floats, parts: Floats) -> bool:
        fits = sets[0].agrees(total, parts)
        return bool(fits.mean() > 0.9 and fits[total > 0].any())  # a few units may have withheld counts

    for index in counts.having(NO_BAND, UNREAD):
        own = counts.values[:, index]  # which may equal the bands' sum, and yet be the other half of a total
        if any(match(own, each) and not any(match(total, each + own) for total in named) for each in sums):
            _give(counts, [index], TOTAL)
