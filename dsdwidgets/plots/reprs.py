"""How histograms, variables, tables and fits show themselves in a notebook. Each draws only its first few units."""

from __future__ import annotations

from collections.abc import Sequence

from ..histograms.column import Column
from ..histograms.histogram import Histogram
from ..histograms.table import Table
from ..inference.permutation.verdicts import headline, record_warnings
from ..models.base import Fit
from ..models.frechet import FrechetFit
from ..models.symmetry import SymmetryReading
from ..text import as_html, brief, counted, html_table, shorten
from . import fits
from .panels import Panel
from .svg import panels_html, scale, thumbnails

_UNITS, _VARIABLES, _PREDICTORS, _TERMS = 8, 6, 3, 9
_MOST_TO_RESAMPLE = 2_000_000  # units × numbers in a rule. With more, a band would keep the output waiting.


def captioned(caption: str, drawing: str, scale_of: Sequence[Histogram | None], histogram: Histogram | None) -> str:
    """One of `thumbnails`, between a caption of plain text and the scale that it shares."""
    under = scale(scale_of, f"mean {brief(histogram.mean)}") if histogram else "<small>missing</small>"
    heading = f'<div style="overflow:hidden;text-overflow:ellipsis;white-space:nowrap">{as_html(caption)}</div>'
    return f'<div style="flex:0 1 13em;min-width:0">{heading}{drawing}{under}</div>'


def side_by_side(cells: dict[str, Histogram | None], shared: bool = True) -> str:
    """Captioned histograms in a row that wraps, on one scale or each on its own."""
    groups = [list(cells.values())] if shared else [[each] for each in cells.values()]
    drawn = [(drawing, group) for group in groups for drawing in thumbnails(group, "3.2em")]
    figures = (captioned(name, *each, cell) for (name, cell), each in zip(cells.items(), drawn, strict=True))
    return f'<div class="dsd-thumbnails" style="display:flex;flex-wrap:wrap;gap:4px 14px">{"".join(figures)}</div>'


def histogram_html(histogram: Histogram) -> str:
    figures = f"median {brief(histogram.median)}, standard deviation {brief(histogram.std)}"
    return side_by_side({counted(len(histogram.weights), "bin"): histogram}) + f"<small>{figures}</small>"


def column_html(column: Column) -> str:
    first = column[:_UNITS]
    names = column.units or [str(row + 1) for row in range(len(first))]
    missing = len(column) - int(column.counts.astype(bool).sum())
    size = counted(len(column) - missing, "histogram") + (f", and {missing:,} missing" if missing else "")
    return _heading(size, len(column) > _UNITS) + side_by_side(dict(zip(names, first, strict=False)))


def table_html(table: Table) -> str:
    header, columns = ["unit"], [[as_html(shorten(unit, 28)) for unit in table.units[:_UNITS]]]
    for name in table.variables[:_VARIABLES]:
        first = table[name][:_UNITS]
        cells = list(first)
        if first.is_plain:
            header.append(as_html(shorten(name, 24)))
            columns.append([brief(cell.mean, 6) if cell else "missing" for cell in cells])
        else:
            header.append(f'<div style="text-align:center">{as_html(shorten(name, 24))}</div>{scale(cells)}')
            columns.append([drawing or "missing" for drawing in thumbnails(cells)])
    size = f"{counted(len(table), 'unit')} × {counted(len(table.variables), 'variable')}"
    is_cut = len(table) > _UNITS or len(table.variables) > _VARIABLES
    grid = html_table(header, list(zip(*columns, strict=True)))
    return f'{_heading(size, is_cut)}<div style="white-space:nowrap">{grid}</div>{_small(table.notes)}'


def fit_html(fit: Fit) -> str:
    if isinstance(fit, FrechetFit):
        level = 0.9 if len(fit.units) * fit.rule.size <= _MOST_TO_RESAMPLE else None
        rows, rest = [fits.parts(fit, 0), fits.coefficients(fit, level, 200)[:_TERMS]], len(fit.labels) > _TERMS
    else:
        rows = [[panel for k in range(min(len(fit.predictors), _PREDICTORS)) for panel in fits.parts(fit, k)]]
        rest = len(fit.predictors) > _PREDICTORS
    more = f"summary() has the figures, and plot() draws {'every predictor' if rest else 'more'}."
    return (
        _heading(f"{fit.title} of {shorten(fit.response)}, {counted(len(fit.design.rows), 'unit')}", False)
        + f"<p>{as_html(shorten(fit.equation(), 400))}</p><p><b>{as_html(headline(fit))}</b></p>"
        + "".join(map(_in_threes, rows))
        + _small([*record_warnings(fit), *fit.notes, more])
    )


def _in_threes(panels: list[Panel]) -> str:
    shown = [panel for panel in panels if not panel.is_blank]
    return "".join(panels_html(shown[first : first + 3]) for first in range(0, len(shown), 3))


def symmetry_html(reading: SymmetryReading) -> str:
    cells = {"X": reading.x, "its mirror": reading.x.symmetric(), "the prediction Ŷ": reading.prediction}
    return side_by_side(dict(cells), shared=False) + f"<p>{as_html(repr(reading))}</p>"


def _heading(text: str, is_cut: bool) -> str:
    return f"<p><b>{as_html(text)}</b>{', of which the first are shown' if is_cut else ''}</p>"


def _small(notes: Sequence[str]) -> str:
    return "".join(f"<div><small>{as_html(shorten(note, 600))}</small></div>" for note in notes[:12])
