"""The live equation and errors."""

import math

from ...models.dsd import numbered
from ...models.guessing import Guess
from ...state import State
from ...text import as_html, coefficient, html_table, number, on_scale, shorten
from ..charts.pens import BEST, GUESS, Pen
from ..look import bar, styled, term
from ..parts import html
from ..view import StateView


class Readout(StateView):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._text = html("", "readout")
        self._start(self._text)

    def _draw(self, changed: set[str]) -> None:
        self._text.value = _readout(self.state)


def _equation(state: State, rule: Guess, kind: str) -> str:
    """One line for a lone predictor, else one for each. Lines never wrap, so nothing below them moves."""
    count = len(state.predictors)
    start = f"{term('Ŷ(t)')} = {styled(kind, on_scale(rule.gamma, state.snapshot.sums.spread))}"
    terms = [
        f" + {styled(kind, coefficient(alpha))} {term('Q(t)', numbered('Q', k, count) + '(t)')}"
        f" − {styled(kind, coefficient(beta))} {term('Q(1−t)', numbered('Q', k, count) + '(1−t)')}"
        for k, (alpha, beta) in enumerate(rule.slopes.reshape(-1, 2))
    ]
    if count == 1:
        return f'<div class="dsd-equation">{start}{terms[0]}</div>'
    lines = [
        f"{text} &ensp;{styled('muted', as_html(shorten(name, 24)))}"
        for text, name in zip(terms, state.predictors, strict=True)
    ]
    lines = lines if count <= 6 else [*lines[:5], styled("muted", f"+ {count - 5} more predictors")]
    return f'<div class="dsd-equation">{start}</div>' + "".join(
        f'<div class="dsd-equation dsd-term">{line}</div>' for line in lines
    )


def _readout(state: State) -> str:
    fit = state.fit
    best = ""
    if len(state.predictors) == 1:
        waiting = '<div class="dsd-equation dsd-muted">Press Fit to see the best equation.</div>'
        best = (
            f'<div class="{"dsd-stale" * state.fit_is_stale}">{_equation(state, Guess.of(fit), "best")}</div>'
            if fit
            else waiting
        )
    rows = [_error_row(state, state.snapshot.guess, state.se, GUESS, styled("guess", "guess"))]
    if fit is None:
        rows.append([styled("muted", "best fit"), bar(), "?", "?", "?"])
    elif state.fit_is_stale:
        se = float(Guess.of(fit).se(state.snapshot.sums))
        rows.append(
            [styled("stale", cell) for cell in _error_row(state, Guess.of(fit), se, BEST, styled("best", "stale fit"))]
        )
    else:
        rows.append(_error_row(state, Guess.of(fit), fit.se, BEST, styled("best", "best fit")))
        rows[-1][-1] = f"{term('Ω')} {rows[-1][-1]}"
    header = ["", "", f"{term('SE')} all", f"{term('SE')} unit", term("1−SE/SST")]
    return _equation(state, state.snapshot.guess, "guess") + best + html_table(header, rows, "dsd-errors")


def _error_row(state: State, rule: Guess, se: float, pen: Pen, label: str) -> list[str]:
    sst, error = float(state.snapshot.sums.gram[0, 0]), state.snapshot.curves.error(rule)
    # Half the track is SST, and no SE, however bad, runs off its end.
    length = math.sqrt(se) / (math.sqrt(se) + math.sqrt(sst)) if se else 0
    share = 1 - se / sst if sst else None
    return [
        label,
        bar((length, pen)),
        f'<b class="dsd-se">{number(se)}</b>',
        "–" if error is None else number(float(error.mean_square())),
        "undefined" if share is None else number(share, 3) if share <= -100 else on_scale(share, 1),
    ]
