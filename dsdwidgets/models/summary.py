"""One account of a fit, as text, HTML and LaTeX."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..text import as_html, as_latex, text_table_html

Cells = tuple[Sequence[str], Sequence[Sequence[str]]]  # a header and rows


@dataclass(frozen=True, repr=False)
class Summary:
    """Print it, show it in a notebook, or call `to_html` or `to_latex`."""

    _title: str
    _equation: str
    _tables: Sequence[Cells]
    _notes: Sequence[str]

    def __repr__(self) -> str:
        parts = [self._title, self._equation, *map(_aligned, self._tables), "\n".join(self._notes)]
        return "\n\n".join(filter(None, parts))

    def to_html(self) -> str:
        tables = "".join(text_table_html(*table) for table in self._tables)
        notes = "".join(f"<li>{as_html(note)}</li>" for note in self._notes)
        return (
            f"<div><p><b>{as_html(self._title)}</b></p><p>{as_html(self._equation)}</p>"
            f'<div style="display:flex;flex-wrap:wrap;gap:8px 32px;align-items:start">{tables}</div>'
            f"<ul>{notes}</ul></div>"
        )

    _repr_html_ = to_html

    def to_latex(self) -> str:
        """Paragraphs and `tabular`s that need no package."""
        parts = [rf"\textbf{{{as_latex(self._title)}}}", as_latex(self._equation)]
        parts += [*map(_tabular, self._tables), *map(as_latex, self._notes)]
        return "\n\n\\medskip\n".join(rf"\noindent {part}" for part in parts) + "\n"


def _aligned(table: Cells) -> str:
    lines = [table[0], *table[1]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _tabular(table: Cells) -> str:
    header, *rows = (" & ".join(map(as_latex, line)) + r" \\" for line in [table[0], *table[1]])
    opening = rf"\begin{{tabular}}{{l{'r' * (len(table[0]) - 1)}}}"
    return "\n".join([opening, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}"])
