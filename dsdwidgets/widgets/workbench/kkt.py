"""The KKT conditions at the guess, which workbench/kkt.js draws, and at the optimum."""

from ...models.dsd import DSDFit
from ...state import State
from ...text import as_html, counted, number
from ..charts.pens import BEST, NEUTRAL
from ..look import STALE, bar, paragraph, styled, term
from ..parts import classed, columns, html, mark_as
from ..view import FIT_TRAITS
from .link import LiveView

_TITLE = styled("best", "Best fit")


class KKTView(LiveView):
    """The Karush–Kuhn–Tucker conditions at the guess and at the best fit: each gradient, bound, and what they mean.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> view = dsd.widgets.KKTView(dsd.State(dsd.datasets.hematocrit(), "hemoglobin"))
    >>> fit = view.state.solve()
    """

    _follows = FIT_TRAITS
    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._best = html("", "scroll", "wide", "kkt-best")
        self._start(classed(columns(self._panel("kkt.js", "wide", "kkt-guess"), self._best), "kkt"))

    def _draw(self, changed: set[str]) -> None:
        fit = self.state.fit
        # Many rows of the guess's would push the verdict out of a short panel.
        mark_as(self._best, "first", fit is not None and len(fit.predictors) > 1)
        if fit is None:
            invitation = styled("muted", "Press Fit to solve the quadratic programme.")
            self._best.value = f"<p><b>{_TITLE}</b>{invitation}</p>"
        elif self.state.fit_is_stale:
            self._best.value = f'{STALE}<div class="dsd-stale">{fit_conditions(fit)}</div>'
        else:
            self._best.value = fit_conditions(fit)


def fit_conditions(fit: DSDFit) -> str:
    """The verdict, a row for each coefficient, and what the solver said, as HTML."""
    (_, *columns), cells = fit.kkt.cells()

    def line(tag: str, name: str, contents: list[str]) -> str:
        # Each cell has its column's class, so that a narrow panel can leave some out.
        rest = (f'<{tag} class="dsd-{column}">{text}</{tag}>' for column, text in zip(columns, contents, strict=True))
        return f"<tr><{tag}>{term(name)}</{tag}>{''.join(rest)}</tr>"

    body = ""
    for (name, *numbers, reading), row in zip(cells, fit.kkt.rows, strict=True):
        mark = styled("good", "✓") if row.satisfied else styled("bad", "✗")
        body += line("td", name, [*map(as_html, numbers), f"{mark} {styled('words', as_html(reading))}"])
    head = line("th", "", [term(column) for column in columns])
    kind, outcome = ("good", "met") if fit.kkt.satisfied else ("bad", "not met")
    verdict = styled(kind, f"{term('KKT')} conditions {outcome}")
    table = f'<table class="dsd-table dsd-worded"><thead>{head}</thead><tbody>{body}</tbody></table>'
    return f"<p><b>{_TITLE}</b><b>{verdict}</b></p>{table}{_account(fit)}"


def _account(fit: DSDFit) -> str:
    sums = f"{term('SST')} {number(fit.sst)} = {term('SE')} {number(fit.se)} + explained {number(fit.explained)}"
    if fit.omega is None:
        text = f"<p>{sums}, so {term('Ω')} is <b>undefined</b>.</p>"
    else:
        text = f"<p>{sums}, so {term('Ω')} is <b>{fit.omega:.3f}</b>.</p>"
        text += bar((1 - fit.omega, NEUTRAL), (fit.omega, BEST))
    report = fit.solver
    if not report.error:  # which the notes explain
        text += (
            f'<p class="dsd-muted">cvxopt: {as_html(report.status)} after {counted(report.iterations, "iteration")}, '
            f"{term('duality gap')} {number(report.gap, 2)}; then solved exactly on the active bounds.</p>"
        )
    return text + "".join(paragraph(note) for note in fit.notes)
