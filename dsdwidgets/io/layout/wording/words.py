"""The table of words in words.toml, and how text is matched against it."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from functools import cache
from importlib import resources

_LANGUAGES = list(tomllib.loads((resources.files(__package__) / "words.toml").read_text(encoding="utf-8")).values())


def folded(text: str) -> str:
    """In lower case and without accents, with a space wherever camelCase or an underscore parted words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", text).replace("’", "'")
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return " ".join("".join(each for each in letters if not unicodedata.combining(each)).split())


def _phrases(entry: str) -> list[str]:
    return [folded(phrase) for phrase in entry.split(",") if phrase.strip()]


@cache
def phrases(*meanings: str) -> frozenset[str]:
    """Every language's phrases for these meanings."""
    entries = [language.get(meaning, "") for language in _LANGUAGES for meaning in meanings]
    return frozenset(_phrases(",".join(entries)))


def any_of(choices: Iterable[str]) -> str:
    """A regular expression for any of the phrases as whole words, the longest first."""
    longest_first = sorted(choices, key=lambda phrase: (-len(phrase), phrase))
    return rf"(?<![^\W\d])(?:{'|'.join(map(re.escape, longest_first))})(?:(?<=')|(?![^\W\d]))"


@cache
def pattern(*meanings: str) -> re.Pattern[str]:
    return re.compile(any_of(phrases(*meanings)))


def mentions(text: str, *meanings: str) -> bool:
    """Whether the text has a phrase with one of these meanings in it."""
    return bool(pattern(*meanings).search(folded(text[:300])))


def means(text: str, *meanings: str) -> bool:
    """Whether the text is such a phrase and nothing more, apart from punctuation."""
    return folded(text[:300]).strip(" .:()[]'*") in phrases(*meanings)


def are_alike(first: str, second: str) -> bool:
    """Whether two words differ only in their endings, as room and rooms do, or family and families."""
    shorter, longer = sorted((first, second), key=len)
    return longer.startswith(shorter[:-1] if len(shorter) > 3 else shorter)


def has_decimal_comma(delimiter: str | None, labels: Iterable[str]) -> bool:
    """Whether a file with semicolons has labels in a language other than English. All those have a decimal comma."""
    entries = [[each["below"], each["or_more"], each["to"], *each["measures"].values()] for each in _LANGUAGES]
    english, *others = (set(_phrases(",".join(each))) for each in entries)  # in the file's order
    foreign = re.compile(any_of(set.union(*others) - english))
    return delimiter == ";" and any(foreign.search(folded(label)) for label in labels)


def is_margin(text: str) -> bool:
    return "±" in text or "+/-" in text or mentions(text.replace(".", " "), "margin")


def is_percent(text: str) -> bool:
    return "%" in text or mentions(text, "percent")


def is_density(name: str) -> bool:
    """True of "Frequency density" and "density (per cm)", but not of "High density"."""
    return means(re.sub(r"\(.*\)|\[.*\]", "", name[:300]).replace(".", " "), "density", "frequency_density")


def is_bracketed(text: str) -> bool:
    return text[:1] + text[-1:] in ("()", "[]") and not re.search(r"\d[,;]", text)


def is_a_measure(text: str) -> bool:
    """Whether a header's text says only what its numbers are in: "number", "%" or "(trees)"."""
    return text == "%" or means(text, "measure", "percent") or is_margin(text) or is_bracketed(text)


def is_derived(name: str) -> bool:
    """Whether a column's name shows that its numbers are no counts of their own."""
    others = ("statistic", "cumulative", "description", "flag", "time", "total")
    return mentions(name, *others) or is_percent(name) or is_margin(name)


NUMBERS = {  # written as words
    form: value
    for language in _LANGUAGES
    for value, forms in enumerate(_phrases(language.get("numbers", "")), 1)
    for form in forms.split("/")
}
_MEASURES = [entry for language in _LANGUAGES for entry in language.get("measures", {}).items()]
MEASURES = {spelling: measure for measure, spellings in _MEASURES for spelling in _phrases(spellings)}
ANY_MEASURE = any_of(MEASURES)
