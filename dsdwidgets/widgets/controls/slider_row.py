"""A slider with a symbol and a typed value."""

import math
from collections.abc import Callable

import ipywidgets as w

from ...io.numerals import typed_number
from ..actions import Actions
from ..parts import classed, html, text_box


class SliderRow(w.HBox):
    """`action` hears of each value that the user drags to or types; `show` displays the accepted one.

    The slider counts whole notches. A FloatSlider would round any exact value that it was given to its
    step, and send that back as if the user had moved it.
    """

    def __init__(
        self,
        actions: Actions,
        label: str,
        name: str,
        action: Callable[[float], object],
        *extras: w.Widget,
        notches: int = 600,
    ) -> None:
        self.low, self.high = 0.0, 0.0
        self.slider = classed(w.IntSlider(max=notches, readout=False, tooltip=name), "grow", "guess-slider")
        self.box = classed(text_box(width="88px", tooltip=f"Type a value for {name}"), "number")
        actions.on(self.slider, lambda notch: action(self._value_at(notch)))
        actions.on(self.box, lambda text: action(typed_number(text, name)))
        super().__init__([html(label, "symbol"), self.slider, self.box, *extras], _dom_classes=["dsd-tight"])

    def _value_at(self, notch: int) -> float:
        step = (self.high - self.low) / self.slider.max
        rounded = round(self.low + notch * step, -math.floor(math.log10(step) + 1e-9))
        return min(max(rounded, self.low), self.high) + 0.0

    def span(self, low: float, high: float) -> None:
        self.low, self.high = low, high

    def show(self, value: float, text: str) -> None:
        if self._value_at(self.slider.value) != value:
            self.slider.value = round((value - self.low) / (self.high - self.low) * self.slider.max)
        self.box.value = text
