"""A table's first histograms, small, with what its reading reported."""

from collections.abc import Sequence

from ...errors import worded
from ...histograms.table import Table
from ...plots.reprs import side_by_side
from ...text import counted
from ..look import paragraph

_ACROSS, _MOST_VARIABLES = 3, 3


def thumbnails(table: Table, warnings: Sequence[str] = ()) -> str:
    """As HTML. Warnings are always in view; the other notes fold away."""
    variables = table.variables[:_MOST_VARIABLES]
    units = table.units[: _ACROSS if len(variables) > 1 else 2 * _ACROSS]
    parts = [f"<p><b>{counted(len(table), 'unit')} × {counted(len(table.variables), 'variable')}</b></p>"]
    parts += [paragraph(worded(warning, "widgets"), "warning") for warning in warnings]
    for name in variables:
        parts += [paragraph(name, "variable"), side_by_side({unit: table[unit, name] for unit in units})]
    if notes := [paragraph(worded(note, "widgets"), "muted") for note in table.notes if note not in warnings]:
        parts.append(f"<details open><summary>{counted(len(notes), 'note')}</summary>{''.join(notes)}</details>")
    return "".join(parts)
