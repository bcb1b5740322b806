"""One scenario of the simulation study, at each sample size."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from functools import partial

import ipywidgets as w
import numpy as np
import pandas as pd

from ...histograms.arrays import Floats
from ...io.writing import csv_bytes
from ...models.dsd import parameter_names
from ...plots import paths, saved_pictures
from ...plots.panels import some_of
from ...simulation import Scenario, run, summarise
from ...simulation.scenario import FAMILIES, PARAMETER_SETS, SIZES
from ...simulation.study import estimate_names, prediction_gaps
from ...state import State
from ...text import html_table, number
from ..building.background import Background
from ..building.html_fragments import download_link, paragraph, term
from ..building.layout import classed, columns, html, offer, row, show
from ..charts.chart import Chart, place
from ..charts.line_styles import BEST, NEUTRAL, LineStyle
from ..notebook.pictures import Subject
from ..view import StateView
from ..workbench.workbench import Workbench

_TRUE_VALUE = LineStyle(NEUTRAL.colour, "dashed", 1.5)
_LEVELS = [("low", 1), ("moderate", 2), ("high", 3)]
_INTRO = "Tables are made from known coefficients plus noise, then fitted. Do the estimates close in as m grows?"


class _BoxPlots(Chart):
    def __init__(self, name: str) -> None:
        super().__init__(name, "units, m", height=250)
        self.x.fix(-0.6, len(SIZES) - 0.4)
        self.x.widget.tick_values = np.arange(len(SIZES))
        self.x.widget.tick_labels = dict(enumerate(map(str, SIZES)))
        self.x.widget.grid_lines = "none"
        self._reference = self.curve(_TRUE_VALUE)
        self._boxes = self.curve(LineStyle(BEST.colour, width=1.5), 0.25)
        self._medians = self.curve(LineStyle(BEST.colour, width=3))
        self._outliers = self.dots(BEST, size=7, opacities=[0.5])

    def draw(self, samples: list[Floats], reference: float) -> None:
        """A box plot for each sample. Of the points beyond its whiskers, at most 20 are drawn, evenly spaced."""
        boxes, medians, outliers = [], [], []
        for i, values in enumerate(samples):
            low, middle, high = np.quantile(values, [0.25, 0.5, 0.75])
            inside = np.abs(values - (low + high) / 2) <= 2 * (high - low)
            ends = values[inside].min(initial=low), values[inside].max(initial=high)
            boxes += [paths.rectangles(*np.array([[i - 0.28], [i + 0.28], [low], [high]]))]
            boxes += [paths.segment([i, i], [ends[0], low]), paths.segment([i, i], [high, ends[1]])]
            medians.append(paths.segment([i - 0.28, i + 0.28], [middle, middle]))
            beyond = np.sort(values[~inside])
            outliers += [(i, value) for value in beyond[some_of(len(beyond), 20)]]
        everything = np.concatenate([*samples, [reference]])
        self.y.frame(everything.min(), everything.max())
        self._reference.draw(paths.segment([-1, len(SIZES)], [reference, reference]))
        self._boxes.draw(paths.joined(boxes))
        self._medians.draw(paths.joined(medians))
        place(self._outliers, *np.reshape(outliers, (-1, 2)).T)


def _simulate(
    scenarios: list[Scenario], count: int, seed: int, executor: Executor | None
) -> tuple[pd.DataFrame, list[Floats]]:
    """The results; and for each scenario, mean − median of the predictions in its first replications."""
    results, gaps = run(scenarios, count, seed=seed, executor=executor), []
    for scenario in scenarios:
        first = results[results["m"] == scenario.m].head(1000)
        gaps.append(prediction_gaps(scenario, seed, first).ravel())
    return results, gaps


class SimulationView(StateView):
    """Run a scenario of the paper's study, in the background, and see the estimates against the number of units.

    Parameters
    ----------
    state : State, optional
        Where a simulated table opens. With none, it opens in a workbench under the plots.
    executor : concurrent.futures.Executor, optional
        As for `simulation.run`.

    Attributes
    ----------
    results : DataFrame or None
        What `simulation.run` gave for the last run that finished.

    Examples
    --------
    >>> dsd.widgets.SimulationView().results is None
    True
    """

    _follows = frozenset[str]()

    def __init__(self, state: State | None = None, *, executor: Executor | None = None) -> None:
        super().__init__(state)
        self.results: pd.DataFrame | None = None
        self._executor, self._background = executor, Background(self._actions)
        self.after_opening: Callable[[], object] = self._add_workbench if state is None else lambda: None
        sets = [(_truth_text(*values), tuple(values)) for values in PARAMETER_SETS]
        self._true_values = w.Dropdown(description="Truth", options=sets)
        self._family = w.Dropdown(description="X", options=list(FAMILIES))
        self._noise = [w.Dropdown(description=f"{name} noise", options=_LEVELS) for name in ("Centre", "Range")]
        self._count = w.Dropdown(description="Replications", options=[100, 1000, 10_000, 100_000], value=1000)
        self._seed = w.BoundedIntText(0, min=0, max=10**9, description="Seed", layout={"width": "120px"})
        start = self._button("Run", self._begin, "Simulate this scenario", "primary")
        self._size = w.Dropdown(description="with m =", options=SIZES)
        opener = self._button("Open one table in the workbench", self._open_table)
        self._predictor = self._on(w.Dropdown(description="Predictor", options=[1]), lambda _: self._draw_results())
        self._plots = [_BoxPlots(name) for name in ("alpha", "beta", "gamma", "mean-minus-median")]
        self._about, self._summary = html(), html("", "scroll", "study")
        self._output = w.VBox(
            [
                row(self._about, self._predictor),
                columns(*self._plots[:3]),
                columns(self._plots[3], classed(self._summary, "wide")),
            ]
        )
        show(self._output, False)
        self._start(
            html(paragraph(_INTRO, "muted")),
            row(self._true_values, self._family, *self._noise, self._count, self._seed),
            row(start, opener, self._size, self._background),
            self._actions.message,
            self._output,
        )

    @property
    def pictured(self) -> Subject:
        """For a saved notebook."""
        return (saved_pictures.words, _INTRO) if self.results is None else (saved_pictures.study, self.results)

    def _scenario(self, m: int) -> Scenario:
        alpha, beta, gamma = self._true_values.value
        centre, spread = (menu.value for menu in self._noise)
        return Scenario(
            alpha=alpha, beta=beta, gamma=gamma, family=self._family.value, m=m, centre_noise=centre, range_noise=spread
        )

    def _begin(self) -> None:
        scenarios = [self._scenario(m) for m in SIZES]
        work = partial(_simulate, scenarios, self._count.value, self._seed.value, self._executor)
        self._background.start("Simulating", work, self._show)

    def _show(self, outcome: tuple[pd.DataFrame, list[Floats]]) -> None:
        self.results, self._gaps = outcome
        offer(self._predictor, range(1, len(self.results["true_alpha"][0]) + 1), 1)
        self._draw_results()

    def _draw_results(self) -> None:
        if self.results is None:
            return
        summary, count = summarise(self.results), len(self._predictor.options)
        true_values = dict(zip(summary["quantity"], summary["true"], strict=True))
        symbols = dict(zip(estimate_names(count), parameter_names(count), strict=True))
        estimates = [f"alpha_{self._predictor.value}", f"beta_{self._predictor.value}", "gamma"]
        *estimate_plots, skew_plot = self._plots
        for plot, name in zip(estimate_plots, estimates, strict=True):
            plot.draw([group[name].to_numpy() for _, group in self.results.groupby("m")], true_values[name])
            plot.y.name(symbols[name])
            plot.title(f"Estimates of {term(symbols[name])}", _TRUE_VALUE.key("truth"))
        skew_plot.draw(self._gaps, 0)
        skew_plot.y.name("mean − median")
        skew_plot.title("Lean of the predictions", _TRUE_VALUE.key("symmetric"))
        measures = {"omega": "Ω", "rmse_m": "RMSE_M", "rmse_l": "RMSE_L", "rmse_u": "RMSE_U"}
        table = summary.set_index(["m", "quantity"])
        rows = []
        for m in SIZES:
            errors = [number(table.loc[(m, name), "mse"], 3) for name in estimates]
            means = [number(table.loc[(m, name), "mean"]) for name in measures]
            rows.append([str(m), *errors, *means])
        header = ["m", *(f"MSE of {term(symbols[name])}" for name in estimates), *map(term, measures.values())]
        first = self.results.iloc[0]
        noise = {level: name for name, level in _LEVELS}
        centre, spread = noise[first["centre_noise"]], noise[first["range_noise"]]
        truth = _truth_text(first["true_alpha"], first["true_beta"], first["true_gamma"])
        about = f"{first['family']} X, {centre} centre noise, {spread} range noise"
        self._about.value = f"<p><b>The last run: truth {truth}</b>, with {about}</p>"
        self._summary.value = (
            f"<p><b>Means over {len(self.results) // len(SIZES):,} replications</b></p>"
            + html_table(header, rows)
            + download_link("simulation.csv", csv_bytes(summary))
        )
        show(self._predictor, count > 1)
        show(self._output, True)

    def _open_table(self) -> None:
        self.state.open(self._scenario(self._size.value).table(self._seed.value))
        self.after_opening()

    def _add_workbench(self) -> None:
        if not self.subviews:
            self.children = (*self.children, self._adopt(Workbench(self.state), reports_here=False))


def _truth_text(alpha: Iterable[float], beta: Iterable[float], gamma: float) -> str:
    alphas, betas = (", ".join(f"{value:g}" for value in values) for values in (alpha, beta))
    return f"α {alphas}; β {betas}; γ {gamma:g}".replace("-", "−")
