"""DSD regression for histogram data, with Jupyter widgets. The widgets load on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import datasets, simulation
from .errors import DataError, DataWarning, SolverError
from .histograms.arithmetic import (
    barycentre,
    combine,
    common_weights,
    mallows,
    mallows_parts,
    symbolic_mean,
    wasserstein,
)
from .histograms.histogram import Histogram
from .histograms.table import Table
from .inference.bands import prediction_band
from .inference.comparison import compare
from .inference.permutation.result import permutation_test
from .inference.resampling import bootstrap, leave_one_out
from .io.readers import aggregate, read_bands, read_table
from .io.sniffing import sniff
from .io.writing import write_table
from .models.base import Fit
from .models.fitting import fit
from .models.symmetry import symmetry
from .state import State

__version__ = "0.5.0"

if TYPE_CHECKING:
    from . import widgets
    from .widgets.workbench.workbench import Workbench

__all__ = [
    "DataError",
    "DataWarning",
    "Fit",
    "Histogram",
    "SolverError",
    "State",
    "Table",
    "Workbench",
    "aggregate",
    "barycentre",
    "bootstrap",
    "combine",
    "common_weights",
    "compare",
    "datasets",
    "fit",
    "leave_one_out",
    "mallows",
    "mallows_parts",
    "permutation_test",
    "prediction_band",
    "read_bands",
    "read_table",
    "simulation",
    "sniff",
    "symbolic_mean",
    "symmetry",
    "wasserstein",
    "widgets",
    "write_table",
]


def __getattr__(name: str) -> Any:
    if name not in ("widgets", "Workbench"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = import_module(".widgets", __name__)
    return module if name == "widgets" else module.Workbench


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
