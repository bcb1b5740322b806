"""The KKT conditions at the guess and at the optimum."""

from ...models.dsd import DSDFit
from ...models.kkt import KKT
from ...state import State
from ...text import as_html, counted, html_table, number
from ..charts.pens import BEST, NEUTRAL
from ..look import STALE, bar, paragraph, styled, term
from ..parts import classed, columns, html
from ..view import GUESS_TRAITS, StateView


class KKTView(StateView):
    """For each parameter: its gradient, its bound, and what they mean."""

    _follows = GUESS_TRAITS | {"problem", "table", "fit", "fit_is_stale"}
    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._guess, self._best = (html("", "scroll", "wide", "kkt-guess"), html("", "scroll", "wide", "kkt-best"))
        self._start(classed(columns(self._guess, self._best), "kkt"))

    def _draw(self, changed: set[str]) -> None:
        self._guess.value = _conditions(styled("guess", "Your guess"), self.state.kkt, multipliers=False)
        if not changed - GUESS_TRAITS:
            return
        fit, title = self.state.fit, styled("best", "Best fit")
        if fit is None:
            self._best.value = f"<p><b>{title}</b></p>" + paragraph(
                "Press Fit to solve the quadratic programme.", "muted"
            )
        elif self.state.fit_is_stale:
            self._best.value = f'{STALE}<div class="dsd-stale">{_conditions(title, fit.kkt)}{_solver(fit)}</div>'
        else:
            self._best.value = _conditions(title, fit.kkt) + _solver(fit)


def _conditions(title: str, kkt: KKT, multipliers: bool = True) -> str:
    header, cells = kkt.cells()
    rows = [
        [
            term(name),
            *map(as_html, numbers),
            f"{styled('good', '✓') if row.satisfied else styled('bad', '✗')} {as_html(reading)}",
        ]
        for (name, *numbers, reading), row in zip(cells, kkt.rows, strict=True)
    ]
    shown = [i for i, name in enumerate(header) if multipliers or name != "multiplier"]
    table = html_table(
        [term(header[i]) for i in shown], [[row[i] for i in shown] for row in rows], "dsd-table dsd-worded"
    )
    verdict = styled(
        "good" if kkt.satisfied else "bad", f"{term('KKT')} conditions {'met' if kkt.satisfied else 'not met'}"
    )
    return f"<p><b>{title}</b> &ensp; <b>{verdict}</b></p>{table}"


def _solver(fit: DSDFit) -> str:
    report, omega = fit.solver, fit.omega
    sums = f"{term('SST')} {number(fit.sst)} = {term('SE')} {number(fit.se)} + explained {number(fit.explained)}"
    split = "" if omega is None else bar((1 - omega, NEUTRAL), (omega, BEST))
    share = "undefined" if omega is None else f"{omega:.3f}"
    return (
        f"<p>{sums}, so {term('Ω')} is <b>{share}</b>.</p>{split}"
        f'<p class="dsd-muted">cvxopt: {as_html(report.status)} after {counted(report.iterations, "iteration")}, '
        f"{term('duality gap')} {number(report.gap, 2)}; then solved exactly on the active bounds.</p>"
        + "".join(map(paragraph, fit.notes))
    )
