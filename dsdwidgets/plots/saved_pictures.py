"""The picture that each kind of view leaves in a saved notebook: a caption, and a few panels."""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..histograms.arrays import Floats
from ..histograms.histogram import Histogram
from ..inference.permutation.verdicts import headline
from ..models.parts import PARTS
from ..models.symmetry import symmetry
from ..palette import GUESS, NEUTRAL, OBSERVED, PART_COLOURS, Stroke
from ..state import Snapshot
from ..text import brief, shorten
from . import fits
from .figures import draw, literal
from .panels import Mark, Panel, distributions
from .paths import segment

if TYPE_CHECKING:
    import pandas as pd

_INCHES, _DOTS_PER_INCH, _TYPE_SIZE = (2.7, 2.6), 90, 8.5


class SavedPicture(NamedTuple):
    caption: str
    panels: Sequence[Panel]

    def as_png(self) -> bytes:
        """On white, whatever the theme, since its reader's is not known. It needs matplotlib, but not pyplot."""
        from matplotlib import rc_context, rcParamsDefault
        from matplotlib.figure import Figure

        usual = {name: value for name, value in rcParamsDefault.items() if name != "backend"}
        with rc_context(usual | {"font.size": _TYPE_SIZE}):
            width, height = _INCHES
            size = (width * max(len(self.panels), 2), height if self.panels else 0.4)
            figure = Figure(size, _DOTS_PER_INCH, layout="constrained")
            figure.suptitle(literal(shorten(self.caption, 260)), wrap=True)
            draw(self.panels, [figure.add_subplot(1, len(self.panels), i + 1) for i in range(len(self.panels))], {})
            figure.savefig(file := io.BytesIO(), format="png")
        return file.getvalue()


def _unit_on_view(now: Snapshot) -> Panel:
    curves = now.curves
    drawn = {
        "observed": (curves.observed, OBSERVED),
        "guess": (curves.predicted(now.guess), GUESS),
        "best fit": (curves.predicted(None if now.fit_is_stale else now.best), fits.FITTED),
    }
    present = {label: (curve, stroke) for label, (curve, stroke) in drawn.items() if curve is not None}
    return distributions("quantiles", shorten(now.unit, 24), now.response, present)


def quantiles(now: Snapshot, title: str, *others: Any) -> SavedPicture:
    """The unit on view, and a user's marks in grey. Each is three `others`: "line" or "dots", its x, its y."""
    panel, marks = _unit_on_view(now), []
    for kind, x, y in zip(others[::3], others[1::3], others[2::3], strict=True):
        length = min(np.shape(x)[-1], np.shape(y)[-1])  # as in bqplot
        rows = np.broadcast_arrays(*(np.atleast_2d(each)[:, :length].astype(float) for each in (x, y)))
        marks += [Mark(kind, path, NEUTRAL) for path in zip(*rows, strict=True) if length]
    return SavedPicture(title, [replace(panel, marks=[*panel.marks, *marks])])


def work(now: Snapshot) -> SavedPicture:
    """The unit on view and the three parts, under the guess and any fit that the user has asked for."""
    best = None if now.fit_is_stale else now.best
    rules = [(guess.rule, stroke) for guess, stroke in ((now.guess, GUESS), (best, fits.FITTED)) if guess]
    split = now.guess.rule.split_se(now.design)
    parts = fits.rule_parts(now.design, rules, split / split.sum() if now.se > 1e-9 * now.sums.sst else None, 0)
    alpha, beta = (", ".join(brief(value, 4) for value in each[:5]) for each in (now.guess.alpha, now.guess.beta))
    caption = f"The guess α = {alpha}; β = {beta}; γ = {brief(now.guess.gamma, 4)} has SE {brief(now.se, 4)}."
    if now.fresh_fit is not None:
        caption += f" The best fit has {brief(now.fresh_fit.se, 4)}."
    return SavedPicture(caption, [_unit_on_view(now), *parts])


def judgement(now: Snapshot) -> SavedPicture:
    """The verdict, the three parts and the error functions."""
    fit = now.optimum
    return SavedPicture(headline(fit), [*fits.parts(fit, 0), fits.errors(fit)])


def rivals(ratios: dict[str, Floats]) -> SavedPicture:
    """A bar for each model's `loo_ratio`, which is given in its three parts."""
    names, marks = sorted(ratios, key=lambda name: -ratios[name].sum()), []
    for row, name in enumerate(names):
        ends = np.append(0, ratios[name].cumsum()) / max(ratios[name].sum() / 2, 1)  # a bar stops at 2
        for part, left, right in zip(PARTS, ends, ends[1:], strict=False):
            stroke = Stroke(PART_COLOURS[part], "solid", 2)
            box = segment([left, left, right, right, left], row + np.array([-0.3, 0.3, 0.3, -0.3, -0.3]))
            marks.append(Mark("bars", box, stroke, "" if row else part))
    marks.append(Mark("line", segment([1, 1], [-0.5, len(names) - 0.5]), NEUTRAL._replace(line="dashed")))
    rows = [f"{name} {brief(ratios[name].sum(), 2)}" for name in names]
    return SavedPicture("Rival models", [Panel("", "left-out error, where using no predictor is 1", "", marks, rows)])


def study(results: pd.DataFrame) -> SavedPicture:
    """The median and the quartiles of the first estimates, against the number of units."""
    panels = []
    for symbol, name in (("α", "alpha_1"), ("β", "beta_1"), ("γ", "gamma")):
        quartiles = results.groupby("m")[name].quantile([0.25, 0.5, 0.75]).unstack()
        m, (lower, median, upper) = quartiles.index.to_numpy(float), quartiles.to_numpy().T
        middle_half = Mark("area", segment([*m, *m[::-1]], [*lower, *upper[::-1]]), OBSERVED, "middle half")
        panels.append(Panel(symbol, "units", "estimate", [middle_half, Mark("line", (m, median), OBSERVED, "median")]))
    return SavedPicture(f"Estimates from simulated tables, with {results['family'].iloc[0]} X", panels)


def histograms(*drawn: Histogram | None) -> SavedPicture:
    """One or two histograms, and their quantile functions."""
    line_styles = (("X", OBSERVED), ("Y", GUESS))
    curves = {name: (each.quantile, stroke) for each, (name, stroke) in zip(drawn, line_styles, strict=False) if each}
    return SavedPicture("", [distributions(kind, "", "value", curves) for kind in ("histograms", "quantiles")])


def mirroring(x: Histogram, alpha: float, beta: float, gamma: float) -> SavedPicture:
    """A histogram, its mirror and the prediction from them."""
    reading = symmetry(x, alpha, beta, gamma)
    drawn = {"X": (x, OBSERVED), "its mirror": (x.symmetric(), NEUTRAL), "Ŷ": (reading.prediction, GUESS)}
    panels = [
        distributions("histograms", name, "value", {"": (h.quantile, line_style)})
        for name, (h, line_style) in drawn.items()
    ]
    return SavedPicture(repr(reading), panels)


def words(caption: str) -> SavedPicture:
    """For a view that has nothing to draw."""
    return SavedPicture(caption, [])
