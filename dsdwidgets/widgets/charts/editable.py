"""A chart of one histogram that is edited with the pointer or the keys. kit/editor.js draws it."""

from collections.abc import Callable, Sequence

import traitlets

from ...histograms.histogram import Histogram
from ..building.actions import Actions
from ..building.script_widget import ScriptMessage, ScriptWidget, listen, optional_dict, synced
from .bins import as_json
from .line_styles import OBSERVED, LineStyle


class EditableChart(ScriptWidget):
    """`on_edit` is called with each edited histogram, and may refuse it by raising. See `LitPieces` for `bus`."""

    role = synced(traitlets.Unicode())
    title = synced(traitlets.Unicode())
    colour = synced(traitlets.Unicode())
    height = synced(traitlets.Int())
    bus = synced(traitlets.Unicode())
    histogram = optional_dict()
    also_in_view = synced(traitlets.Dict(default_value={"values": [], "peak": 0}))
    locked = synced(traitlets.Bool())
    shaded = optional_dict()  # a region's x and y, drawn over the bars

    def __init__(
        self,
        actions: Actions,
        role: str,
        on_edit: Callable[[Histogram], object],
        *,
        line_style: LineStyle = OBSERVED,
        height: int = 210,
        bus: str = "",
    ) -> None:
        super().__init__("kit/editor.js", role=role, title=role, colour=line_style.colour, height=height, bus=bus)
        self._on_edit = on_edit
        listen(self, actions, self._receive)

    def show(self, histogram: Histogram | None, values: Sequence[float] = (), peak: float = 0) -> None:
        """The axes also cover the lowest and highest of `values` and a density of `peak`, within reason."""
        self.update(histogram=as_json(histogram), also_in_view={"values": list(values), "peak": peak})

    def _receive(self, message: ScriptMessage) -> None:
        histogram = Histogram(**message["histogram"])
        self._on_edit(histogram)
        self.update(histogram=as_json(histogram))  # the owner's redraw may come later than the acknowledgement
