"""Checks that no word of a label, and no column, is dropped or put to another use unsaid."""

import itertools
import math
import re
from collections import Counter

import numpy as np

from ...advice import option
from ...errors import TO_FILL_IN
from ...text import exact
from ..findings import Findings, Note, Warn
from ..grid.cells import Kind, is_year, key
from ..layout.draft import SAMPLE, UNUSED, Draft
from ..layout.rules.long import SUMMARY
from ..layout.wording import headers, words
from ..layout.wording.labels import Band
from ..layout.wording.levels import as_percentile, levels_of, parsed_level

_DROPPED_WORDS = re.compile(r"[(\[](?!note)([^\d()\[\]]{2,}|\+)[)\]]|\b(from)\b", re.IGNORECASE)
_A_QUANTILE = re.compile(
    r"\d ?%|\dth\b|(?:cent|quant|quart|quint|dec)ile?s?(?![a-z])|hinge|iqr|er[ _]q\b", re.IGNORECASE
)


def check_words(draft: Draft, ordered: list[Band], bounds: tuple[float, float], findings: Findings) -> None:
    """A word that only some labels have is no name of their set. Beside a lone number, it may open the band."""
    own = [band for band in ordered if band.numerals and band.label not in draft.meanings]
    texts = {band: " ".join([band.group, *itertools.chain(*_DROPPED_WORDS.findall(band.label))]) for band in own}
    stems = {band: {word[:3] for word in re.findall(r"[<>+]|[^\W\d_]+", text.lower())} for band, text in texts.items()}
    times = Counter(itertools.chain(*stems.values()))
    worded = [band for band in own if any(times[stem] < len(own) for stem in stems[band])]
    if worded:
        findings.add(Note.OWN_WORDS, labels=[band.label for band in worded])
    alone = [band for band in own if any(times[stem] == 1 for stem in stems[band])]
    first, last, (lowest, highest) = ordered[0], ordered[-1], bounds
    steps_after, steps_before = ((each.high - each.low) / (each.step or 1) for each in (ordered[1], ordered[-2]))
    starts_late = steps_after > 10 and lowest < first.low - 1
    stops_early = (
        steps_before > 3 and last.low != 100
        if math.isnan(highest)
        else steps_before > 0 and highest > last.low + last.step
    )
    for band, may_be_open, way in ((first, starts_late, "less"), (last, stops_early, "more")):
        if band not in own or not band.is_single or band.stands_for or band.low == 0:
            continue
        names_each = len(alone) > 1 and not words.mentions(texts[band], "above", "below", "or_more", "or_less")
        if may_be_open or (band in alone and not (names_each and all(each.is_single for each in own))):
            meaning = TO_FILL_IN if band in alone else f"{exact(band.low)} or {way}"
            mend = option("meanings", {band.label: meaning})
            findings.add(Warn.EXACT_END, label=band.label, value=exact(band.low), mend=mend)


def check_quantile_names(draft: Draft, findings: Findings) -> None:
    """Warns of columns that are named like quantiles, but were read as something else or apart from the rest."""
    columns, names = draft.columns, [draft.meant(name) for name in draft.names]
    read, free = columns.having("quantile"), columns.guessed("quantile", "value", "lower", "upper", UNUSED, SUMMARY)
    sets = levels_of([name if i in read + free else "" for i, name in enumerate(draft.names)], draft.meanings)
    levels = {i: (name, level) for name, own in sets.items() for i, level in own.items()}
    meanings = {}
    ends = [i for i in columns.guessed("lower", "upper") if _A_QUANTILE.search(names[i])]
    if len({levels[i][1] if i in levels else i for i in ends}) > 1:  # or they are an interval for one quantile
        name = levels.get(ends[0], [""])[0]
        meanings = {i: as_percentile(*levels[i]) if i in levels else TO_FILL_IN for i in ends}
        meanings |= {i: as_percentile(name, 0.5) for i in levels if levels[i][1] == 0.5 and len(ends) == 2}
    largest_first = sorted(sets, key=lambda name: (bool(name), -len(sets[name])))[:20]
    for name, other in itertools.product(largest_first, repeat=2):
        both = sets[name] | sets[other]
        is_a_part = name != other and {*sets[name]} <= {*read} - {*meanings}
        is_unread = name == other and len(both) > 2 and {*both} <= {*columns.having("value")}
        if (is_a_part or is_unread) and {*sets[other]} <= {*free} and len({*both.values()}) == len(both):
            values = [draft.grid.values(i, draft.data[:SAMPLE]) for i in sorted(both, key=both.__getitem__)]
            if not (np.diff(values, axis=0) < 0).any():
                meanings |= {i: as_percentile(name, level) for i, level in sets[other].items()}
    letters = {re.sub(r"[\W\d_]", "", names[i]) for i in read}
    for i in (i for i in free if read and i not in meanings and re.search(r"\d", names[i])):
        is_alike = re.sub(r"[\W\d_]", "", names[i]) in letters - {""} or (i not in levels and parsed_level(names[i]))
        lacks_a_point = re.search(r"(?<![\d.,])0\d[1-9](?!\d)", names[i])  # as in q025
        if lacks_a_point if i in read else is_alike or _A_QUANTILE.search(names[i]):
            meanings[i] = TO_FILL_IN
    if meanings:
        mend = option("meanings", {draft.names[i]: meanings[i] for i in sorted(meanings)})
        findings.add(Warn.MAY_BE_QUANTILES, names=[draft.names[i] for i in sorted(meanings)], mend=mend)


def check_columns(draft: Draft, findings: Findings) -> None:
    """Warns of a role that had no effect, and of counts or ends that name the units."""
    grid, columns, having = draft.grid, draft.columns, draft.columns.having
    idle = having("weight")[1:] + having("level")[1:]
    if having("level") or (having("quantile") and not having("lower", "value")):
        idle += having("lower", "upper", "count", "quantile") if having("level") else having("count")
    for column, role in draft.options.column_roles.items():
        if column in idle or columns[column].name != role:
            findings.add(Warn.ROLE_UNUSED, role=role, name=draft.title(column))
    for column in columns.guessed("unit") if draft.form != "records" else []:
        name, texts = draft.names[column], draft.sample(column)
        if not name or (grid.kinds[draft.data[:SAMPLE], column] != Kind.NUMBER).any() or all(map(is_year, texts)):
            continue
        steps = np.diff(grid.values(column, draft.data[:SAMPLE]))
        is_irregular = (steps > 0).any() and (steps < 0).any() and len({*map(len, texts)}) > 1 and steps.all()
        is_an_amount = key(name) in headers.WEIGHT + headers.LOWER + headers.UPPER or words.means(name, "count")
        is_a_key = key(name) in headers.UNIT or words.mentions(name, "code", "time", "name")
        if is_an_amount or (is_irregular and not is_a_key and len(having("unit")) == 1 and having("count")):
            findings.add(
                Warn.MAY_BE_NO_NAMES, name=name, mend=option("roles", {draft.column_keys()[column]: TO_FILL_IN})
            )
