"""Raw records, grouped into one histogram for each group and variable."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...advice import option
from ...errors import DataError, refusal
from ...histograms.arrays import MAX_BINS, Floats, Ints, as_floats
from ...histograms.binning import Bins, Samples
from ...histograms.column import Column
from ...histograms.distortion import means_warning
from ...histograms.record_counts import Counts, counts_note, counts_warning, weighted_counts
from ...histograms.table import Table
from ...histograms.weighting import WeightedSamples
from ...options import ReadingOptions
from ...text import counted, listing
from ..files import check_cells
from ..findings import Finding, Findings, Note, Warn
from ..grid.frames import cell_text
from .bins import check_codes
from .records import Records


def aggregated(records: Records, options: ReadingOptions) -> Table:
    groups, values, weights, findings = records
    keys, bins, min_size = list(map(str, options.by)), options.bins, options.min_size
    if not values:
        fault = f"There is no numeric column besides {listing(keys)} to make histograms of."
        raise refusal(fault + " If some hold numbers behind labels, name them in", option("columns"))
    rows = np.arange(len(groups[0])) if weights is None else np.flatnonzero(weights > 0)
    if weights is not None:
        if unweighted := int(np.isnan(weights).sum()):
            findings.add(Warn.DROPPED, what=f"{counted(unweighted, 'row')} with no weight")
        if not len(rows):
            raise DataError("No row has a weight above 0.")
        groups = [group[weights > 0] for group in groups]
    are_repeats = weights is not None and not (weights[rows] % 1).any()
    units, codes = _grouped(groups, weights[rows] if weights is not None and are_repeats else None, min_size, findings)
    order = np.argsort(codes.astype(np.min_scalar_type(-len(units))), kind="stable")[np.count_nonzero(codes < 0) :]
    rows, codes = rows[order], codes[order]  # in the order of their units
    weights = None if weights is None else weights[rows]

    columns, warnings, counts_by_variable = {}, [], dict[str, list[Counts]]()
    for name, column in values.items():
        if isinstance(bins, Mapping) and name not in bins:
            raise DataError(f"bins has nothing for {name!r}. Give a number of bins, or edges, for each variable.")
        column = column[rows]
        check_codes(column, name, findings)
        if missing := int(np.isnan(column).sum()):
            findings.add(Warn.DROPPED, what=f"{counted(missing, 'missing value')} of {name!r}")
        kept = ~np.isnan(column)
        counts = np.bincount(codes, kept * (weights if weights is not None and are_repeats else 1))
        is_large = counts >= min_size
        if short := [units[i] for i in np.flatnonzero(~is_large)]:
            findings.add(Warn.TOO_FEW, variable=name, least=min_size, units=short)
        kept &= is_large[codes]
        own_bins = bins[name] if isinstance(bins, Mapping) else bins
        findings.used |= {"method"} if np.isscalar(own_bins) else set()
        own_weights = None if weights is None else weights[kept]
        columns[name], warning = _binned(name, units, codes[kept], column[kept], own_weights, own_bins, options)
        warnings.append(warning)
        if (columns[name].lower < columns[name].upper).any():  # a number that describes its unit is exact
            ends_at_extremes = options.tails == "extremes" and np.ndim(own_bins) == 0
            counts_by_variable[name] = [Counts(counts[is_large], ends_at_extremes)]
            if own_weights is not None and are_repeats:
                cells = np.column_stack([each[rows[kept]] for each in values.values()])
                counts_by_variable[name] = weighted_counts(codes[kept], cells, own_weights, ends_at_extremes)
    distortions = [warning for warning in (*warnings, counts_warning(counts_by_variable)) if warning]
    used = f"{len(rows):,} of {counted(len(records.groups[0]), 'row' if weights is None else 'weighted row')}"
    made = f"Aggregated {used} by {listing(keys)} into {counted(len(units), 'unit')}."
    findings.found[:0] = [Finding(Warn.DISTORTED, {"text": text}) for text in distortions]
    findings.note_unused(options, "records")
    return Table(columns, units, notes=[made, *findings.worded(Warn, Note), *counts_note(counts_by_variable)])


def _natural(text: str) -> list[Any]:
    """Sorts "2" before "10"."""
    return [part.zfill(30) if i % 2 else part for i, part in enumerate(re.split(r"(\d+)", text))]


def _grouped(groups: list[Any], repeats: Floats | None, min_size: int, findings: Findings) -> tuple[list[str], Ints]:
    """The units' names, and each row's unit, which is −1 where it is dropped."""
    import pandas as pd

    codes, labels = np.zeros(len(groups[0]), np.intp), [""]
    for group in groups:
        own, distinct = pd.factorize(group, sort=True)
        names = [cell_text(value) for value in distinct]
        if distinct.dtype.kind in "OUT" and distinct.dtype.name != "category":
            rank = np.array(sorted(range(len(names)), key=lambda i: _natural(names[i])), np.intp)
            own, names = np.append(np.argsort(rank), -1)[own], [names[i] for i in rank]
        known = (codes >= 0) & (own >= 0)
        if labels == [""]:
            codes, labels = own, names
            continue
        merged, used = pd.factorize((codes * len(names) + own)[known], sort=True)
        codes = np.full(len(own), -1)
        codes[known] = merged
        labels = [f"{labels[pair // len(names)]} / {names[pair % len(names)]}" for pair in used]

    sizes = np.bincount(codes + 1, repeats, len(labels) + 1)
    large = sizes[1:] >= min_size
    if not labels:
        raise DataError("No row has a group: the columns to group by are empty.")
    if not large.any():
        fault = f"No group has {counted(min_size, 'row')}; the largest has {sizes[1:].max(initial=0):.0f}."
        raise refusal(fault + " Lower", option("min_size"))
    if sizes[0]:
        findings.add(Warn.DROPPED, what=f"{counted(int(sizes[0]), 'row')} with no group")
    if small := [labels[i] for i in np.flatnonzero(~large)]:
        dropped = f"{counted(int(sizes[1:][~large].sum()), 'row')} in {counted(len(small), 'group')}"
        findings.add(Warn.DROPPED, what=f"{dropped} of fewer than {min_size}: {listing(small)}")
        codes = np.append(np.where(large, large.cumsum() - 1, -1), -1)[codes]
    return [labels[i] for i in np.flatnonzero(large)], codes


def _binned(
    name: str,
    units: list[str],
    codes: Ints,
    values: Floats,
    weights: Floats | None,
    bins: Bins,
    options: ReadingOptions,
) -> tuple[Column, str | None]:
    """One variable's histograms, and any warning that they do not keep the records' means."""
    sizes = np.bincount(codes, minlength=len(units))
    present = np.flatnonzero(sizes)
    if not present.size:
        return Column.of([None] * len(units)), None
    try:
        most = min(bins, MAX_BINS) if isinstance(bins, int) else as_floats(bins, "bins").size
        check_cells("The table", len(present) * most)
        samples = (
            Samples(values, sizes[present]) if weights is None else WeightedSamples(values, sizes[present], weights)
        )
        edges, masses = samples.binned(bins, options.method, options.tails)
    except DataError as error:
        raise DataError(f"Variable {name!r}: " + str(error)) from None
    column = Column.from_grid(edges, masses, lambda j: f"Unit {units[present[j]]!r}, variable {name!r}")
    return column.spread(present, len(units)), means_warning(name, samples, edges, masses)
