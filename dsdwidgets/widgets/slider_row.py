"""A slider with a symbol and a typed value."""

import math
from collections.abc import Callable

import ipywidgets as w

from ..io.numerals import typed_number
from .parts import classed, html, text_box
from .view import View


class SliderRow(w.HBox):
    """`action` hears of each value that the user drags to or types; `show` displays the accepted one."""

    def __init__(
        self, view: View, label: str, name: str, action: Callable[[float], object], *extras: w.Widget
    ) -> None:
        self.slider = classed(w.FloatSlider(readout=False, tooltip=name), "grow", "guess-slider")
        self.box = classed(text_box(width="88px", tooltip=f"Type a value for {name}"), "number")
        view._on(self.slider, lambda value: action(self._rounded(value)))
        view._on(self.box, lambda text: action(typed_number(text, name)))
        super().__init__([html(label, "symbol"), self.slider, self.box, *extras], _dom_classes=["dsd-tight"])

    def _rounded(self, value: float) -> float:
        return round(value, 1 - math.floor(math.log10(self.slider.step)))

    def span(self, low: float, high: float) -> None:
        if (low, high) != (self.slider.min, self.slider.max):
            with self.slider.hold_sync():
                self.slider.max = max(high, self.slider.max)
                self.slider.min, self.slider.max = low, high
                self.slider.step = 10.0 ** math.floor(math.log10((high - low) / 300))

    def show(self, value: float, text: str) -> None:
        if self._rounded(self.slider.value) != value:
            self.slider.value = value
        self.box.value = text
