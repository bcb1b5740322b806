"""The views. Each works alone in a cell, and views given one `State` move together."""

from .app import App
from .arithmetic_explorer import ArithmeticExplorer
from .bins_view import BinsView
from .cell_editor import PredictorEditor, ResponseEditor
from .comparison_view import ComparisonView
from .controls import Controls
from .editor import HistogramEditor
from .export_view import ExportView
from .import_view import ImportView
from .kkt_view import KKTView
from .landscape_view import LandscapeView
from .predict_view import PredictView
from .quantiles import ErrorView, QuantileView
from .scatter_view import ScatterView
from .simulation_view import SimulationView
from .summary_view import SummaryView
from .symmetry_explorer import SymmetryExplorer
from .symmetry_view import SymmetryView
from .uncertainty_view import UncertaintyView
from .units_view import UnitsView
from .workbench import Workbench

__all__ = [
    "App",
    "ArithmeticExplorer",
    "BinsView",
    "ComparisonView",
    "Controls",
    "ErrorView",
    "ExportView",
    "HistogramEditor",
    "ImportView",
    "KKTView",
    "LandscapeView",
    "PredictView",
    "PredictorEditor",
    "QuantileView",
    "ResponseEditor",
    "ScatterView",
    "SimulationView",
    "SummaryView",
    "SymmetryExplorer",
    "SymmetryView",
    "UncertaintyView",
    "UnitsView",
    "Workbench",
]
