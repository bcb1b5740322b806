"""The fit's summary, its quadratic programme, and each unit's error."""

import ipywidgets as w
import numpy as np

from ...errors import DataError
from ...models.dsd import DSDFit, parameter_names
from ...state import State
from ...text import distinct_labels, html_table, number, text_table_html
from ..building.html_fragments import STALE, paragraph, term
from ..building.layout import classed, columns, html, show, tight
from ..controls.pager import Pager
from ..view import FIT_TRAITS, StateView
from .tables import se_by_unit, summary_of


class SummaryView(StateView):
    """The `state`'s coefficients, relations and measures of fit; H, F and C; and each unit's SE, in three parts."""

    _follows = FIT_TRAITS | {"dragging", "groups"}
    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._summary, self._programme, self._errors = (
            html("", "scroll"),
            html("", "scroll", "wide"),
            html("", "scroll"),
        )
        self._pager = Pager(self._actions, 12, self._redraw)
        by_unit = w.VBox([tight(html(f"<b>{term('SE')} by unit</b>", "fixed"), self._pager), self._errors])
        self._details = columns(self._programme, by_unit)
        self._start(classed(w.VBox([self._summary, self._details]), "summary"))

    def _draw(self, changed: set[str]) -> None:
        fit = self.state.fit
        show(self._details, fit is not None)
        if fit is None:
            self._summary.value = paragraph("Press Fit to see the summary.", "muted")
            return
        warning = STALE if self.state.fit_is_stale else ""
        try:
            summary = summary_of(fit, self.state.snapshot).to_html()
        except DataError as error:  # the units that are left are all in one group
            summary = paragraph(str(error), "error")
        self._summary.value = warning + summary
        self._programme.value = _programme(fit)
        page = se_by_unit(fit).iloc[self._pager.items(len(fit.units))]
        names = distinct_labels(list(page.index), 18)
        rows = [[name, *map(number, values)] for name, values in zip(names, page.to_numpy(), strict=True)]
        self._errors.value = text_table_html(["unit", *page.columns], rows)


def _programme(fit: DSDFit) -> str:
    names = parameter_names(len(fit.predictors))
    rows = [
        [term(name), *(number(value, 6) for value in values)]
        for name, values in zip(names, np.column_stack([fit.H, fit.F]), strict=True)
    ]
    formula = (
        f"SE = ½ Bᵀ{term('H')}B + {term('F')}ᵀB + {term('C')}, with B = ({', '.join(names)}) and C = {number(fit.C, 6)}"
    )
    return f"<p><b>The quadratic programme.</b> {formula}</p>" + html_table(
        [term("H"), *map(term, names), term("F")], rows
    )
