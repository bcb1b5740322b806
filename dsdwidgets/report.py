"""A report in words and tables, as text, HTML and LaTeX."""

from collections.abc import Sequence
from dataclasses import dataclass

from .printing import printable
from .text import as_html, as_latex, text_table_html

Cells = tuple[Sequence[str], Sequence[Sequence[str]]]  # a header and rows


@dataclass(frozen=True, repr=False)
class Summary:
    """A report on a fit, from `fit.summary()`. Print it, show it in a notebook, or export it.

    Examples
    --------
    >>> summary = dsd.fit(dsd.datasets.hematocrit(), "hematocrit").summary()
    >>> str(summary).splitlines()[0]
    'DSD regression of hematocrit, 10 units'
    """

    _title: str
    _equation: str
    _tables: Sequence[Cells]
    _notes: Sequence[str]

    def __repr__(self) -> str:
        parts = [self._title, self._equation, *map(aligned, self._tables), "\n".join(self._notes)]
        return printable("\n\n".join(filter(None, parts)))

    def to_html(self) -> str:
        """Write the summary as HTML, with users' names escaped.

        Returns
        -------
        str

        Examples
        --------
        >>> "<td>3.5598</td>" in dsd.fit(dsd.datasets.hematocrit(), "hematocrit").summary().to_html()
        True
        """
        tables = "".join(text_table_html(*table) for table in self._tables)
        notes = "".join(f"<li>{as_html(note)}</li>" for note in self._notes)
        return (
            f"<div><p><b>{as_html(self._title)}</b></p><p>{as_html(self._equation)}</p>"
            f'<div style="display:flex;flex-wrap:wrap;gap:8px 32px;align-items:start">{tables}</div>'
            f"<ul>{notes}</ul></div>"
        )

    _repr_html_ = to_html

    def to_latex(self) -> str:
        """Write the summary as LaTeX paragraphs and `tabular`s, which need no package.

        Returns
        -------
        str

        Examples
        --------
        >>> "hemoglobin & 3.5598" in dsd.fit(dsd.datasets.hematocrit(), "hematocrit").summary().to_latex()
        True
        """
        parts = [rf"\textbf{{{as_latex(self._title)}}}", as_latex(self._equation)]
        parts += [*map(_tabular, self._tables), *map(as_latex, self._notes)]
        return "\n\n\\medskip\n".join(rf"\noindent {part}" for part in parts) + "\n"


def aligned(table: Cells) -> str:
    """A table as plain text in columns."""
    header, rows = table
    lines = [[printable(cell) for cell in line] for line in [header, *rows]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _tabular(table: Cells) -> str:
    header, *rows = (" & ".join(map(as_latex, line)) + r" \\" for line in [table[0], *table[1]])
    alignment = "l".ljust(len(table[0]), "r")  # names to the left, numbers to the right
    opening = rf"\begin{{tabular}}{{{alignment}}}"
    return "\n".join([opening, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}"])
