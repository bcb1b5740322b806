"""One cell of the paper's factorial design, and its generator."""

import itertools
import zlib
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass
from functools import lru_cache

import numpy as np

from ..arguments import checked_seed, one_of, whole_number
from ..errors import DataError
from ..histograms.arrays import Floats, as_floats, frozen
from ..histograms.binning import Samples
from ..histograms.column import Column
from ..histograms.table import Table

BINS, VALUES_PER_UNIT = 10, 5000
BLOCK = 250  # replications that share one random stream, and run as one task
SIZES = (10, 30, 100, 250)
PARAMETER_SETS = (((2,), (1,), -1), ((2,), (8,), 3), ((8,), (0,), 4), ((2, 0.5, 4), (1, 3, 2), -1))
_CENTRE_NOISE, _RANGE_NOISE = (3 / 8, 3 / 2, 3), (1 / 8, 1 / 2, 1)

_Draw = Callable[[np.random.Generator, int], Floats]
_MIXTURE: tuple[_Draw, ...] = (
    lambda random, n: random.uniform(1, 3, n),
    lambda random, n: random.normal(1, 1, n),
    lambda random, n: random.chisquare(1, n),
    lambda random, n: random.lognormal(0, 0.5, n),
    lambda random, n: -random.lognormal(0, 0.5, n),
)
# What the paper calls σ² serves as the standard deviation: see docs/paper.md.
FAMILIES: dict[str, _Draw] = {
    "uniform": lambda random, n: random.uniform(random.uniform(-2, 0), random.uniform(0, 2), n),
    "normal": lambda random, n: random.normal(random.uniform(0, 1), random.uniform(0, 2), n),
    "lognormal": lambda random, n: random.lognormal(random.uniform(-0.5, 0.5), random.uniform(0.5, 1), n),
    "mixture": lambda random, n: _MIXTURE[random.integers(len(_MIXTURE))](random, n),
}


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """One cell of the paper's simulation: a true DSD model, the kind of X, and how much noise Y has.

    Parameters
    ----------
    alpha, beta : sequence of float
        The true coefficients, one of each for each predictor.
    gamma : float
    family : {"uniform", "normal", "lognormal", "mixture"}
        What each unit's X is drawn from.
    m : int
        The number of units.
    centre_noise, range_noise : {1, 2, 3}
        How far Y's position and its bins' widths are disturbed; 1 is least.

    Examples
    --------
    >>> dsd.simulation.Scenario(alpha=[2], beta=[8], family="lognormal", m=30).table()
    <Table of 30 units: 'y', 'x'>
    """

    alpha: Sequence[float] = (2,)
    beta: Sequence[float] = (1,)
    gamma: float = -1
    family: str = "uniform"
    m: int = 10
    centre_noise: int = 1
    range_noise: int = 1

    def __post_init__(self) -> None:
        alpha, beta, gamma = (as_floats(getattr(self, name), name).ravel() for name in ("alpha", "beta", "gamma"))
        finite = np.isfinite([*alpha, *beta, *gamma]).all() and len(gamma) == 1
        slopes = np.append(alpha, beta)
        slopes_are_valid = len(alpha) == len(beta) and (slopes >= 0).all() and slopes.any()
        if not (finite and slopes_are_valid):
            raise DataError("Give one α and one β for each predictor, 0 or more and not all 0, and one γ.")
        one_of(self.family, FAMILIES, "family")
        checked = {"alpha": tuple(alpha.tolist()), "beta": tuple(beta.tolist()), "gamma": gamma.item()}
        for name, least, most in (("m", 2, 10_000), ("centre_noise", 1, 3), ("range_noise", 1, 3)):
            checked[name] = whole_number(getattr(self, name), name, least, most)
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def table(self, seed: int = 0, replication: int = 0) -> Table:
        """Make the same table that `run` fits for one seed and replication.

        Parameters
        ----------
        seed, replication : int

        Returns
        -------
        Table
            The response is "y". The predictor is "x", or they are "x1", "x2", …

        Examples
        --------
        >>> scenario = dsd.simulation.Scenario()
        >>> fit = dsd.fit(scenario.table(seed=1, replication=2), "y")
        >>> bool(np.isclose(fit.omega, dsd.simulation.run(scenario, 3, seed=1)["omega"][2]))
        True
        """
        block, position = divmod(whole_number(replication, "The replication", 0, 10**9), BLOCK)
        predictors, responses = draw(self, seed, block, position + 1)
        names = ["x"] if len(predictors) == 1 else [f"x{k + 1}" for k in range(len(predictors))]
        edges = {"y": responses[-1], **dict(zip(names, predictors, strict=True))}
        columns = {name: Column.from_grid(each, np.ones((self.m, BINS)), str) for name, each in edges.items()}
        true_model = f"α = {list(self.alpha)}, β = {list(self.beta)}, γ = {self.gamma}"
        return Table(columns, notes=[f"Generated, not observed: {self.family} X, {true_model}."])


def paper_design() -> list[Scenario]:
    """List the paper's scenarios: 4 parameter sets × 4 families × 4 sizes × 3 × 3 noise levels.

    Returns
    -------
    list of Scenario

    Examples
    --------
    >>> len(dsd.simulation.paper_design())
    576
    """
    cells = itertools.product(PARAMETER_SETS, FAMILIES, SIZES, (1, 2, 3), (1, 2, 3))
    return [
        Scenario(alpha=alpha, beta=beta, gamma=gamma, family=family, m=m, centre_noise=centre, range_noise=spread)
        for (alpha, beta, gamma), family, m, centre, spread in cells
    ]


def _random_stream(seed: int, *purpose: object) -> np.random.Generator:
    """A generator for one purpose, so that its numbers do not depend on the order of tasks or on other scenarios."""
    return np.random.default_rng([seed, zlib.crc32(repr(purpose).encode())])


@lru_cache(maxsize=16)
def _predictor_edges(seed: int, family: str, m: int, k: int) -> Floats:
    random, size = _random_stream(seed, family, m, k), np.array([VALUES_PER_UNIT])
    units = []
    for _ in range(m):
        edges, _ = Samples(FAMILIES[family](random, VALUES_PER_UNIT), size).binned(BINS)
        units.append(edges)
    return frozen(np.vstack(units))


def draw(scenario: Scenario, seed: int, block: int, count: int) -> tuple[Floats, Floats]:
    """The bin edges of X and of Y, for the first `count` replications in a block.

    X has the shape (predictors, units, edges), and is the same in every replication. Y has (count, units, edges).
    """
    seed = checked_seed(seed)
    x = np.array([_predictor_edges(seed, scenario.family, scenario.m, k) for k in range(len(scenario.alpha))])
    exact = scenario.gamma + np.tensordot(scenario.alpha, x, 1) - np.tensordot(scenario.beta, np.flip(x, -1), 1)
    typical_centre = np.abs((exact[:, :-1] + exact[:, 1:]).mean(0) / 2).mean()
    noise = _random_stream(seed, *astuple(scenario), block).uniform(-1, 1, (count, scenario.m, BINS + 1))
    # Each unit moves as a whole, and each of its bins grows or shrinks; the bins are then laid end to end.
    shift = noise[..., :1] * _CENTRE_NOISE[scenario.centre_noise - 1] * typical_centre
    stretch = noise[..., 1:] * _RANGE_NOISE[scenario.range_noise - 1] * np.diff(exact) / 2
    first = exact[:, :1] + shift - stretch[..., :1]
    return x, np.concatenate([first, np.diff(exact) + 2 * stretch], -1).cumsum(-1)
