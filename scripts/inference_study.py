"""python -m scripts.inference_study: measures size, power and coverage, and rewrites docs/inference.md's tables."""

import zlib
from pathlib import Path

import numpy as np

import dsdwidgets as dsd
from dsdwidgets.histograms.column import Column
from dsdwidgets.inference.bands import band_half_width
from dsdwidgets.inference.evidence import SIGNIFICANT, weigh
from dsdwidgets.models.fitting import MODELS

from .paper_figures import markdown, rewrite

ERRORS = ("normal", "skewed", "unequal", "uneven bins", "in threes")
SIZES = (10, 30, 100)
TABLES, SHUFFLES, NEW_UNITS, BINS = 1000, 199, 5, 5
EFFECT = 0.6  # of x1, which makes the correlation of the units' means about 0.5
HEADINGS = {
    "whole size": "Whole model, nothing related",
    "claims": "Summary claims a direction",
    "idle size": "Idle predictor",
    "whole power": "Whole model, power",
    "power": "Real predictor, power",
    "coverage": "90% band covers",
}


def draw(random: np.random.Generator, errors: str, units: int, effect: float) -> dsd.Table:
    """y = effect × x1 + a shape of its own, shifted and stretched at random. x2 is idle, but correlated with x1."""

    def normal() -> np.ndarray:
        own = random.normal(size=(units, 1))
        if errors != "in threes":
            return own
        shared = np.repeat(random.normal(size=(units, 1)), 3, axis=0)[:units]
        return np.sqrt(0.8) * shared + np.sqrt(0.2) * own

    def levels() -> np.ndarray:
        weights = random.uniform(0.2, 1, (units, BINS)) if errors == "uneven bins" else np.ones((units, BINS))
        return np.column_stack([np.zeros(units), weights.cumsum(1) / weights.sum(1, keepdims=True)])

    centre1 = normal()
    centre2 = 0.5 * centre1 + np.sqrt(0.75) * normal()
    width1, width2, own_width = (4 * np.exp(0.2 * normal()) for _ in range(3))
    shift = random.exponential(size=(units, 1)) - 1 if errors == "skewed" else normal()
    if errors == "unequal":
        shift *= np.exp(0.5 * centre2 - 0.25)  # a variance of 1 on average, but far more where x2 is high

    def x1(t: np.ndarray) -> np.ndarray:
        return centre1 + width1 * (t**2 - 1 / 3)

    def x2(t: np.ndarray) -> np.ndarray:
        return centre2 + width2 * (t - 1 / 2)

    def y(t: np.ndarray) -> np.ndarray:
        return effect * x1(t) + shift + own_width * (t**1.5 - 2 / 5)

    columns = {}
    for name, quantile in {"y": y, "x1": x1, "x2": x2}.items():
        t = levels()
        columns[name] = Column.from_grid(quantile(t), np.diff(t), str)
    return dsd.Table(columns)


def trial(random: np.random.Generator, errors: str, units: int, model: str, shuffles: int) -> dict[str, float]:
    """What happens with one unrelated table and one related one, under the keys of `HEADINGS`."""
    seed = int(random.integers(2**32))
    unrelated = weigh(dsd.fit(draw(random, errors, units, 0), "y", model=model), shuffles, seed)
    fit = dsd.fit(draw(random, errors, units, EFFECT), "y", model=model)
    related = dsd.permutation_test(fit, shuffles, seed=seed)
    new = draw(random, errors, NEW_UNITS, EFFECT)
    largest_errors = [(new[unit, "y"].quantile - fit.curve(unit, new)).largest_absolute() for unit in new.units]
    return {
        "whole size": unrelated.test.p <= SIGNIFICANT,
        "claims": bool({"direct", "inverse"} & set(unrelated.findings.values())),
        "idle size": related.p_values["x2"] <= SIGNIFICANT,
        "whole power": related.p <= SIGNIFICANT,
        "power": related.p_values["x1"] <= SIGNIFICANT,
        "coverage": np.mean(np.array(largest_errors) <= band_half_width(fit, 0.9)),
    }


def rates(
    errors: str, units: int, model: str = "dsd", tables: int = TABLES, shuffles: int = SHUFFLES
) -> dict[str, float]:
    """The mean of each result of `trial`. Each setting has a random stream of its own, the same for every model."""
    random = np.random.default_rng([units, zlib.crc32(errors.encode())])
    trials = [trial(random, errors, units, model, shuffles) for _ in range(tables)]
    return {name: float(np.mean([each[name] for each in trials])) for name in HEADINGS}


def percentages(errors: str, units: int, model: str = "dsd") -> list[str]:
    cells = [f"{100 * rate:.1f}" for rate in rates(errors, units, model).values()]
    print(errors, units, model, *cells, flush=True)
    return cells


def main() -> None:
    by_errors = [[errors, units, *percentages(errors, units)] for errors in ERRORS for units in SIZES]
    rivals = [[kind.short_name, *percentages("skewed", 30, model)] for model, kind in MODELS.items() if model != "dsd"]
    tables = {
        "errors": markdown(["Errors", "Units", *HEADINGS.values()], by_errors),
        "rivals": markdown(["Model", *HEADINGS.values()], rivals),
    }
    rewrite(Path(__file__).parents[1] / "docs/inference.md", tables)


if __name__ == "__main__":
    main()
