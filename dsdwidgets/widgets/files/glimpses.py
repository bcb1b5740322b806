"""A table's first histograms, small, with what its reading reported."""

from collections.abc import Sequence

from ...errors import worded
from ...histograms.histogram import Histogram
from ...histograms.table import Table
from ...text import as_html, counted, number
from ..charts.shapes import bars, heights
from ..look import paragraph

_ACROSS, _MOST_VARIABLES = 3, 3


def glimpses(table: Table, warnings: Sequence[str] = ()) -> str:
    """As HTML. Warnings are always in view; the other notes fold away."""
    variables = table.variables[:_MOST_VARIABLES]
    units = table.units[: _ACROSS if len(variables) > 1 else 2 * _ACROSS]
    parts = [f"<p><b>{counted(len(table), 'unit')} × {counted(len(table.variables), 'variable')}</b></p>"]
    parts += [paragraph(worded(warning, "widgets"), "warning") for warning in warnings]
    for name in variables:
        figures = "".join(_figure(unit, table[unit, name]) for unit in units)
        parts.append(f'{paragraph(name, "variable")}<div class="dsd-glimpses">{figures}</div>')
    if notes := [paragraph(worded(note, "widgets"), "muted") for note in table.notes if note not in warnings]:
        parts.append(f"<details open><summary>{counted(len(notes), 'note')}</summary>{''.join(notes)}</details>")
    return "".join(parts)


def _figure(caption: str, histogram: Histogram | None) -> str:
    drawing = "<small>missing</small>" if histogram is None else _drawing(histogram)
    return f"<figure><figcaption>{as_html(caption)}</figcaption>{drawing}</figure>"


def _brief(value: float) -> str:
    text = number(value, 3)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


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
        f"<small><span>{_brief(low)}</span><span>mean {_brief(histogram.mean)}</span>"
        f"<span>{_brief(high)}</span></small>"
    )
