"""Tables made from raw records, or with covariates or faulty units, for scripts/inference_study.py.

Each case takes a random generator, and gives a table of y, x and perhaps z. The finding for x is what is counted.
"""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import dsdwidgets as dsd
from dsdwidgets.histograms.column import Column

Random = np.random.Generator
LEVELS = np.linspace(0, 1, 6)


def noise_records(
    random: Random,
    fewest: int,
    most: int,
    tails: str,
    units: int = 50,
    x_is_count: bool = False,
    weighted: bool = False,
) -> dsd.Table:
    """Independent normal records. The logarithms of the counts are uniform, and may stand as x.

    Survey weights are whole numbers that add up to about the same population in every unit.
    """
    counts = np.exp(random.uniform(np.log(fewest), np.log(most + 1), units)).astype(int)
    unit = np.arange(len(counts)).repeat(counts)
    x = np.log(counts)[unit] if x_is_count else random.normal(size=len(unit))
    records = pd.DataFrame({"unit": unit, "y": random.normal(size=len(unit)), "x": x})
    if weighted:
        records["w"] = np.ceil(100_000 / counts[unit] * random.uniform(0.5, 1.5, len(unit)))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dsd.DataWarning)  # the table's notes keep them
        return dsd.aggregate(records, "unit", tails=tails, weights="w" if weighted else None)


def edges(random: Random, units: int, centre: np.ndarray | float = 0, width: np.ndarray | float = 1) -> np.ndarray:
    """Five bins for each unit, with noise in the centre and in each bin's length."""
    lengths = np.exp(0.2 * random.normal(size=(units, 1)) + 0.2 * random.normal(size=(units, len(LEVELS))))
    shape = lengths.cumsum(1)
    shape -= (shape[:, :-1] + shape[:, 1:]).mean(1, keepdims=True) / 2
    return (10 + centre + random.normal(size=units))[:, None] + np.reshape(width, (-1, 1)) * shape


def table_of(**variables: np.ndarray) -> dsd.Table:
    """A variable is rows of edges, or a plain number for each unit."""
    columns = {}
    for name, values in variables.items():
        weights = np.ones((len(values), len(LEVELS) - 1))
        columns[name] = values.tolist() if values.ndim == 1 else Column.from_grid(values, weights, str)
    return dsd.Table(columns)


def treatment(random: Random, shift: float, stretch: float, units: int = 40) -> dsd.Table:
    treated = np.arange(units) % 2 * 1.0
    return table_of(y=edges(random, units, shift * treated, stretch**treated), x=treated)


def idle_covariate(random: Random, units: int = 40) -> dsd.Table:
    """y follows the histogram z, with whose centre the number x is correlated."""
    z = edges(random, units)
    return table_of(y=z + edges(random, units), x=z.mean(1) + random.normal(size=units), z=z)


def both_scale_with(random: Random, units: int = 40) -> dsd.Table:
    population = np.exp(0.5 * random.normal(size=units))
    y, x = (edges(random, units) * population[:, None] for _ in range(2))
    return table_of(y=y, x=x, z=population)


def both_change_shape_with(random: Random, units: int = 60) -> dsd.Table:
    """z widens the middle bin of both, while their widths differ most in the tails."""
    z = random.uniform(size=units)

    def variable() -> np.ndarray:
        middle = np.outer(0.2 + 1.5 * z, [0, 0, -1, 1, 0, 0]) + np.array([-2, -2, 0, 0, 2, 2])
        tails = np.outer(random.lognormal(0, 0.6, units), [-1, 0, 0, 0, 0, 1])
        return middle + tails + random.normal(size=(units, 1))

    return table_of(y=variable(), x=variable(), z=z)


def wild_units(random: Random, count: int, units: int = 30) -> dsd.Table:
    scale = np.where(np.arange(units) < count, 10, 1)[:, None]
    return table_of(y=scale * edges(random, units), x=scale * edges(random, units))


def alone_in_its_category(random: Random, units: int = 30) -> dsd.Table:
    is_first = (np.arange(units) == 0) * 1.0
    return table_of(y=edges(random, units, 5 * is_first, 3**is_first), x=is_first)


def duplicates(random: Random, units: int = 15) -> dsd.Table:
    return table_of(y=edges(random, units).repeat(2, 0), x=edges(random, units).repeat(2, 0))


def true_relation(random: Random, units: int) -> dsd.Table:
    x = edges(random, units)
    return table_of(y=0.8 * x + edges(random, units), x=x)


FALSE_RELATIONS: dict[str, Callable[[Random], dsd.Table]] = {
    **{
        f'{fewest} to {most:,} records, `"{tails}"`': partial(noise_records, fewest=fewest, most=most, tails=tails)
        for fewest, most in [(100, 300), (30, 300), (10, 1000)]
        for tails in ("extremes", "mean")
    },
    '30 to 300 rows with survey weights, `"extremes"`': partial(
        noise_records, fewest=30, most=300, tails="extremes", weighted=True
    ),
    'X is the count, of 100 to 300, `"extremes"`': partial(
        noise_records, fewest=100, most=300, tails="extremes", x_is_count=True
    ),
    'X is the count, of 20 to 60, `"mean"`, 300 units': partial(
        noise_records, fewest=20, most=60, tails="mean", units=300, x_is_count=True
    ),
    "An idle covariate beside a real predictor": idle_covariate,
    "X and Y both scale with a joined covariate": both_scale_with,
    "X and Y both change shape with it": both_change_shape_with,
    "One unit of 30 is 10 times too large": partial(wild_units, count=1),
    "Two are": partial(wild_units, count=2),
    "One odd unit is alone in its category": alone_in_its_category,
    "Every unit is there twice": duplicates,
}
TRUE_RELATIONS: dict[str, Callable[[Random], dsd.Table]] = {
    "A treatment doubles Y's width": partial(treatment, shift=0, stretch=2),
    "A treatment moves Y by one standard deviation": partial(treatment, shift=1, stretch=1),
    "Y follows X, 30 units": partial(true_relation, units=30),
    "Y follows X, 10 units": partial(true_relation, units=10),
}
