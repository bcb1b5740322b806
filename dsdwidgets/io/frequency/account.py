"""Checking a reading against the file's own totals, and accounting for the counts that it leaves out."""

import datetime

import numpy as np

from ...errors import DataError
from ...histograms.arrays import Bools, Floats
from ...text import counted, listing
from .. import words
from ..plan import giving_meaning, giving_role
from . import verdicts
from .labels import is_date
from .sets import BandSet
from .spans import Spans
from .tally import Tally

_ENOUGH_TO_SHOW_ROUNDING = 50  # counts; fewer may all be round by chance


def _tolerance(total: Floats, bands: BandSet) -> Floats:
    """How far rounding each count could take their sum from the total."""
    sample = bands.counts[:200][bands.counts[:200] > 0]
    steps: list[float] = [1000, 100, 10, 5] if len(sample) >= _ENOUGH_TO_SHOW_ROUNDING else []
    steps += [1, 0.1, 0.01, 0.001]
    step = next((each for each in steps if np.allclose(sample, np.round(sample / each) * each, rtol=1e-12)), 0)
    rounding = step * (len(bands.slots) + 1) / 2
    return np.maximum(rounding if step > 1 else np.minimum(rounding, 0.02 * total), 0.001 * total)


def agrees(total: Floats, sums: Floats, bands: BandSet) -> Bools:
    """For each series, whether nothing but rounding parts the two. One that has no total agrees."""
    return np.asarray(np.isnan(total) | bands.lacking | (np.abs(total - sums) <= _tolerance(total, bands)))


def fill_gaps_from_totals(tally: Tally, sets: list[BandSet]) -> None:
    """A count such as "-" is 0 if the others already make the total."""
    totals = [i for i, slot in enumerate(tally.slots) if slot.verdict.role == "total" and not slot.band]
    for bands in sets:
        whole = np.isclose(tally.counts[:, totals], bands.sums()[:, None], rtol=1e-4).any(1)
        mended = whole & bands.lacking & (bands.sums() > 0)
        if mended.any():
            bands.counts[mended] = np.where(
                bands.used[mended], np.nan_to_num(bands.counts[mended]), bands.counts[mended]
            )
            units = counted(len(set(tally.unit[mended])), "unit")
            tally.grid.notes.append(
                f"In {units}, counts that are not given were read as 0, since the rest make the total."
            )


def account_for(tally: Tally, sets: list[BandSet]) -> None:
    """Adds warnings and notes to the grid. Raises `DataError` for counts under a label that cannot be read."""
    used = np.sum([bands.sums() for bands in sets], axis=0)
    aside = [
        i for i, slot in enumerate(tally.slots) if slot.verdict.role == "ignored" and np.nansum(tally.counts[:, i]) > 0
    ]
    confirmed = _check_totals(tally, sets, aside)
    _check_subtotals(tally, sets)
    if confirmed:
        aside = [i for i in aside if tally.slots[i].verdict == verdicts.UNKNOWN]
    for index in aside:
        if tally.slots[index].verdict == verdicts.UNREAD:
            raise _unread(tally, index, [i for i in aside if tally.slots[i].verdict == verdicts.UNREAD])
    if aside:
        _warn_of_left_out(tally, aside, used)
    _warn_of_a_total_unit(tally, used)


def _percent(share: float) -> str:
    if share < 0.0005:
        return "under 0.1%"
    return f"{share:.0%}" if share >= 0.1 else f"{share:.1%}"


def _check_totals(tally: Tally, sets: list[BandSet], aside: list[int]) -> bool:
    """Whether the totals confirm every set of bands. A total that fits nothing brings a warning."""
    totals = [
        i
        for i, slot in enumerate(tally.slots)
        if slot.verdict.role in ("total", "variable") and not slot.band and np.nansum(tally.counts[:, i]) > 0
    ]
    wholes = [[bands] for bands in sets] + ([sets] if len(sets) > 1 else [])
    sums = [np.sum([bands.sums() for bands in whole], axis=0) for whole in wholes]
    unknown = np.nansum(tally.counts[:, [i for i in aside if tally.slots[i].verdict == verdicts.UNKNOWN]], axis=1)
    left_out = np.nansum(tally.counts[:, aside], axis=1)
    confirmed, doubts, includes_more = set[str](), [], False
    for index in totals:
        total = tally.counts[:, index]
        nearest = int(np.argmin([_distance(total, each) for each in sums]))
        whole, found = wholes[nearest], sums[nearest]
        fits = agrees(total, found, whole[0]) | agrees(total, found + unknown, whole[0]) | (found == 0)
        with_all = found + left_out
        if agrees(total, with_all, whole[0]).all() and _distance(total, with_all) < _distance(total, found + unknown):
            includes_more = True  # what was left out is a part of the whole
        elif fits.all():
            confirmed |= {bands.name for bands in whole}
        elif not _are_shares(found, total) and tally.slots[index].verdict.role == "total":
            doubts.append((index, whole, found, ~fits))
    for index, whole, found, off in doubts:
        if any(bands.name not in confirmed for bands in whole):
            _warn_of_disagreement(tally, index, found, off, "the bands")
    is_unchecked = np.isnan(tally.counts[:, totals]).all(1) & (left_out > 0)
    if len(confirmed) < len(sets) or includes_more or is_unchecked.any():
        return False
    tally.grid.notes.append("The bands add up to the file's totals.")
    return True


def _distance(total: Floats, sums: Floats) -> float:
    return float(np.nansum(np.abs(total - sums)))


def _are_shares(sums: Floats, total: Floats) -> bool:
    """Whether the bands are percentages or proportions, beside a total that is a count."""
    return any(np.allclose(sums[sums > 0], whole, rtol=0.015) and np.nanmedian(total) > 2 * whole for whole in (1, 100))


def _check_subtotals(tally: Tally, sets: list[BandSet]) -> None:
    for index, slot in enumerate(tally.slots):
        if slot.verdict.role != "total" or not slot.band:
            continue
        total = tally.counts[:, index]
        sums = [bands.sums(Spans([*bands.bands, slot.band]).inside(-1)[:-1]) for bands in sets]
        options = [*zip(sums, sets, strict=True), (np.sum(sums, axis=0), sets[0])]
        found, bands = min(options, key=lambda option: _distance(total, option[0]))
        fits = agrees(total, found, bands) | (np.abs(total - found) <= _tolerance(bands.sums(), bands))
        if not fits.all():
            _warn_of_disagreement(tally, index, found, ~fits, "the finer bands that were used")


def _warn_of_disagreement(tally: Tally, slot: int, sums: Floats, off: Bools, what: str) -> None:
    total = tally.counts[:, slot]
    shares = np.where(off, np.abs(total - sums) / np.fmax(total, sums).clip(1e-300), 0)
    worst = int(shares.argmax())
    tally.grid.warnings.append(
        f"In {counted(len(set(tally.unit[off])), 'unit')}, {what} do not add up to {tally.slots[slot].label!r}. "
        f"The furthest off, by {_percent(shares[worst])}, is {tally.units[tally.unit[worst]]!r}: "
        f"{sums[worst]:,.10g} against {total[worst]:,.10g}."
    )


def _warn_of_left_out(tally: Tally, slots: list[int], used: Floats) -> None:
    left_out = np.nansum(tally.counts[:, slots].clip(0), axis=1)
    shares = left_out / (left_out + used).clip(1e-300)
    labels = list(dict.fromkeys(tally.slots[i].label for i in slots))
    message = (
        f"The counts under {listing(labels)} were left out. They are "
        f"{_percent(left_out.sum() / (left_out.sum() + used.sum()))} of all the counts"
    )
    if len(tally.units) > 1:
        message += f", and {_percent(shares.max())} in {tally.units[tally.unit[shares.argmax()]]!r}"
    if all(tally.slots[i].verdict == verdicts.OVERLAP for i in slots):
        message += ". They overlap the bands that were used, so they may already be counted in those"
    unread = [
        tally.slots[i].label for i in slots if tally.slots[i].verdict == verdicts.NO_BAND and tally.slots[i].label
    ]
    advice = ". If that is a band, say which, as with " + giving_meaning(unread[0], "0") if unread else ""
    tally.grid.warnings.append(message + advice + ".")


def _unread(tally: Tally, slot: int, all_unread: list[int]) -> DataError:
    label, grid = tally.slots[slot].label, tally.grid
    row = tally.plan.label_row
    place = grid.at_row(tally.cells[:, slot].max() // grid.width if row is None else row)
    message, meaning = f"{place}: cannot read the band label {label!r}", "5 to 9"
    others = [tally.slots[i].label for i in all_unread if i != slot]
    if others:
        message += f", nor {listing(list(dict.fromkeys(others)))}"
    if verdicts.is_a_date_serial(label):
        day = datetime.date(1899, 12, 30) + datetime.timedelta(int(label))
        meaning = " to ".join(map(str, sorted((day.month, day.day))))
        message += (
            f". A spreadsheet has probably turned a label such as {meaning.replace(' to ', '-')!r} into a date, "
            f"and {label} is the serial number of {day}"
        )
    elif is_date(label):
        message += ". A spreadsheet has probably turned it into a date"
    return DataError(
        message
        + ". Write it as '5 to 9', 'under 5' or '65+', or say what it means with "
        + giving_meaning(label, meaning)
        + "."
    )


def _warn_of_a_total_unit(tally: Tally, sums: Floats) -> None:
    """A unit such as England is kept beside its districts without remark, but one that is called Total is not."""
    for unit in (i for i, name in enumerate(tally.units) if name.casefold() in words.phrases("total")):
        own = tally.unit == unit
        if len(tally.units) > 2 and np.isclose(sums[own].sum(), sums[~own].sum(), rtol=0.01):
            name = tally.units[unit]
            is_column = tally.plan.label_row is None and not tally.plan.columns.having("unit")
            mend = giving_role("column" if is_column else "row", name, "ignored")
            tally.grid.warnings.append(
                f"The unit {name!r} is the sum of the others, so a fit counts them twice. To leave it out, use "
                + mend
                + "."
            )
