"""Text that `print` can write, whatever the output's encoding."""

import sys
import unicodedata

_SPELT = {
    **{"α": "alpha", "β": "beta", "γ": "gamma", "ε": "epsilon", "Ω": "Omega", "Δ": "Delta ", "Ŷ": "Y-hat"},
    **{"−": "-", "–": "-", "·": "*", "×": "x", "²": "^2", "≥": ">=", "≤": "<=", "≈": "~", "±": "+/-"},
    **{"“": '"', "”": '"', "’": "'"},
}


def printable(text: str) -> str:
    """`text`, with each character that standard output's encoding lacks spelt out.

    Windows' cp1252, which a redirected output gets, has no α; the C locale may have ASCII alone. A letter with no
    plain spelling becomes an escape, so that two names never print alike.

    Examples
    --------
    >>> import contextlib, io
    >>> with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), "cp1252")):
    ...     spelt = printable("α₁ ≥ 0 in Málaga")
    >>> spelt
    'alpha1 >= 0 in Málaga'
    """
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return "".join(_written_in(encoding, character) for character in text)


def _written_in(encoding: str, character: str) -> str:
    if character.encode(encoding, "ignore"):
        return character
    spelt = _SPELT.get(character) or unicodedata.normalize("NFKC", character)  # which turns ₁ into 1
    return spelt.encode(encoding, "backslashreplace").decode(encoding)
