"""A report in words and tables, as text, HTML and LaTeX."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .printing import printable
from .text import as_html, as_latex, text_table_html

Cells = tuple[Sequence[str], Sequence[Sequence[str]]]  # a header and rows
_NUMBER = re.compile(r"[−–\d.e+%]*")  # or a dash or a blank in place of one


@dataclass(frozen=True)
class Section:
    """A part of a report. Its `notes` bear on these data. Its `guide` tells how to use it, and stays out of LaTeX."""

    heading: str
    lead: str
    tables: Sequence[Cells]
    notes: Sequence[str]
    guide: Sequence[str] = ()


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
    _sections: Sequence[Section]
    _first_notes: Sequence[str] = ()  # which bear on every section

    def __repr__(self) -> str:
        blocks = [[self._title, *self._first_notes]]
        for each in self._sections:
            blocks += [[each.heading, each.lead], *([aligned(table)] for table in each.tables)]
            blocks.append([*each.notes, *each.guide])
        return printable("\n\n".join("\n".join(filter(None, lines)) for lines in blocks if any(lines)))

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
        notes = "".join(f"<p>{as_html(note)}</p>" for note in self._first_notes)
        sections = _side_by_side(map(_section_html, self._sections))
        return f"<div><p><b>{as_html(self._title)}</b></p>{notes}{sections}</div>"

    _repr_html_ = to_html

    def to_latex(self) -> str:
        """Write the summary as LaTeX paragraphs and `tabular`s, which need no package.

        It has the notes that bear on these data, and leaves out the guidance that every summary has.

        Returns
        -------
        str

        Examples
        --------
        >>> "hemoglobin & 3.5598" in dsd.fit(dsd.datasets.hematocrit(), "hematocrit").summary().to_latex()
        True
        """
        blocks = [_bold(self._title), *map(_prose, self._first_notes)]
        for each in self._sections:
            heading = _bold(each.heading + ".") + " " if each.heading else ""
            blocks += [heading + _prose(each.lead), *map(_tabular, each.tables), _prose(" ".join(each.notes))]
        return "\n\n\\medskip\n".join(rf"\noindent {block}" for block in blocks if block) + "\n"


def _side_by_side(elements: Iterable[str]) -> str:
    return f'<div style="display:flex;flex-wrap:wrap;gap:8px 32px;align-items:start">{"".join(elements)}</div>'


def _section_html(section: Section) -> str:
    heading = f"<b>{as_html(section.heading)}.</b> " if section.heading else ""
    tables = _side_by_side(text_table_html(*table) for table in section.tables)
    notes = "".join(f"<p>{as_html(note)}</p>" for note in section.notes)
    guide = f"<p><small>{as_html(' '.join(section.guide))}</small></p>" if section.guide else ""
    return f'<div style="flex:1 1 26em"><p>{heading}{as_html(section.lead)}</p>{tables}{notes}{guide}</div>'


def _prose(text: str) -> str:
    return re.sub(r"(?<!\S)'", "`", as_latex(text))  # LaTeX has a mark of its own to open a quotation


def _bold(text: str) -> str:
    return rf"\textbf{{{as_latex(text)}}}"


def aligned(table: Cells) -> str:
    """A table as plain text in columns."""
    header, rows = table
    lines = [[printable(cell) for cell in line] for line in [header, *rows]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _tabular(table: Cells) -> str:
    header, *rows = (" & ".join(map(as_latex, line)) + r" \\" for line in [table[0], *table[1]])
    alignment = "".join("r" if all(map(_NUMBER.fullmatch, cells)) else "l" for cells in zip(*table[1], strict=True))
    opening = rf"\begin{{tabular}}{{{alignment}}}"
    return "\n".join([opening, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}"])
