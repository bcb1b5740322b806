"""What one cell's text may be: a number, a mark for a missing value, or a name."""

import re
import unicodedata
from collections.abc import Iterable
from enum import IntEnum

MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "<na>", "?", "-", "--", "–", "—", ".", "..", "...", ":"]
)
DASHES = str.maketrans(dict.fromkeys("−–—‐‑‒﹣－", "-"))
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，＋％", "0123456789.,+ ")
_TIDY = DASHES | _FULL_WIDTH | str.maketrans(dict.fromkeys("\xa0\u202f\u2009'’", " ") | dict.fromkeys("$€£¥%"))
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} ]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_LONGEST = 400
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]{1,30})?")
_LETTER = re.compile(r"^[^\W\d]|[a-df-zA-DF-Z]")
# What statistics offices write for a withheld count, and the letters with which they qualify one.
_WITHHELD = re.compile(r": ?[a-z]{1,3}|[(\[](?:[a-z]|na|low)[)\]]|\*+|[…/#!]|n\.?[pd]\.?", re.IGNORECASE)
_FLAGGED = re.compile(r"(\d[\d., ]{0,30}?)(?: [bcdefnprsuz]{1,3}| ?[Eepr]| ?[(\[][a-zA-Z][)\]]| ?[*†]+)")


class Native(str):
    """The text of a value that was stored as a number, so that no locale applies to it."""

    __slots__ = ()


class Percent(Native):
    """A number that a workbook stores as 0.1 and shows as 10%."""

    __slots__ = ()


class Kind(IntEnum):
    EMPTY = 0
    WORDS = 1
    MISSING = 2
    FLAGGED = 3  # "1234 p"
    NUMBER = 4


def kind_of(cell: str) -> Kind:
    if len(cell) > 4 and cell[0].isalpha():  # quicker than the tests below
        return Kind.WORDS
    if is_number(cell):
        return Kind.NUMBER
    if is_missing(cell) or is_withheld(cell):
        return Kind.MISSING if cell else Kind.EMPTY
    return Kind.FLAGGED if _FLAGGED.fullmatch(cell) else Kind.WORDS


def without_flag(cell: str) -> str:
    """A published count without its flag; empty if it is withheld."""
    if flagged := _FLAGGED.fullmatch(cell):
        return flagged[1]
    return "" if is_withheld(cell) else cell


def is_withheld(cell: str) -> bool:
    return bool(_WITHHELD.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def is_number(cell: str) -> bool:
    if _PLAIN_NUMBER.fullmatch(cell) or isinstance(cell, Native):
        return True
    return not _LETTER.search(cell) and bool(readings(cell))


def is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"(?:1[89]|2[01])\d\d", cell))


def _tidy(cell: str) -> str:
    text = cell[: _LONGEST + 1].translate(_TIDY).strip()
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    elif re.fullmatch(r"[\d,]+\.\d+-|[\d.]+,\d+-", text):  # and another; a bare "65-" is more likely a band
        text = "-" + text[:-1]
    return re.sub(r"^([-+]) +", r"\1", text) if len(cell) <= _LONGEST else ""


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that makes sense of it."""
    if isinstance(cell, Native) or (cell.isascii() and cell.isdigit() and len(cell) <= _LONGEST):
        return dict.fromkeys(".,", float(cell))
    text = _tidy(cell)
    return {
        mark: float(re.sub(r"[ ,]" if mark == "." else r"[ .]", "", text).replace(",", "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(text) and not (mark == "," and text.count(",") > 1)
    }


def shown_mark(found: Iterable[dict[str, float]]) -> str | None:
    """The decimal mark of most of the numbers that can be read in only one way."""
    votes = [mark for values in found if len(values) == 1 for mark in values]
    return max(".,", key=votes.count) if votes else None


def key(name: str) -> str:
    """A header without its case, punctuation and bracketed remarks."""
    return re.sub(r"[^\w%]|_", "", re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", name[:200]) or name[:200]).casefold()


def spacing_key(name: str) -> str:
    """The same for names that look the same: one kind of space, one way to write an accent."""
    return " ".join(unicodedata.normalize("NFKC", name).split())


def spelling_key(name: str) -> str:
    return spacing_key(name).casefold().rstrip(".")


def explained_marks(remarks: Iterable[str]) -> set[str]:
    """Letters that stand for a missing value: the US Census Bureau's N, and any with which a remark begins."""
    return {"N", *(found[1] for text in remarks if (found := re.match(r"(?![AaI])([A-Za-z]) ?[ :=] ?\w", text)))}
