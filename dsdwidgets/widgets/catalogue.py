"""The list of views. A line here makes one public and, with `tab` or `page`, gives it a place on the screen."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Entry:
    module: str
    name: str
    tab: str = ""  # of the workbench: the name that `tab=` and `show=` take
    page: tuple[str, ...] = ()  # of the app, and then within that page

    def load(self) -> Any:
        return getattr(import_module(f".{self.module}", __package__), self.name)


VIEWS = [
    Entry("app", "App"),
    Entry("charts.editor", "HistogramEditor"),
    Entry("workbench.workbench", "Workbench", page=("Workbench",)),
    Entry("workbench.views", "PredictorEditor"),
    Entry("workbench.views", "ResponseEditor"),
    Entry("workbench.views", "QuantileView"),
    Entry("workbench.quantile_figure", "QuantileFigure"),
    Entry("workbench.views", "Controls"),
    Entry("workbench.views", "PartsView", tab="parts"),
    Entry("workbench.views", "UnitsView", tab="All units"),
    Entry("workbench.views", "ErrorView", tab="error"),
    Entry("workbench.views", "LandscapeView", tab="SE landscape"),
    Entry("workbench.views", "KKTView", tab="KKT"),
    Entry("workbench.views", "BinsView", tab="Bins"),
    Entry("workbench.scatter", "ScatterView", tab="Scatter"),
    Entry("workbench.symmetry", "SymmetryView", tab="Symmetry"),
    Entry("workbench.summary", "SummaryView", tab="Summary"),
    Entry("workbench.predict", "PredictView", tab="Predict"),
    Entry("files.import_view", "ImportView", tab="Open data"),
    Entry("files.export_view", "ExportView", tab="Save"),
    Entry("lessons.lesson", "Lesson", page=("Lessons",)),
    Entry("lessons.step", "Step"),
    Entry("explorers.symmetry", "SymmetryExplorer", page=("Symmetry", "Symmetry explorer")),
    Entry("explorers.arithmetic", "ArithmeticExplorer", page=("Symmetry", "Arithmetic")),
    Entry("judging.uncertainty", "UncertaintyView", page=("Judge the fit", "How sure?")),
    Entry("judging.comparison", "ComparisonView", page=("Judge the fit", "Rival models")),
    Entry("judging.simulation", "SimulationView", page=("Judge the fit", "Simulation")),
]
