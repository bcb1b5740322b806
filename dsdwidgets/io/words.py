"""The table of words in words.toml, and how text is matched against it."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from functools import cache
from importlib import resources
from typing import Any


def folded(text: str) -> str:
    """In lower case and without accents, with a space wherever camelCase or an underscore parted words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", text).replace("’", "'")
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return " ".join("".join(each for each in letters if not unicodedata.combining(each)).split())


@cache
def _languages() -> list[dict[str, Any]]:
    text = (resources.files(__package__) / "words.toml").read_text(encoding="utf-8")
    return list(tomllib.loads(text).values())


def _phrases(entry: str) -> list[str]:
    return [folded(phrase) for phrase in entry.split(",") if phrase.strip()]


@cache
def phrases(*meanings: str) -> frozenset[str]:
    """Every language's phrases for these meanings."""
    entries = [language.get(meaning, "") for language in _languages() for meaning in meanings]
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


def is_margin(text: str) -> bool:
    return "±" in text or "+/-" in text or mentions(text.replace(".", " "), "margin")


def is_percent(text: str) -> bool:
    return "%" in text or mentions(text, "percent")


@cache
def numbers() -> dict[str, int]:
    """Numbers written as words."""
    return {
        form: value
        for language in _languages()
        for value, forms in enumerate(_phrases(language.get("numbers", "")), 1)
        for form in forms.split("/")
    }


@cache
def measures() -> dict[str, str]:
    """The measure that each spelling stands for."""
    return {
        spelling: measure
        for language in _languages()
        for measure, entry in language.get("measures", {}).items()
        for spelling in _phrases(entry)
    }
