"""Numbers and users' names as text, HTML and LaTeX."""

import html
import math
import re
from collections.abc import Sequence

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}", "\n": " ", "\r": " "},
    **{"α": r"$\alpha$", "β": r"$\beta$", "γ": r"$\gamma$", "Ω": r"$\Omega$", "Δ": r"$\Delta$"},
    **{"−": "$-$", "·": r"$\cdot$", "²": "$^2$", "≥": r"$\ge$", "≤": r"$\le$", "Ŷ": r"$\hat{Y}$"},
    **{"–": "--", "“": "``", "”": "''", "…": r"\dots{}"},
    **{digit.translate(_SUBSCRIPTS): f"$_{digit}$" for digit in "0123456789"},
}


def number(value: float, digits: int = 4) -> str:
    """`value` to `digits` significant figures, with a real minus sign and every whole digit."""
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{digits - 1}e}".replace("-", "−")
    return _fixed(value, digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits - 1}e}")))))


def brief(value: float, digits: int = 3) -> str:
    """The same without trailing zeros, for a small picture."""
    text = number(value, digits)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def coefficient(value: float) -> str:
    """A slope, to four decimals where that is four or five figures."""
    return number(value, 5 if abs(value) >= 1 else 4)


def on_scale(value: float, spread: float, digits: int = 4) -> str:
    """A position, with as many decimals as `spread` needs to show `digits` figures."""
    if not 1e-4 <= spread < 1e12 or not abs(value) < 1e15:
        return number(value, digits + 2)
    return _fixed(value, digits - 1 - math.floor(math.log10(spread)))


def _fixed(value: float, decimals: int) -> str:
    decimals = max(decimals, 0)
    return f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−")


def exact(value: float) -> str:
    """The shortest text that reads back as the same float."""
    return repr(float(value)).removesuffix(".0")


def subscript(index: int) -> str:
    return str(index).translate(_SUBSCRIPTS)


def shorten(text: str, limit: int = 40) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"


def distinct_labels(names: Sequence[str], limit: int) -> list[str]:
    """The names, cut to about `limit` letters so that they can still be told apart.

    Examples
    --------
    >>> distinct_labels(["Greater Manchester North", "Greater Manchester South", "Kingston upon Hull"], 14)
    ['Grea… North', 'Grea… South', 'Kingston upon…']
    """
    cut = [shorten(name, limit) for name in names]
    return [
        label if label == name or cut.count(label) == 1 else _with_differences(name, names, limit)
        for name, label in zip(names, cut, strict=True)
    ]


def _with_differences(name: str, names: Sequence[str], limit: int) -> str:
    """A name's first letters, and then each word in which it first differs from another that starts with those."""
    start = name[: limit // 3]
    words = list(re.finditer(r"[^\W_]+|\S", name))
    kept = {
        next((word for word in words if not other.startswith(name[: word.end()])), None)
        for other in names
        if other.startswith(start) and other != name
    }
    differences = " ".join(word[0] for word in words if word in kept or (word is words[-1] and None in kept))
    label = f"{start.rstrip()}… {differences}"
    return label if len(label) <= limit else "…" + differences[1 - limit :]


def listing(names: Sequence[str], limit: int = 8) -> str:
    """The first few names, quoted, and a count of the rest."""
    shown = ", ".join(repr(shorten(name, 60)) for name in names[:limit])
    return shown if len(names) <= limit else f"{shown} and {len(names) - limit:,} more"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def as_html(text: str) -> str:
    """Text for an HTML element's content. MathJax skips a delimiter that has an element to itself."""
    return html.escape(text).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def as_latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)


def html_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A table from cells that are already HTML. A row of one cell spans all the columns."""

    def cells(row: Sequence[str]) -> str:
        start = f'<td colspan="{len(header)}">' if len(row) == 1 else "<td>"
        return "".join(f"{start}{cell}</td>" for cell in row)

    head = "".join(f"<th>{cell}</th>" if cell else "<td></td>" for cell in header)
    body = "".join(f"<tr>{cells(row)}</tr>" for row in rows)
    return f'<table class="dsd-table"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


def text_table_html(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A table from cells of plain text."""
    return html_table([as_html(cell) for cell in header], [[as_html(cell) for cell in row] for row in rows])
