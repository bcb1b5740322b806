"""A table's first histograms, small, with what its reading reported."""

from collections.abc import Sequence

from ...errors import worded
from ...histograms.histogram import Histogram
from ...histograms.table import Table
from ...text import as_html, counted, listing, number
from ..charts.shapes import bars, heights
from ..look import paragraph

_MOST_HISTOGRAMS, _MOST_VARIABLES = 6, 3


def glimpses(table: Table, warnings: Sequence[str] = ()) -> str:
    """As HTML. Warnings are always in view; the other notes fold away."""
    variables = table.variables[:_MOST_VARIABLES]
    figures = [
        _figure(unit if len(table.variables) == 1 else f"{unit} · {name}", table[unit, name])
        for unit in table.units[: _MOST_HISTOGRAMS // len(variables)]
        for name in variables
    ]
    size = f"{counted(len(table), 'unit')} × {counted(len(table.variables), 'variable')}"
    parts = [f"<p><b>{size}</b>: {as_html(listing(table.variables, 4))}</p>"]
    parts += [paragraph(worded(warning, "widgets"), "warning") for warning in warnings]
    parts.append(f'<div class="dsd-glimpses">{"".join(figures)}</div>')
    if notes := [paragraph(worded(note, "widgets"), "muted") for note in table.notes if note not in warnings]:
        parts.append(f"<details open><summary>{counted(len(notes), 'note')}</summary>{''.join(notes)}</details>")
    return "".join(parts)


def _figure(caption: str, histogram: Histogram | None) -> str:
    drawing = "<small>missing</small>" if histogram is None else _drawing(histogram)
    return f"<figure><figcaption>{as_html(caption)}</figcaption>{drawing}</figure>"


def _drawing(histogram: Histogram) -> str:
    edges = histogram.edges
    lower, upper, low, high = edges[:-1], edges[1:], edges[0], edges[-1]
    top = heights(lower, upper, histogram.weights, 0).max() or 1
    x, y = bars(lower, upper, heights(lower, upper, histogram.weights, top))
    path = "L".join(
        f"{100 * (a - low) / (high - low or 1):.2f} {100 - 100 * b / top:.1f}" for a, b in zip(x, y, strict=True)
    )
    return (
        f'<svg viewBox="0 0 100 100" preserveAspectRatio="none"><path d="M{path}Z"/></svg>'
        f"<small><span>{low:g}</span><span>mean {number(histogram.mean, 3)}</span><span>{high:g}</span></small>"
    )
