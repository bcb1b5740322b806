"""One scenario of the simulation study, at each sample size."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Executor

import ipywidgets as w
import numpy as np
import pandas as pd

from ...histograms.arrays import Floats
from ...io.tables import csv_bytes
from ...models.dsd import parameter_names
from ...simulation import Scenario, run, summarise
from ...simulation.scenario import FAMILIES, PARAMETER_SETS, SIZES
from ...simulation.study import estimate_names, prediction_gaps
from ...state import State
from ...text import html_table, number
from ..charts import shapes
from ..charts.chart import Chart, place
from ..charts.pens import BEST, NEUTRAL, Pen
from ..files.export_view import download_link
from ..look import paragraph, term
from ..parts import classed, columns, html, offer, row, show
from ..view import StateView
from ..workbench.workbench import Workbench

_TRUTH = Pen(NEUTRAL.colour, "dashed", 1.5)
_LEVELS = [("low", 1), ("moderate", 2), ("high", 3)]
_INTRO = "Tables are made from known coefficients plus noise, then fitted. Do the estimates close in as m grows?"


class _BoxPlots(Chart):
    def __init__(self, name: str) -> None:
        super().__init__(name, "units, m", height=250)
        self.x.fix(-0.6, len(SIZES) - 0.4)
        self.x.widget.tick_values, self.x.widget.tick_labels = (np.arange(len(SIZES)), dict(enumerate(map(str, SIZES))))
        self.x.widget.grid_lines = "none"
        self._truth, self._boxes = self.curve(_TRUTH), self.curve(Pen(BEST.colour, width=1.5), 0.25)
        self._medians, self._outliers = (
            self.curve(Pen(BEST.colour, width=3)),
            self.dots(BEST, size=7, opacities=[0.5]),
        )

    def draw(self, samples: list[Floats], reference: float) -> None:
        """Tukey's boxes; of the points beyond the whiskers, 20 from across their range."""
        boxes, medians, far = [], [], []
        for i, values in enumerate(samples):
            low, middle, high = np.quantile(values, [0.25, 0.5, 0.75])
            inside = np.abs(values - (low + high) / 2) <= 2 * (high - low)
            ends = values[inside].min(initial=low), values[inside].max(initial=high)
            boxes += [shapes.rectangles(*np.array([[i - 0.28], [i + 0.28], [low], [high]]))]
            boxes += [shapes.segment([i, i], [ends[0], low]), shapes.segment([i, i], [high, ends[1]])]
            medians.append(shapes.segment([i - 0.28, i + 0.28], [middle, middle]))
            beyond = np.sort(values[~inside])
            far += [(i, value) for value in beyond[np.linspace(0, len(beyond) - 1, min(len(beyond), 20)).astype(int)]]
        everything = np.concatenate([*samples, [reference]])
        self.y.frame(everything.min(), everything.max())
        self._truth.draw(shapes.segment([-1, len(SIZES)], [reference] * 2))
        self._boxes.draw(shapes.joined(boxes))
        self._medians.draw(shapes.joined(medians))
        place(self._outliers, *np.reshape(far, (-1, 2)).T)


class SimulationView(StateView):
    """Run a scenario of the paper's study and see the estimates against m. `results` holds the last run.

    A simulated table opens in `state`; with none given, in a workbench under the plots.
    """

    _follows = frozenset[str]()

    def __init__(self, state: State | None = None, *, executor: Executor | None = None) -> None:
        super().__init__(state)
        self.results: pd.DataFrame | None = None
        self._executor, self._cancelled = executor, threading.Event()
        self._thread: threading.Thread | None = None
        self.after_opening: Callable[[], object] = self._add_workbench if state is None else lambda: None
        sets = [(f"α {_listed(a)}; β {_listed(b)}; γ {g}".replace("-", "−"), (a, b, g)) for a, b, g in PARAMETER_SETS]
        self._truth, self._family = (
            w.Dropdown(description="Truth", options=sets),
            w.Dropdown(description="X", options=list(FAMILIES)),
        )
        self._noise = [w.Dropdown(description=f"{name} noise", options=_LEVELS) for name in ("Centre", "Range")]
        self._count = w.Dropdown(description="Replications", options=[100, 1000, 10_000, 100_000], value=1000)
        self._seed = w.BoundedIntText(0, min=0, max=10**9, description="Seed", layout={"width": "120px"})
        self._run, self._cancel = (
            self._button("Run", self._begin, "Simulate this scenario", "primary"),
            self._button("Cancel", self._cancelled.set),
        )
        self._cancel.disabled = True
        self._progress = w.FloatProgress(min=0, max=1, layout={"width": "200px"})
        self._size = w.Dropdown(description="with m =", options=SIZES)
        opener = self._button("Open one table in the workbench", self._open_table)
        self._predictor = self._on(w.Dropdown(description="Predictor", options=[1]), lambda _: self._draw_results())
        self._plots = [_BoxPlots(name) for name in ("alpha", "beta", "gamma", "mean-minus-median")]
        self._summary = html("", "scroll", "study")
        self._output = w.VBox(
            [row(self._predictor), columns(*self._plots[:3]), columns(self._plots[3], classed(self._summary, "wide"))]
        )
        show(self._output, False)
        self._start(
            html(paragraph(_INTRO, "muted")),
            row(self._truth, self._family, *self._noise, self._count, self._seed),
            row(self._run, self._cancel, self._progress, opener, self._size),
            self._actions.message,
            self._output,
        )

    def _scenario(self, m: int) -> Scenario:
        (alpha, beta, gamma), (centre, spread) = self._truth.value, (menu.value for menu in self._noise)
        return Scenario(
            alpha=alpha, beta=beta, gamma=gamma, family=self._family.value, m=m, centre_noise=centre, range_noise=spread
        )

    def _begin(self) -> None:
        if self._run.disabled:
            return
        self._cancelled.clear()
        self._run.disabled, self._cancel.disabled, self._progress.value = True, False, 0
        # In a thread, so that the kernel is free to hear the Cancel button.
        arguments = [self._scenario(m) for m in SIZES], self._count.value, self._seed.value
        self._thread = threading.Thread(target=self._work, args=arguments, daemon=True)
        self._thread.start()

    def _work(self, scenarios: list[Scenario], count: int, seed: int) -> None:
        with self._actions.reporting():
            try:
                self.results = run(scenarios, count, seed=seed, executor=self._executor, progress=self._advance)
                groups = zip(scenarios, self.results.groupby("m"), strict=True)
                self._gaps = [prediction_gaps(each, seed, group[:1000]).ravel() for each, (_, group) in groups]
                with self._actions.quietly():
                    offer(self._predictor, range(1, len(scenarios[0].alpha) + 1), 1)
                self._draw_results()
            except CancelledError:
                self._progress.value = 0
                self._say("Cancelled." + " The plots are from the run before." * (self.results is not None))
        self._run.disabled, self._cancel.disabled = False, True

    def _advance(self, done: int, total: int) -> None:
        if self._cancelled.is_set():
            raise CancelledError
        self._progress.value = round(done / total, 2)

    def _draw_results(self) -> None:
        if self.results is None:
            return
        summary, count = summarise(self.results), len(self._predictor.options)
        truths = dict(zip(summary["quantity"], summary["true"], strict=True))
        symbols = dict(zip(estimate_names(count), parameter_names(count), strict=True))
        estimates = [f"alpha_{self._predictor.value}", f"beta_{self._predictor.value}", "gamma"]
        for plot, name in zip(self._plots, [*estimates, "mean_minus_median"], strict=True):
            samples = [group[name].to_numpy() for _, group in self.results.groupby("m")]
            plot.draw(*((samples, truths[name]) if name in symbols else (self._gaps, 0)))
            plot.y.name(symbols.get(name, "mean − median"))
            plot.title(
                *(
                    (f"Estimates of {term(symbols[name])}", _TRUTH.key("truth"))
                    if name in symbols
                    else ("Skew of the predictions", _TRUTH.key("symmetric"))
                )
            )
        measures = {"omega": "Ω", "rmse_m": "RMSE_M", "rmse_l": "RMSE_L", "rmse_u": "RMSE_U"}
        table = summary.set_index(["m", "quantity"])
        rows = [
            [
                str(m),
                *(number(table.loc[(m, name), "mse"], 3) for name in estimates),
                *(number(table.loc[(m, name), "mean"]) for name in measures),
            ]
            for m in SIZES
        ]
        header = ["m", *(f"MSE of {term(symbols[name])}" for name in estimates), *map(term, measures.values())]
        first = self.results.iloc[0]
        noise = {level: name for name, level in _LEVELS}
        centre, spread = noise[first["centre_noise"]], noise[first["range_noise"]]
        about = f"{first['family']} X, {centre} centre noise, {spread} range noise"
        self._summary.value = (
            f"<p><b>Means over {len(self.results) // len(SIZES):,} replications</b>: {about}</p>"
            + html_table(header, rows)
            + download_link("simulation.csv", csv_bytes(summary))
        )
        show(self._predictor, count > 1)
        show(self._output, True)

    def _open_table(self) -> None:
        self.state.open(self._scenario(self._size.value).table(self._seed.value))
        self.after_opening()

    def _add_workbench(self) -> None:
        if not self.parts:
            self.children = (*self.children, self._adopt(Workbench(self.state), reports_here=False))

    def close(self) -> None:
        if getattr(self, "_thread", None) is not None:
            self._cancelled.set()
        super().close()


def _listed(values: tuple[float, ...]) -> str:
    return ", ".join(map(str, values))
