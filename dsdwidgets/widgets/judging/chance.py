"""Could chance give such a link? Shuffle the pairs, and see."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...errors import worded
from ...inference.permutation.shuffling import nth_order
from ...inference.permutation.trials import SHUFFLES, Evidence, run_test
from ...inference.permutation.verdicts import assumption, cautions, p_text, verdict
from ...models.dsd import DSDFit
from ...models.parts import PART_NUMBERS, PARTS
from ...palette import PART_COLOURS
from ...plots import paths
from ...plots.panels import some_of
from ...state import Snapshot, State
from ...text import as_html, counted, html_table, shorten
from ..building.html_fragments import paragraph, styled
from ..building.layout import html, row
from ..charts.chart import Chart, place
from ..charts.line_styles import NEUTRAL, OBSERVED, LineStyle
from .base import JudgingView

_REAL, _SHUFFLED = LineStyle(OBSERVED.colour, width=4), LineStyle(NEUTRAL.colour, width=1)
_BARS, _MOST_DOTS = 40, 300


class ChancePanel(JudgingView):
    """Each press pairs X and Y at random, and adds their score to a histogram. The summary uses the same shuffles."""

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._evidence: Evidence | None = None
        self._count = 0  # of the shuffles on show
        self._one = self._button("Shuffle", partial(self._shuffle, 1), "Re-pair X and Y, and score the link", "primary")
        self._all = self._button(f"Shuffle {SHUFFLES} times", partial(self._shuffle, SHUFFLES), "Get the p-values")
        self._clear = self._button("Clear", self._start_again, "Take the shuffles away")

        self._pairs = Chart("pairs", height=170)
        self._real_dots = self._pairs.dots(LineStyle(PART_COLOURS["centre"]), size=36)
        self._shuffled_dots = self._pairs.dots(_SHUFFLED, "diamond", size=44)
        self._chart = chart = Chart("shuffles", "score of the strongest link, |t|", "shuffles", height=160)
        self._bars, self._latest = chart.curve(_SHUFFLED, 0.45), chart.dots(_SHUFFLED, "triangle-down", size=110)
        self._real = chart.curve(_REAL)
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
        work, loops = partial(run_test, self._fit, groups=self.state.groups), len(self._fit.predictors) + 2
        self._background.start("Shuffling", work, partial(self._reveal, more), loops)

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
        self._draw_unit()
        self._draw_histogram()
        if obstacle:
            self._verdict.value = paragraph(obstacle, "callout")
        elif self._evidence is None or self._count == 0:
            self._verdict.value = _opening(self._fit)
        elif self._count < SHUFFLES:
            self._verdict.value = _so_far(self._evidence, self._count)
        else:
            self._verdict.value = _conclusion(self._fit, self._evidence)

    def _draw_unit(self) -> None:
        """The part and the predictor that have the strongest real link; until that is known, the centres on view."""
        fit, chart = self._fit, self._pairs
        if self._evidence is not None:
            k, part = _strongest(self._evidence)
        elif self._is_current:
            k, part = fit.predictors.index(self.state.predictor), 0
        else:
            return
        is_plain = fit.design.is_plain[k]  # then its value is what is paired with each part of Y
        y, x = fit.design.parts.numbers[[part, 0 if is_plain else part], [0, 1 + k]]
        shown = some_of(len(x), _MOST_DOTS)
        place(self._real_dots, x[shown], y[shown])
        line_style = LineStyle(PART_COLOURS[PARTS[part]])
        self._real_dots.colors = [line_style.colour]
        keys = line_style.point_key("●", "real")
        if self._count:
            place(self._shuffled_dots, x[shown], y[nth_order(len(y), self._count, seed=0)][shown])
            keys += _SHUFFLED.point_key("◆", f"shuffle {self._count}")
        else:
            place(self._shuffled_dots, [], [])
        chart.x.frame(x.min(), x.max())
        chart.y.frame(y.min(), y.max(), 0.12)
        chart.x.name(shorten(fit.predictors[k], 24) + ("" if is_plain else f": {PART_NUMBERS[PARTS[part]]}"))
        chart.y.name(shorten(fit.response, 20))
        chart.title(f"{PARTS[part].capitalize()}s" + ("" if len(shown) == len(x) else f" of {len(shown)} units"), keys)

    def _draw_histogram(self) -> None:
        chart = self._chart
        if self._evidence is None:
            self._bars.draw()
            self._real.draw()
            place(self._latest, [], [])
            chart.x.fix(0, 5)
            chart.y.fix(0, 6)
            chart.title("Each shuffle's score")
            return
        real, scores = self._evidence.whole.largest, self._evidence.whole.shuffled
        # A real score far beyond them all is left off the axis, or their histogram would be one bar.
        line = min(real, max(3 * scores.max(), 1))
        chart.x.fix(0, 1.05 * max(scores.max(), line, 1))
        # The real score is on an edge, so that no bar mixes stronger shuffles with weaker ones.
        edges = line - 1e-6 + chart.x.span / _BARS * np.arange(-_BARS, _BARS + 1)
        heights, _ = np.histogram(scores[: self._count], edges)
        top = max(1.2 * heights.max(), 6)
        chart.y.fix(0, top)
        filled = heights > 0
        left, right = edges[:-1][filled], edges[1:][filled]
        self._bars.draw(paths.rectangles(left, right, np.zeros(len(left)), heights[filled]))
        self._real.draw(paths.segment([line, line], [0, top]) if line == real else paths.NOTHING)
        if 0 < self._count < SHUFFLES:
            bar = np.searchsorted(edges, scores[self._count - 1], side="right") - 1
            place(self._latest, [edges[bar : bar + 2].mean()], [heights[bar] + 0.06 * top])
        else:
            place(self._latest, [], [])
        chart.title("Each shuffle's score", _REAL.key(f"real {real:.2f}{'' if line == real else ', far to the right'}"))


def _strongest(evidence: Evidence) -> tuple[int, int]:
    """The predictor and the part whose real score is largest."""
    return divmod(int(np.abs(np.nan_to_num(evidence.whole.scores)).argmax()), len(PARTS))


def _obstacle(fit: DSDFit) -> str:
    """Why shuffling would show nothing, if so."""
    if len(fit.design.rows) == 1:
        return "There is only one unit, so there is nothing to shuffle."
    if not fit.design.baseline_se:
        return "The response is the same in every unit, so shuffling changes nothing."
    return ""


def _opening(fit: DSDFit) -> str:
    advice = "If X and Y are unrelated, pairing them at random should give about as strong a link. Press Shuffle."
    score = "Centres, widths and leans each get a score: a slope ÷ its standard error. The largest counts."
    return paragraph(advice, "callout") + paragraph(score, "muted") + _against_baseline(fit)


def _tally(evidence: Evidence, count: int) -> str:
    matched = evidence.whole.matches(evidence.whole.largest)[:count].sum()
    return f"{matched} of {counted(count, 'shuffle')} scored as high as the real pairs."


def _so_far(evidence: Evidence, count: int) -> str:
    score = evidence.whole.shuffled[count - 1]
    return paragraph(f"Shuffle {count} scores {score:.2f}. So far, {_tally(evidence, count)}", "callout")


def _conclusion(fit: DSDFit, evidence: Evidence) -> str:
    rows, notes = [], [worded(note, "widgets") for note in cautions(fit, evidence)]
    for name, finding in evidence.findings.items():
        carriers = [
            f'<span style="color:{PART_COLOURS[part]}">●</span>&nbsp;{part}' for part in evidence.carriers(name)
        ]
        shown = f"<b>{finding}</b>" if carriers else styled("muted", finding)
        rows.append([as_html(shorten(name)), p_text(evidence.p_values[name]), shown, " ".join(carriers)])
    return (
        f'<p class="dsd-callout"><b>{as_html(verdict(evidence))}</b> {_tally(evidence, SHUFFLES)}</p>'
        + html_table(["predictor", "p" if len(rows) == 1 else "p, given the others", "relation", "seen in"], rows)
        + _against_baseline(fit)
        + paragraph(" ".join([*notes, assumption(evidence)]), "muted")
    )


def _against_baseline(fit: DSDFit) -> str:
    if fit.beats_baseline:
        return ""
    return paragraph("The fit does no better than the baseline, which uses no predictor.", "bad")
