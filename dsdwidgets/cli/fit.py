"""`dsdwidgets fit`"""

import argparse
import json
from typing import Any

import numpy as np

from ..arguments import checked_limits
from ..errors import DataError, worded
from ..inference.bands import band_half_width
from ..inference.forecast import band_sentence, forecast_cells
from ..inference.permutation.trials import Evidence
from ..inference.permutation.verdicts import doubt_warnings, on_controls, on_counts, table_notes
from ..inference.summary import evidence_for, summarise
from ..models.base import Fit, Limits
from ..models.dsd import BoundedFit, QuantileInterceptFit
from ..models.fitting import MODELS, fit
from ..models.frechet import FrechetFit
from ..models.parts import PARTS
from ..report import aligned
from ..text import listing
from . import reading
from .groups import labels_for

_JSON_FIELDS = (
    *("model", "response", "predictors", "alpha", "beta", "gamma", "intercept", "slopes", "spreads"),
    *("omega", "baseline_omega", "se", "sst", "rmse_m", "rmse_l", "rmse_u", "pseudo_r2"),
    *("unique", "relations", "left_out"),
)


def run(words: list[str]) -> int:
    """Fit, and print the summary or JSON. Returns the exit status."""
    options = _parser().parse_args(words)
    limits = None if options.limits is None else tuple(options.limits)
    checked_limits(limits)
    table, response, predictors = reading.chosen(reading.load(options), options)
    if response is None:
        raise DataError(f"Name the response with --response. The variables are {listing(table.variables, 20)}.")
    groups = None if options.groups is None else labels_for(table, options)
    if predictors is None:  # a variable that only labels the groups is no predictor
        predictors = [name for name in table.variables if name not in (response, options.groups)]
    result = fit(table, response, predictors, options.model)
    evidence = evidence_for(result, options.shuffles, groups)
    wants_predictions = options.predict or limits is not None
    if options.json:
        values = _fit_json(result) | _evidence_json(evidence)
        values["notes"] = [worded(note, "command") for note in (*_warnings(result, evidence), *result.notes)]
        if wants_predictions:
            values |= _predictions_json(result, limits)
        print(json.dumps(values, allow_nan=False))
    else:
        print(summarise(result, evidence, "command"))
        if wants_predictions:
            print(f"\n{aligned(forecast_cells(result, table, limits))}\n\n{band_sentence(result)}")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "dsdwidgets fit", description="Fit a model and print its summary.", allow_abbrev=False
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help="CSV, TSV, xlsx, or saved work")
    parser.add_argument("--model", choices=MODELS, default="dsd", metavar="NAME", help=", ".join(MODELS))
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--shuffles", type=int, metavar="N", help="for the p-values (default: 999, or none for a large table)"
    )
    parser.add_argument(
        "--groups",
        metavar="SOURCE",
        help="keep together, in the test, units that are not independent: a column's name, "
        "which part of the units' names (1, 2, ...), or a CSV file of units and labels",
    )
    parser.add_argument("--predict", action="store_true", help="also print every unit's prediction")
    parser.add_argument(
        "--limits",
        nargs=2,
        type=_limit,
        metavar=("LOWEST", "HIGHEST"),
        help="predict, and clip to the response's limits; either may be NONE",
    )
    reading.add_options(parser)
    return parser


def _limit(text: str) -> float | None:
    try:
        return None if text.lower() == "none" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number or NONE") from None


def _fit_json(result: Fit) -> dict[str, Any]:
    values = {name: getattr(result, name) for name in _JSON_FIELDS if hasattr(result, name)}
    if isinstance(result, BoundedFit):
        values["kkt_satisfied"] = result.kkt.satisfied
    if isinstance(result, QuantileInterceptFit):
        values["intercept"] = result.intercept.bins
    if isinstance(result, FrechetFit):
        t = np.linspace(0, 1, 101).round(2)
        values["coefficient_functions"] = {"t": t.tolist(), **result.coefficient_functions(t).to_dict("list")}
    values["error_parts"] = dict(zip(PARTS, result.split_se.sum(1).tolist(), strict=True))
    return {name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in values.items()}


def _warnings(result: Fit, evidence: Evidence | None) -> list[str]:
    """The warnings that the printed summary has. They go in the JSON's notes, so that a program sees them too."""
    if evidence is None:
        return table_notes(result)
    return table_notes(result) + doubt_warnings(evidence) + on_counts(result, evidence) + on_controls(evidence)


def _evidence_json(evidence: Evidence | None) -> dict[str, Any]:
    if evidence is None:
        return dict.fromkeys(["p", "p_values", "p_parts", "findings", "tested_slopes"])  # "slopes" is a rival model's
    slopes: dict[str, dict[str, dict[str, float | None]]] = {name: {} for name in evidence.each}
    for (name, part), numbers in evidence.tested_slopes.items():
        slopes[name][part] = {key: None if np.isnan(value) else value for key, value in numbers.items()}
    return {
        "p": evidence.whole.p,
        "p_values": evidence.p_values,
        "p_parts": {name: {part: each[part]["p"] for part in PARTS} for name, each in slopes.items()},
        "findings": evidence.findings,
        "tested_slopes": slopes,
    }


def _predictions_json(result: Fit, limits: Limits | None) -> dict[str, Any]:
    predicted, _ = result.predict_with_notes(result.table, limits)
    try:
        half_width = band_half_width(result)
    except DataError:  # too few units
        half_width = None
    bins = [None if histogram is None else histogram.bins for histogram in predicted]
    return {
        "predictions": dict(zip(result.table.units, bins, strict=True)),
        "extrapolated": result.extrapolated(),
        "band_half_width": half_width,
    }
