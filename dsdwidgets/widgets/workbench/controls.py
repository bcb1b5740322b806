"""The equation, the sliders, the errors and the Fit button."""

from functools import partial

import ipywidgets as w

from ...errors import SolverError
from ...models.dsd import parameter_names
from ...models.guessing import Guess, Ranges, advice, slider_ranges
from ...state import State, edits
from ...text import coefficient, on_scale
from ..controls.slider_row import SliderRow
from ..look import paragraph, styled, term
from ..parts import classed, close_all, html, row, show
from ..view import EVERYTHING, GUESS_TRAITS, StateView
from .readout import Readout


class Controls(StateView):
    """An α and a β slider for each predictor, one for γ, the live equation and SE, and Fit."""

    _follows = EVERYTHING | {"dragging"}

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._readout, self._advice = self._adopt(Readout(self.state)), html("", "hint", "hidden")
        self._rows: list[SliderRow] = []
        self._sliders = classed(w.VBox(), "sliders")
        self._switches = {
            name: self._on(w.Checkbox(description=label, tooltip=tip, indent=False), self._assign(name))
            for name, label, tip in (
                ("auto_gamma", "keep γ at its best", "Set γ to its best value for the current α and β"),
                ("auto_fit", "refit on each edit", "Fit again whenever the data change"),
            )
        }
        self._hint = w.ToggleButton(description="Hint", tooltip="How far is my guess from the best, and which way?")
        self._on(self._hint, lambda _: self._draw_advice())
        buttons = row(
            self._button("Fit", self.state.solve, "Solve the quadratic programme with cvxopt", "primary"),
            self._button("Move sliders to it", self.state.move_to_fit, "Put the sliders exactly on the best fit"),
            self._hint,
        )
        self._start(self._readout, self._sliders, row(*self._switches.values()), buttons, self._advice)

    def _draw(self, changed: set[str]) -> None:
        state, guess = self.state, self.state.snapshot.guess
        if len(self._rows) != len(guess.slopes) + 1:
            self._build_rows()
        if (
            "problem" in changed
            or not self._ranges.holds(guess)
            or (changed & {"table", "dragging"} and self._optimum_escaped())
        ):
            self._set_ranges()
        spread = state.snapshot.sums.spread
        for slider, value in zip(self._rows, guess.slopes.tolist(), strict=False):
            slider.show(value, coefficient(value))
        self._rows[-1].show(state.gamma, on_scale(state.gamma, spread))
        if changed - GUESS_TRAITS:
            for name, switch in self._switches.items():
                switch.value = getattr(state, name)
            self._rows[-1].slider.disabled = state.auto_gamma
            fit = state.fit
            best = (
                [*map(coefficient, fit.rule.spread_slopes), on_scale(fit.gamma, spread)]
                if fit
                else [""] * len(self._rows)
            )
            digits = max(len(text) for text in (*best, *(slider.box.value for slider in self._rows)))
            for slider, text in zip(self._rows, best, strict=True):
                slider.box.layout.width = f"{max(88, 8 * digits + 20)}px"
                slider.children[-1].layout.width = f"{max(62, 9 * digits)}px"
                slider.children[-1].value = styled("stale" if state.fit_is_stale else "plain", styled("best", text))
        self._draw_advice()

    def _draw_advice(self) -> None:
        show(self._advice, self._hint.value)
        if self._hint.value:
            state, names = self.state, parameter_names(len(self.state.predictors))
            self._advice.value = paragraph(
                advice(state.snapshot.sums, state.snapshot.guess, Guess.of(state.snapshot.optimum), names), "callout"
            )

    def _build_rows(self) -> None:
        old, names = self._rows, parameter_names(len(self.state.predictors))
        self._rows = [
            SliderRow(self._actions, term(name), name, partial(self._move, index), html("", "optimum"))
            for index, name in enumerate(names)
        ]
        self._sliders.children = self._rows
        for each in old:
            close_all(each)

    def _move(self, index: int, value: float) -> None:
        if index == len(self._rows) - 1:
            self.state.gamma = value
        else:
            values = self.state.snapshot.guess.slopes.copy()
            values[index] = value
            self.state.apply(edits.set_guess, values[::2], values[1::2], self.state.gamma)

    def _optimum(self) -> list[Guess]:
        try:
            return [Guess.of(self.state.snapshot.optimum)]
        except SolverError:  # the sliders work without it, and Fit reports the cause
            return []

    def _optimum_escaped(self) -> bool:
        return not self.state.snapshot.dragging and not all(map(self._ranges.holds, self._optimum()))

    def _set_ranges(self) -> None:
        self._ranges: Ranges = slider_ranges(self.state.snapshot.sums, [self.state.snapshot.guess, *self._optimum()])
        for index, slider in enumerate(self._rows[:-1]):
            slider.span(0, self._ranges.tops[index // 2])
        self._rows[-1].span(self._ranges.low, self._ranges.high)
