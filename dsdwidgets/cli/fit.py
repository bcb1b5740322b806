"""`dsdwidgets fit`"""

import argparse
import json
from typing import Any

import numpy as np

from ..errors import DataError
from ..models.base import Fit
from ..models.dsd import BoundedFit, QuantileInterceptFit
from ..models.fitting import MODELS, fit
from ..text import listing
from . import reading

_FIELDS = (
    *("model", "response", "predictors", "alpha", "beta", "gamma", "intercept", "slopes", "spreads", "omega"),
    *("se", "sst", "rmse_m", "rmse_l", "rmse_u", "pseudo_r2", "unique", "relations", "left_out", "notes"),
)


def run(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        "dsdwidgets fit", description="Fit a model and print its summary.", allow_abbrev=False
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help="CSV, TSV, xlsx, or saved work")
    parser.add_argument("--model", choices=MODELS, default="dsd", metavar="NAME", help=", ".join(MODELS))
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    reading.add_options(parser)
    options = parser.parse_args(words)
    table, response, predictors = reading.chosen(reading.load(options), options)
    if response is None:
        raise DataError(f"Name the response with --response. The variables are {listing(table.variables, 20)}.")
    result = fit(table, response, predictors, options.model)
    print(json.dumps(_as_json(result), allow_nan=False) if options.json else result.summary())
    return 0


def _as_json(result: Fit) -> dict[str, Any]:
    values = {name: getattr(result, name) for name in _FIELDS if hasattr(result, name)}
    if isinstance(result, BoundedFit):
        values["kkt_satisfied"] = result.kkt.satisfied
    if isinstance(result, QuantileInterceptFit):
        values["intercept"] = result.intercept.bins
    return {name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in values.items()}
