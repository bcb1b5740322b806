"""What a reading finds. A finding is a kind and its values, and is put into words only when it is shown."""

from dataclasses import dataclass, field
from enum import Enum
from string import Formatter
from typing import Any, NamedTuple

from ..advice import option
from ..errors import DataError, WordedText, worded
from ..options import FORMS, OPTIONS, ReadingOptions
from ..text import counted, listing

_MOST_OBSTACLES = 20
_SEE = WordedText(
    " To see how the file was read, print dsd.sniff(source), or use Open data in the workbench.",
    " To see how the file was read, run `dsdwidgets sniff FILE`, or use Open data in the workbench.",
    " The sheet shows how the file was read, and lets you change that.",
)


class Warn(Enum):
    """What could change a result. In the wording, a list is quoted and `{units:unit}` gives "3 units"."""

    WESTERN = "{file} is not UTF-8, so it was read as Windows-1252, giving {example!r}. If that is wrong: {mend}"
    DITTO = '{place}: each lone quote (") was read as a ditto mark, for the cell above.'
    SHORT_ROW = "{place} lacks a cell. Spaces do not show which, so it was taken for the last. Write NA in a gap."
    LAYOUTS_FORM = "The layout's form is 'bands', so {file} was read as a frequency table. Use read_bands for that."
    SKIPPED = "Skipped {name!r}: {why}"
    NOTES = "Took {rows} on as notes, beginning {text!r}."
    TOTAL_ROW = "{place} is a row of totals, and was not used."
    UNUSED = "Did not use the {noun} {names}.{mend}"
    COULD_BE_COUNTS = "Left out {names}, which could hold counts. To choose the columns, use {mend}."
    LOST_INDEX = "The units are numbered 1, 2, 3 …, and not by the DataFrame's index, which begins {start}. {mend}"
    SPELLINGS = "The names {names} differ only in case or spacing, and were {outcome}."
    FILLED_DOWN = "Where the {role} was left blank in {names}, the one above it was used."
    BOTH_SIDES = "There are bands along both sides. Those {way} were used; for the others, use {mend}."
    RIVAL_BANDS = "The columns {names} could each hold the bands, and the first was used. For another, use {mend}."
    MARK_ASSUMED = "In the labels, {text!r} was read as {value:g}. If it is not, use {mend}."
    THOUSANDS_ASSUMED = "The count {text!r} was read as a whole number. If it is not, use {mend}."
    POINTS = "The labels {labels} were read as exact values. For starts, ends or midpoints of bands, use {mend}."
    UNEVEN_MIDPOINTS = "The midpoints {labels} are not evenly spaced. The edges were put halfway between them."
    UNLISTED = (
        "In {count:histogram}, labels that the file does not list were taken as empty bands between the others. If "
        "each unit has its own bands, give them columns named lower and upper, and read that as a table of histograms."
    )
    OWN_EDGES = (
        "The units list different labels, so each unit's bands were made from its own. If a label that a unit lacks is "
        "an empty band, give it the count 0."
    )
    EXACT_END = "{label!r} was read as {value} alone. If it is an open band, use {mend}."
    MAY_BE_QUANTILES = "The columns {names} look like quantiles, but may have been misread. If they are, use {mend}."
    MAY_BE_NO_NAMES = "The numbers under {name!r} name the units, but may be counts or ends. To say which, use {mend}."
    DURATIONS = "Left out {names}, which may hold durations. To use them, turn them into numbers, such as minutes."
    FREQUENCIES = "Each row counted once. If {name!r} says how many records a row stands for, use {mend}."
    LAST_TOTAL = (
        "The count under {labels} was taken for the last running total. If it is that band's own, add the total before "
        "it, in the file."
    )
    MAY_BE_RUNNING = (
        "The bands {labels} lie inside {outer!r}, and were not used. If they are running totals, use {mend}."
    )
    BEYOND_BOUNDS = (
        "The band {label!r} runs from {low} to {high}, past the bound {bound}, which only closes open bands."
    )
    MADE_TO_MEET = (
        "In {variable!r} each bin stops {step} short of the next, as rounded values do. The gaps were closed, so "
        "{example}. To keep a gap, give it a bin of weight 0."
    )
    DENSITIES = "{variable!r} has densities over bins of unequal width, so each was multiplied by its bin's width."
    MAY_BE_DENSITIES = (
        "The file says {text!r}, but its numbers were read as counts. If they are densities, multiply each by its "
        "bin's width first, since the widths differ."
    )
    RUNNING_WEIGHTS = (
        "{names} was read as each bin's own weight. If it holds running totals, take their differences first."
    )
    MAY_BE_CODES = (
        "The numbers under {name!r} were read as the bands' labels, but may be codes. To be sure, use {mend}."
    )
    OTHER_MEASURE = "{names} was read as counts, but looks like {what}. To leave it out, use {mend}."
    GAP = "No band covers {gaps}, so that is a gap in {variable!r}.{mend}"
    RISING = "The counts of {variable!r} only ever rise, so they may be cumulative. If they are, use {mend}."
    LACKING = "{variable!r} lacks some counts for {count:unit}, and is missing there: {units}. Write 0 for none{mend}."
    LEFT_OUT = "The counts under {labels} were left out. They are {share} of all the counts{more}."
    DISAGREEMENT = (
        "In {count:unit}, {what} do not add up to {label!r}. The furthest off, by {share}, is {unit!r}: "
        "{found:,.10g} against {total:,.10g}."
    )
    TOTAL_UNIT = "The unit {name!r} is the sum of the others, so a fit counts them twice. To leave it out, use {mend}."
    TOTAL_COLUMNS = "The units {names} are sums of others, so a fit counts those twice. To leave them out, use {mend}."
    WEIGHTS_OFF = (
        "In {count:cell} the weights miss {target} by more than rounding, and were normalised. The furthest off sums "
        "to {total}: {place}."
    )
    ONLY_POINTS = "The header shows no bounds or quantiles, so each number is a point. To say which are, use {mend}."
    MAY_BE_BINS = "Each row was read as a unit, but the intervals follow one another. If they are bins, use {mend}."
    QUANTILES_MISSING = "Some quantiles are missing, so the bins are wider there. The first: {place}."
    SHOWN_IN_PERCENT = (
        "{variable!r} is shown in percent, and was read on the scale 0 to 1, as the workbook stores it: {shown:g}% is "
        "{text}. Saved as CSV, it would be {shown:g}."
    )
    IN_PERCENT = (
        "{variable!r} is in percent, and was read on the scale 0 to 100: {text}% is {text}. From a workbook, it would "
        "be on the scale 0 to 1."
    )
    MISSING_CODE = (
        "{variable!r} has the value {code} {count:time}, apart from its others ({low:g} to {high:g}). It was used, "
        "but looks like a code for a missing value. If it is, {mend}."
    )
    ROLE_UNUSED = "The role {role!r} for the column {name!r} had no effect, since other roles or options overrule it."
    DISTORTED = "{text}"  # worded in histograms/, so that a fit's summary can find it again
    DROPPED = "Dropped {what}."
    TOO_FEW = "{variable!r} has fewer than {least:value}, and so is missing, in {units}."


class Note(Enum):
    """What was done, and is worth knowing."""

    SKIPPED = Warn.SKIPPED.value
    NOTES = Warn.NOTES.value
    SHARED_LABEL = "In {name!r}, several values have the label {label!r}. Their numbers were added to tell them apart."
    LABELLED = "Took {names} for groups, by their value labels. To use the numbers instead, name them in {mend}."
    UNITS = "The units are named by the column {name!r}."
    WEIGHTS = "The weights are in {names}."
    UNWEIGHTED = "Each row counted once. If {name!r} holds survey weights, use {mend}."
    ZEROS = "Read {labels} as 0."
    OWN_WORDS = "The labels {labels} have words that the others lack. They were read without those."
    ADDED_UP = "Added up {labels}, which mean the same band."
    GAPS_ARE_ZERO = "In {count:unit}, counts that are not given were read as 0, since the rest make the total."
    TOTALS_AGREE = "The bands add up to the file's totals."
    UNLISTED = "In {count:histogram}, bands that the file does not list were taken as empty."
    FLAGS = "The flags beside {count:count} were not used."
    OPEN_BANDS = "{note}"  # worded in histograms/, so that a fit's summary can find it again
    NO_EFFECT = "{option} had no effect, since {why}."
    SET_ASIDE = "Set aside {what}: {why}."
    MISSING = "{variable!r} is missing for {count:unit}: {units}."


class Finding(NamedTuple):
    kind: Warn | Note
    values: dict[str, Any]

    def worded(self) -> str:
        """A value that names an option keeps its wording for each audience."""
        text = ""
        for literal, name, form, conversion in Formatter().parse(self.kind.value):
            value = self.values[name] if name else ""
            if isinstance(value, list):
                value = listing(value)
            elif conversion:
                value = repr(value)
            elif form:
                value = counted(value, form) if form.isalpha() and isinstance(value, int) else format(value, form)
            text = text + literal + str(value)
        return text


@dataclass
class Findings:
    """Warnings and notes, and the obstacles that stand in the way of a table."""

    found: list[Finding] = field(default_factory=list)
    obstacles: list[DataError] = field(default_factory=list)
    used: set[str] = field(default_factory=set)  # of the options that can be needless, those that were not

    def extend(self, other: "Findings") -> None:
        self.found += other.found
        self.obstacles += other.obstacles
        self.used |= other.used

    def copy(self) -> "Findings":
        return Findings(list(self.found), list(self.obstacles), set(self.used))

    def add(self, kind: Warn | Note, **values: Any) -> None:
        if Finding(kind, values) not in self.found:
            self.found.append(Finding(kind, values))

    def refuse(self, obstacle: DataError) -> None:
        """Reading goes on, so that all the obstacles can be reported at once."""
        if len(self.obstacles) < _MOST_OBSTACLES and obstacle.args not in (each.args for each in self.obstacles):
            self.obstacles.append(obstacle)

    def note_unused(self, options: ReadingOptions, form: str) -> None:
        """Notes each option that was given and had no effect."""
        for each in (each for name, each in OPTIONS.items() if name in options.stated - self.used):
            if why := each.needless if form in each.forms else f"the file was read as {FORMS[form]}":
                self.add(Note.NO_EFFECT, name=each.name, option=option(each.name), why=why)

    def check(self) -> None:
        """Raises the first obstacle. One that names no option points to `sniff`, as does one with others behind it."""
        if not self.obstacles:
            return
        first, *others = self.obstacles
        more = WordedText("") if first.correction or isinstance(str(first), WordedText) else _SEE
        if others:
            count = f" There {'are' if others[1:] else 'is'} {counted(len(others), 'more obstacle')}, which "
            in_widgets = "".join("\n\n" + worded(each, "widgets") for each in others[:5])
            more = WordedText(count + "dsd.sniff(source) lists.", count + "`dsdwidgets sniff FILE` lists.", in_widgets)
        error = type(first)(str(first) + more)
        if first.correction:  # Python's message will end with the call, so the rest comes before it
            error.correction = first.correction._replace(fault=first.correction.fault + more)
        raise error

    def has(self, kind: Warn | Note, **values: Any) -> bool:
        return any(each.kind is kind and values.items() <= each.values.items() for each in self.found)

    def worded(self, *levels: type[Warn | Note]) -> list[str]:
        return [each.worded() for level in levels for each in self.found if isinstance(each.kind, level)]
