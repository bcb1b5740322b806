"""Could chance fit as well? Shuffle the pairs, and see."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...inference.evidence import NO_EVIDENCE, SIGNIFICANT, Evidence, too_few_to_test, usual_evidence
from ...inference.permutation import SHUFFLES, p_text
from ...inference.shuffling import nth_order
from ...models.dsd import DSDFit
from ...state import Snapshot, State
from ...text import as_html, counted, html_table, shorten
from ..charts import shapes
from ..charts.chart import Chart, place
from ..charts.pens import BEST, MIRROR, NEUTRAL, OBSERVED, Pen
from ..look import paragraph, styled, term
from ..parts import html, row
from .base import JudgingView

_REAL, _BASELINE = Pen(BEST.colour, width=4), Pen(NEUTRAL.colour, "dashed", 2)
_SHUFFLED = Pen(MIRROR.colour, width=1)
_BARS, _MOST_DOTS = 40, 300


class ChancePanel(JudgingView):
    """Each press re-pairs X and Y, and drops that fit's Ω on a histogram. The shuffles are the summary's own."""

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._evidence: Evidence | None = None
        self._count = 0  # of the shuffles on show
        self._one = self._button("Shuffle", partial(self._shuffle, 1), "Re-pair X and Y, and fit again", "primary")
        self._all = self._button(f"Shuffle {SHUFFLES} times", partial(self._shuffle, SHUFFLES), "Get the p-values")
        self._clear = self._button("Clear", self._start_again, "Take the shuffles away")

        self._pairs = Chart("pairs", height=170)
        self._real_dots = self._pairs.dots(OBSERVED, size=36)
        self._shuffled_dots = self._pairs.dots(_SHUFFLED, "diamond", size=44)
        self._chart = chart = Chart("shuffles", "Ω", "shuffles", height=210)
        self._bars, self._latest = chart.curve(_SHUFFLED, 0.45), chart.dots(_SHUFFLED, "triangle-down", size=110)
        self._baseline, self._real = chart.curve(_BASELINE), chart.curve(_REAL)
        self._verdict = html("", "scroll", "chance")
        self._start(
            html("1. Could chance do as well?", "question"),
            row(self._one, self._all, self._clear),
            self._background,
            self._actions.message,
            self._pairs,
            chart,
            self._verdict,
        )

    def _judge(self, snapshot: Snapshot) -> None:
        self._evidence, self._count = None, 0
        self._fit = snapshot.optimum
        self._draw_shuffles()

    def _shuffle(self, more: int) -> None:
        if self._evidence is not None:
            self._reveal(more, self._evidence)
            return
        # All are worked out at the first press, so that the axis can hold still while the histogram grows.
        work, loops = partial(usual_evidence, self._fit), 2 * len(self._fit.predictors) + 4
        self._background.start("Shuffling and fitting", work, partial(self._reveal, more), loops)

    def _reveal(self, more: int, evidence: Evidence) -> None:
        self._evidence, self._count = evidence, min(self._count + more, SHUFFLES)
        self._draw_shuffles()

    def _start_again(self) -> None:
        self._count = 0
        self._draw_shuffles()

    def _draw_shuffles(self) -> None:
        obstacle = _obstacle(self._fit)
        self._one.disabled = self._all.disabled = bool(obstacle) or self._count == SHUFFLES
        self._clear.disabled = self._count == 0
        self._draw_pairs()
        self._draw_histogram()
        if obstacle:
            self._verdict.value = paragraph(obstacle, "callout")
        elif self._evidence is None or self._count == 0:
            self._verdict.value = _opening(self._fit)
        elif self._count < SHUFFLES:
            self._verdict.value = _so_far(self._evidence, self._count)
        else:
            self._verdict.value = _conclusion(self._fit, self._evidence)

    def _draw_pairs(self) -> None:
        """The units' means, for the first predictor."""
        fit, chart = self._fit, self._pairs
        y, x = fit.design.means[:, 0], fit.design.means[:, 1]
        shown = np.unique(np.linspace(0, len(x) - 1, _MOST_DOTS).astype(int))
        place(self._real_dots, x[shown], y[shown])
        keys = OBSERVED.point_key("●", "real")
        if self._count:
            place(self._shuffled_dots, x[shown], y[nth_order(len(y), self._count, seed=0)][shown])
            keys += _SHUFFLED.point_key("◆", f"shuffle {self._count}")
        else:
            place(self._shuffled_dots, [], [])
        self._real_dots.opacities = [0.55 if self._count else 1.0]
        chart.x.frame(x.min(), x.max())
        chart.y.frame(y.min(), y.max(), 0.12)
        chart.x.name(f"mean {fit.predictors[0]}")
        chart.y.name(shorten(f"mean {fit.response}", 20))
        chart.title("Pairs" if len(shown) == len(x) else f"{len(shown)} of the pairs", keys)

    def _draw_histogram(self) -> None:
        real, baseline, chart = self._fit.omega, self._fit.baseline_omega, self._chart
        if real is None or baseline is None:
            for curve in (self._bars, self._real, self._baseline):
                curve.draw()
            place(self._latest, [], [])
            chart.title("Ω is undefined")
            return
        omegas = np.empty(0) if self._evidence is None else self._evidence.test.omegas
        marks = np.append(omegas, [real, baseline])
        chart.x.frame(marks.min(), max(marks.max(), marks.min() + 1e-6))
        # The real Ω is on an edge, so that no bar mixes better shuffles with worse ones.
        edges = real - 1e-9 + chart.x.span / _BARS * np.arange(-_BARS, _BARS + 1)
        heights, _ = np.histogram(omegas[: self._count], edges)
        top = max(1.2 * heights.max(), 6)
        chart.y.fix(0, top)
        filled = heights > 0
        left, right = edges[:-1][filled], edges[1:][filled]
        self._bars.draw(shapes.rectangles(left, right, np.zeros(len(left)), heights[filled]))
        self._real.draw(shapes.segment([real, real], [0, top]))
        self._baseline.draw(shapes.segment([baseline, baseline], [0, top]))
        if 0 < self._count < SHUFFLES:
            bar = np.searchsorted(edges, omegas[self._count - 1], side="right") - 1
            place(self._latest, [edges[bar : bar + 2].mean()], [heights[bar] + 0.06 * top])
        else:
            place(self._latest, [], [])
        chart.title(
            f"{term('Ω')} of each shuffle", _REAL.key(f"real {real:.3f}") + _BASELINE.key(f"baseline {baseline:.3f}")
        )


def _obstacle(fit: DSDFit) -> str:
    """Why shuffling would show nothing, if so."""
    if len(fit.design.rows) == 1:
        return "There is only one unit, so there is nothing to shuffle."
    if not fit.design.baseline_se:
        return "The response is the same in every unit, so shuffling changes nothing."
    return ""


def _opening(fit: DSDFit) -> str:
    advice = "If X and Y are unrelated, pairing them at random should fit about as well. Press Shuffle."
    baseline = "The baseline is the Ω of giving every unit Y's average histogram."
    return paragraph(advice, "callout") + paragraph(baseline, "muted") + _against_baseline(fit)


def _so_far(evidence: Evidence, count: int) -> str:
    test = evidence.test
    tally = f"{test.as_good[:count].sum()} of {counted(count, 'shuffle')} fitted as well as the real pairs."
    return paragraph(f"Shuffle {count} has Ω = {test.omegas[count - 1]:.3f}. So far, {tally}", "callout")


def _conclusion(fit: DSDFit, evidence: Evidence) -> str:
    test = evidence.test
    if too_few_to_test(len(fit.design.rows)):
        verdict = "Too few units to tell."
    else:
        verdict = "No: the variables are related." if test.p <= SIGNIFICANT else "Yes: no evidence of a relation."
    tally = f"{test.as_good.sum()} of {SHUFFLES} shuffles fitted as well as the real pairs, so p = {p_text(test.p)}."
    rows = []
    for name, finding in evidence.findings.items():
        shown = styled("muted", finding) if finding == NO_EVIDENCE else f"<b>{finding}</b>"
        rows.append([as_html(shorten(name, 20)), p_text(test.p_values[name]), shown])
    return (
        f'<p class="dsd-callout"><b>{verdict}</b> {tally}</p>'
        + html_table(["predictor", "p" if len(rows) == 1 else "p, given the others", "relation"], rows)
        + _against_baseline(fit)
        + paragraph("The test assumes that the units are independent.", "muted")
    )


def _against_baseline(fit: DSDFit) -> str:
    if fit.beats_baseline:
        return ""
    return paragraph("The fit does no better than the baseline, which uses no predictor.", "bad")
