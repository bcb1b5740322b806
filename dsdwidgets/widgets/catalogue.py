"""The list of views. A line here makes one public and, with `tab` or `page`, gives it a place on the screen."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Entry:
    module: str
    name: str
    tab: str = ""  # of the workbench
    place: str = "below"  # where that tab opens: "above", "beside" or "below" the charts
    page: str = ""  # of the app

    def load(self) -> Any:
        return getattr(import_module(f".{self.module}", __package__), self.name)


VIEWS = [
    Entry("app", "App"),
    Entry("charts.editor", "HistogramEditor"),
    Entry("workbench.workbench", "Workbench", page="Workbench"),
    Entry("workbench.editors", "PredictorEditor"),
    Entry("workbench.editors", "ResponseEditor"),
    Entry("workbench.curves", "QuantileView"),
    Entry("workbench.curves", "ErrorView"),
    Entry("workbench.controls", "Controls"),
    Entry("workbench.kkt", "KKTView", tab="KKT", place="beside"),
    Entry("workbench.landscape", "LandscapeView", tab="SE landscape", place="beside"),
    Entry("workbench.units", "UnitsView", tab="All units"),
    Entry("workbench.scatter", "ScatterView", tab="Scatter"),
    Entry("workbench.symmetry", "SymmetryView", tab="Symmetry"),
    Entry("workbench.bins", "BinsView", tab="Bins"),
    Entry("workbench.summary", "SummaryView", tab="Summary"),
    Entry("workbench.predict", "PredictView", tab="Predict"),
    Entry("files.import_view", "ImportView", tab="Open data", place="above"),
    Entry("files.export_view", "ExportView", tab="Save", place="above"),
    Entry("explorers.symmetry", "SymmetryExplorer", page="Symmetry explorer"),
    Entry("explorers.arithmetic", "ArithmeticExplorer", page="Arithmetic"),
    Entry("judging.comparison", "ComparisonView", page="Rival models"),
    Entry("judging.uncertainty", "UncertaintyView", page="How sure?"),
    Entry("judging.simulation", "SimulationView", page="Simulation"),
    Entry("lessons.lesson", "Lesson"),
    Entry("lessons.step", "Step"),
]
