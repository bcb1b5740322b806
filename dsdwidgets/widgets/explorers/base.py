"""What the explorers share: showing only some of their sections."""

from collections.abc import Iterable, Mapping

import ipywidgets as w

from ...arguments import as_list, one_of
from ..building.layout import classed
from ..building.widget_tree import close_all
from ..view import View


def chosen_sections(show: Iterable[str] | None, names: Iterable[str]) -> set[str] | None:
    """An explorer's argument `show`, checked against the `names` of its sections. None means all of them."""
    return None if show is None else {one_of(name, list(names), "part") for name in as_list(show, "parts")}


class Explorer(View):
    def __init__(self) -> None:
        super().__init__()
        self._left_out: list[w.Widget] = []

    def _lay_out_chosen(
        self, chosen: set[str], charts: Mapping[str, list[w.Widget]], others: Mapping[str, w.Widget]
    ) -> None:
        """The chosen charts, with the chosen controls and words under them. The rest never reach the page."""
        pictures: list[w.Widget] = []
        for name, group in charts.items():
            (pictures if name in chosen else self._left_out).extend(group)
        self._left_out += [widget for name, widget in others.items() if name not in chosen]
        below = [widget for name, widget in others.items() if name in chosen]
        self._lay_out(classed(w.Box(pictures), "pictures"), *below)

    def close(self) -> None:
        if self.comm is not None:
            super().close()
            for widget in self._left_out:
                close_all(widget)
