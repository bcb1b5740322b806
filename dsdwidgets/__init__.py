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
from .io.bands import read_bands
from .io.microdata import aggregate
from .io.tables import read_table, write_table
from .models.base import Fit
from .models.fitting import fit
from .models.resampling import bootstrap, compare, leave_one_out
from .models.symmetry import symmetry
from .state import State

__version__ = "0.1.0"
