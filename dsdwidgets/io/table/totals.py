"""Checking a frequency table against its own totals, and accounting for the counts that are left out."""

import numpy as np

from ...advice import option, options
from ...errors import TO_FILL_IN, DataError
from ...histograms.arrays import Bools, Floats
from ...text import listing
from ..findings import Findings, Note, Warn
from ..layout.counts import Counts
from ..layout.draft import NO_BAND, OVERLAP, UNKNOWN, UNREAD, Shape
from ..layout.sets import BandSet
from ..layout.spans import Spans
from ..layout.wording import words
from ..layout.wording.by_numbers import unread_labels


def check_against_totals(counts: Counts, sets: list[BandSet], findings: Findings) -> None:
    _fill_gaps(counts, sets, findings)
    used, labels, draft = _sums(sets), counts.labels, counts.draft
    aside = [i for i in counts.having("ignored") if np.nansum(counts.values[:, i]) > 0]
    if not _has_fractions(counts, counts.used):  # then a column with fractions is a mean or a rate, and no count
        aside = [i for i in aside if labels[i].role != NO_BAND or not _has_fractions(counts, [i])]
    if _check_totals(counts, sets, aside, findings):
        findings.add(Note.TOTALS_AGREE)
        aside = [i for i in aside if labels[i].role == UNKNOWN]
    _check_subtotals(counts, sets, findings)
    if unread := [i for i in aside if labels[i].role == UNREAD]:
        findings.refuse(_unread(counts, unread))
    # A label that the user has said to be missing needs no warning.
    if aside := [i for i in aside if i not in unread and not draft.is_said_to_be_missing(labels[i].text)]:
        _warn_of_left_out(counts, aside, used, findings)
    _check_units_named_total(counts, used, findings)


def _check_units_named_total(counts: Counts, used: Floats, findings: Findings) -> None:
    """A unit such as England is kept beside its districts without remark, but one that is called Total is not."""
    draft, sizes = counts.draft, np.bincount(counts.unit, used)
    if draft.shape is Shape.ACROSS or draft.columns.having("unit"):
        for unit in np.flatnonzero(np.isclose(sizes, sizes.sum() / 2, 0.005)).tolist() if len(sizes) > 2 else []:
            if words.means(name := counts.units[unit], "total"):
                findings.add(Warn.TOTAL_UNIT, name=name, mend=option("rows", {name: "ignored"}))
        return
    # Under a header of several rows, each group of columns may have its own total.
    is_a_total = [any(words.means(part, "total") for part in name.split(" / ")) for name in counts.units]
    totals = {unit: name for unit, name in enumerate(counts.units) if is_a_total[unit]}
    of_totals, of_others = sizes[list(totals)].sum(), np.delete(sizes, list(totals)).sum()
    if totals and len(sizes) > len(totals) + 1 and np.isclose(of_totals, of_others * np.arange(1, 4), 0.005).any():
        keys = [draft.column_keys()[i] for i in draft.columns.having("count") if draft.title(i) in totals.values()]
        mend = options(roles=dict.fromkeys(keys, "ignored"))
        if len(totals) == 1:
            findings.add(Warn.TOTAL_UNIT, name=next(iter(totals.values())), mend=mend)
        else:
            findings.add(Warn.TOTAL_COLUMNS, names=list(totals.values()), mend=mend)


def _sums(sets: list[BandSet]) -> Floats:
    return np.sum([bands.sums() for bands in sets], axis=0)


def _has_fractions(counts: Counts, labels: list[int]) -> bool:
    return bool((counts.values[:1000, labels] % 1 > 0).any())


def _fill_gaps(counts: Counts, sets: list[BandSet], findings: Findings) -> None:
    """A count such as "-" is 0 if the others already make the total."""
    totals = [i for i in counts.having("total") if not counts.labels[i].band]
    for bands in sets:
        is_whole = np.isclose(counts.values[:, totals], bands.sums()[:, None], rtol=1e-4).any(1)
        if (mended := is_whole & bands.lacking & (bands.sums() > 0)).any():
            bands.values[mended[:, None] & bands.used & np.isnan(bands.values)] = 0
            findings.add(Note.GAPS_ARE_ZERO, count=len(set(counts.unit[mended])))


def _check_totals(counts: Counts, sets: list[BandSet], aside: list[int], findings: Findings) -> bool:
    """Whether the totals confirm every set of bands. A total that fits nothing brings a warning."""
    totals = [i for i in counts.having("total", "variable") if not counts.labels[i].band]
    totals = [i for i in totals if np.nansum(counts.values[:, i]) > 0]
    unknown = np.nansum(counts.values[:, [i for i in counts.having(UNKNOWN) if i in aside]], axis=1)
    left_out = np.nansum(counts.values[:, aside], axis=1)
    confirmed, doubts, includes_more = set[BandSet](), [], False
    for index in totals:
        total = counts.values[:, index]
        whole = min([*([bands] for bands in sets), sets], key=lambda each: _distance(total, _sums(each)))
        found, agrees = _sums(whole), whole[0].agrees
        fits = agrees(total, found) | agrees(total, found + unknown) | (found == 0)
        are_shares = any(np.allclose(found[found > 0], n, 0.015) and np.nanmedian(total) > 2 * n for n in (1, 100))
        with_all = found + left_out
        if agrees(total, with_all).all() and _distance(total, with_all) < _distance(total, found + unknown):
            includes_more = True  # what was left out is a part of the whole
        elif fits.all():
            confirmed.update(whole)
        elif not are_shares and counts.labels[index].role.name == "total":
            doubts.append((index, whole, found, ~fits))
    for index, whole, found, off in doubts:
        if not confirmed.issuperset(whole):
            _warn_of_disagreement(counts, index, found, off, "the bands", findings)
    is_unchecked = np.isnan(counts.values[:, totals]).all(1) & (left_out > 0)
    return len(confirmed) == len(sets) and not includes_more and not is_unchecked.any()


def _distance(total: Floats, sums: Floats) -> float:
    return float(np.nansum(np.abs(total - sums)))


def _check_subtotals(counts: Counts, sets: list[BandSet], findings: Findings) -> None:
    for index in (i for i in counts.having("total") if counts.labels[i].band):
        total = counts.values[:, index]
        sums = [bands.sums(Spans([*bands.bands, counts.band(index)]).inside(-1)[:-1]) for bands in sets]
        wholes = [*zip(sums, sets, strict=True), (np.sum(sums, axis=0), sets[0])]
        found, bands = min(wholes, key=lambda each: _distance(total, each[0]))
        fits = bands.agrees(total, found) | (np.abs(total - found) <= bands.tolerance(bands.sums()))
        if not fits.all():
            _warn_of_disagreement(counts, index, found, ~fits, "the finer bands that were used", findings)


def _percent(share: float) -> str:
    return "under 0.1%" if share < 0.0005 else f"{share:.0%}" if share >= 0.1 else f"{share:.1%}"


def _warn_of_disagreement(counts: Counts, label: int, sums: Floats, off: Bools, what: str, findings: Findings) -> None:
    total = counts.values[:, label]
    shares = np.where(off, np.abs(total - sums) / np.fmax(total, sums).clip(1e-300), 0)
    worst = int(shares.argmax())
    about = {"count": len(set(counts.unit[off])), "what": what, "label": counts.labels[label].text}
    unit, share = counts.units[counts.unit[worst]], _percent(shares[worst])
    findings.add(Warn.DISAGREEMENT, **about, share=share, unit=unit, found=sums[worst], total=total[worst])


def _warn_of_left_out(counts: Counts, aside: list[int], used: Floats, findings: Findings) -> None:
    labels, left_out = [counts.labels[i] for i in aside], np.nansum(counts.values[:, aside].clip(0), axis=1)
    shares, more = left_out / (left_out + used).clip(1e-300), ""
    if len(counts.units) > 1:
        more += f", and {_percent(shares.max())} in {counts.units[counts.unit[shares.argmax()]]!r}"
    if all(label.role == OVERLAP for label in labels):
        more += ". They overlap the bands that were used, so they may already be counted in those"
    for text in [label.text for label in labels if label.role == NO_BAND and label.text][:1]:
        more += ". If that is a band, say which, as with " + options(meanings={text: TO_FILL_IN})
    share = _percent(left_out.sum() / (left_out.sum() + used.clip(0).sum()))
    findings.add(Warn.LEFT_OUT, labels=list(dict.fromkeys(label.text for label in labels)), share=share, more=more)


def _unread(counts: Counts, labels: list[int]) -> DataError:
    text, *others = dict.fromkeys(counts.labels[i].text for i in labels)
    is_across = counts.draft.shape is Shape.ACROSS
    row = counts.draft.label_row if is_across else counts.cells[:, labels[0]].max() // counts.grid.width
    nor = f", nor {listing(others)}" if others else ""
    fault = f"{counts.grid.at_row(row)}: cannot read the band label {text!r}{nor}."
    fault += " If it is no band, leave it out with " + option("columns" if is_across else "where") + "."
    all_labels = [counts.labels[i].text for i in sorted([*counts.used, *labels])]
    return unread_labels(fault, [text, *others], all_labels)
