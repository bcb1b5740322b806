"""Least squares from inner products: minimise bᵀGb − 2cᵀb, with b ≥ 0 or without.

Each function takes `gram`, the inner products of (response, columns), so G = gram[1:, 1:] and
c = gram[1:, 0]. It works on them scaled to a unit diagonal. cvxopt's tolerances are absolute, so on raw sums it can
call a wrong answer optimal for tiny values, and fail for shifted ones.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import cvxopt
import numpy as np

from ..errors import SolverError
from ..histograms.arrays import Bools, Floats, without_minus_zero
from .progress import reported

RANK_TOLERANCE = 1e-12  # a smaller eigenvalue of the scaled G is rounding
_FLAT = 1e-13  # a scaled gradient under this × Σ|b| is rounding
_COST_OF_BOTH = 1e-4
_MOST_SWAPS = 40
_OPTIONS = {"show_progress": False}


@dataclass(frozen=True)
class SolverReport:
    """What cvxopt said of its own run, before the exact step finished the fit. `fit.solver` is one.

    Attributes
    ----------
    status : str
        cvxopt's "optimal" or "unknown"; or "failed" if it raised an error or gave no solution.
    iterations : int
        0 if it failed.
    gap : float
        The duality gap, in units of SE; NaN if it failed.
    error : str
        Why it failed, if it did. The exact step then did all the work, and met the KKT conditions.

    Examples
    --------
    >>> dsd.fit(dsd.datasets.hematocrit(), "hematocrit").solver.status
    'optimal'
    """

    status: str
    iterations: int
    gap: float
    error: str = ""


@dataclass(frozen=True, eq=False)
class Solution:
    """The optimum that `solve_nonnegative` chose."""

    values: Floats
    tied: Bools  # the coefficients that could change at no cost in SE
    report: SolverReport


def scaled(gram: Floats) -> tuple[Floats, Floats, Floats]:
    """G and c on a unit diagonal, and the factors that turn their solution back."""
    norms = np.sqrt(np.maximum(np.diagonal(gram, 0, -2, -1), 0))
    norms = np.where(norms > 0, norms, 1)
    unit = gram / norms[..., None]
    unit /= norms[..., None, :]
    return unit[..., 1:, 1:], unit[..., 1:, 0], norms[..., :1] / norms[..., 1:]


def solve_free(gram: Floats) -> Floats:
    """The unconstrained minimum, of one problem or a batch; among ties, the least in scaled norm."""
    g, c, factors = scaled(gram)
    return without_minus_zero((_inverse(g) @ c[..., None])[..., 0] * factors)


def dependent_columns(g: Floats) -> Bools:
    """Which columns of a scaled G are combinations of the others."""
    eigenvalues, vectors = np.linalg.eigh(g)
    return (vectors[:, eigenvalues <= RANK_TOLERANCE * eigenvalues.max(initial=1)] ** 2).sum(1) > 1e-8


def solve_nonnegative(gram: Floats) -> Solution:
    """The minimum with b ≥ 0. cvxopt finds which bounds are active; the rest is then solved exactly.

    Among tied optima: from the last coefficient to the first, each is 0 if the least SE allows it.

    Examples
    --------
    >>> solve_nonnegative(np.array([[25.0, 3, -4], [3, 1, 0], [-4, 0, 1]])).values.round(12)
    array([3., 0.])
    """
    g, c, factors = scaled(gram)
    start, report = _interior_point(g, c)
    b = _refine(g, c, start, np.ones(len(c), bool))
    if report.error and not _is_optimal(g, c, b):
        raise SolverError(f"cvxopt failed ({report.error}), and the exact step found no optimum without it.")
    tied = dependent_columns(g)
    if tied.any():
        b = _fewest_terms(g, c, b, tied)
        tied = _ties(g, c, b)
    return Solution(without_minus_zero(b * factors), tied, replace(report, gap=2 * report.gap * float(gram[0, 0])))


def solve_many(grams: Floats, guess: Bools, ramps: int = 0, opposites: Iterable[int] = ()) -> Floats:
    """`solve_nonnegative` for a batch of like problems, whose positive coefficients are about `guess`.

    Bounds are swapped in and out, for the whole batch at once, until the KKT conditions hold.
    A problem that is singular or does not settle goes to cvxopt. If the last columns are `ramps`, whose scaled
    products with each other are the same in every problem, work on them is shared. Each of `opposites` is a column
    whose negative comes next, as a plain number's mirror does.
    """
    g, c, factors = scaled(grams)
    for i in opposites:  # one of the two is 0 at the optimum, so a cost on their product only ends their tie
        g[:, [i, i + 1], [i + 1, i]] += _COST_OF_BOTH
    values, pending = np.full(c.shape, np.nan), np.arange(len(c))
    free, still = np.tile(guess, (len(c), 1)), _is_regular(g, ramps)
    for _ in range(_MOST_SWAPS):
        if not still.all():
            g, c, free, pending = g[still], c[still], free[still], pending[still]
        if not pending.size:
            break
        b = _solve_on(free, g, c, ramps)
        gradient = (g @ b[..., None])[..., 0] - c
        flat = _FLAT * (1 + np.abs(b).sum(1, keepdims=True))
        wrong = np.where(free, b <= flat, gradient < -flat)
        still = wrong.any(1)
        values[pending[~still]] = without_minus_zero(b[~still] * factors[pending[~still]])
        free = free ^ wrong
    for index in reported(np.flatnonzero(np.isnan(values[:, 0]))):
        values[index] = solve_nonnegative(grams[index]).values
    return values


def _is_regular(g: Floats, ramps: int) -> Bools:
    """Which of a batch of scaled G have no eigenvalue near 0. It subtracts a little from each, and checks the signs."""
    lessened = g - 1e3 * RANK_TOLERANCE * np.eye(g.shape[-1])
    if ramps and np.linalg.eigvalsh(lessened[0, -ramps:, -ramps:])[0] > 0:
        lessened, _ = _without_ramps(lessened, ramps)
    return np.linalg.eigvalsh(lessened)[:, 0] > 0


def _without_ramps(g: Floats, ramps: int) -> tuple[Floats, Floats]:
    """The other columns' products once the ramps are regressed out of them, and the slopes of that regression."""
    cross = g[:, :-ramps, -ramps:]
    slopes = np.linalg.solve(g[0, -ramps:, -ramps:], cross.reshape(-1, ramps).T).T.reshape(cross.shape)
    return g[:, :-ramps, :-ramps] - slopes @ cross.swapaxes(1, 2), np.asarray(slopes, float)


def _solve_on(free: Bools, g: Floats, c: Floats, ramps: int) -> Floats:
    """For each problem of a batch, the minimum over its `free` coefficients with the others at 0."""
    system, target = g.copy(), np.where(free, c, 0)[..., None]
    problem, held = np.nonzero(~free)
    system[problem, held, :] = system[problem, :, held] = 0
    system[problem, held, held] = 1
    if not ramps or (free[:, -ramps:] != free[0, -ramps:]).any():
        return np.asarray(np.linalg.solve(system, target)[..., 0], float)
    small, slopes = _without_ramps(system, ramps)
    others = np.linalg.solve(small, target[:, :-ramps] - slopes @ target[:, -ramps:])
    rises = np.linalg.solve(system[0, -ramps:, -ramps:], target[:, -ramps:, 0].T).T
    return np.hstack([others[..., 0], rises - (others * slopes).sum(1)], dtype=float)


def _interior_point(g: Floats, c: Floats) -> tuple[Floats, SolverReport]:
    """cvxopt's answer, with 0 where a bound is active. If it has none, the exact step must start from all 0."""
    identity, zeros = np.eye(len(c)), np.zeros(len(c))
    # Among tied optima, cvxopt's coefficients could grow without limit. A small ridge prevents that here alone.
    problem = (g + 1e-10 * identity, -c, -identity, zeros)
    try:
        result = cvxopt.solvers.qp(*map(cvxopt.matrix, problem), options=_OPTIONS)
    except Exception as error:  # whatever it is, the report keeps it
        return zeros, SolverReport("failed", 0, math.nan, str(error) or type(error).__name__)
    if result["x"] is None or not np.isfinite(result["x"]).all():
        return zeros, SolverReport("failed", 0, math.nan, f"status {result['status']!r} and no solution")
    b, multipliers = np.ravel(result["x"]), np.ravel(result["z"])
    return np.where(b > multipliers, b, 0), SolverReport(result["status"], result["iterations"], result["gap"])


def _is_optimal(g: Floats, c: Floats, b: Floats) -> bool:
    """The KKT conditions: the gradient is 0 for a positive coefficient, and 0 or more for one at 0."""
    gradient, tolerance = g @ b - c, 1e-8 + 1e-12 * b.sum()
    return bool(np.where(b > 0, np.abs(gradient) <= tolerance, gradient >= -tolerance).all())


def _inverse(g: Floats) -> Floats:
    """The pseudo-inverse of one scaled G or a batch."""
    eigenvalues, vectors = np.linalg.eigh(g)
    kept = eigenvalues > RANK_TOLERANCE * eigenvalues[..., -1:]
    return (vectors / np.where(kept, eigenvalues, np.inf)[..., None, :]) @ vectors.swapaxes(-1, -2)


def _refine(g: Floats, c: Floats, start: Floats, allowed: Bools) -> Floats:
    """Solve exactly on the active set of `start`, and change that set where the KKT conditions fail."""
    b = np.where(allowed, start, 0)
    free, untried = b > 0, allowed.copy()
    for _ in range(10 * len(c) + 10):
        inverse, target = _inverse(g[free][:, free]), np.zeros(len(c))
        target[free] = b[free] + inverse @ (c - g @ b)[free]
        flat = _FLAT * (1 + np.abs(target).sum())
        # A coefficient whose removal would leave its gradient flat is only rounding away from 0.
        noise = np.zeros(len(c))
        noise[free] = flat * inverse.diagonal()
        blocked = np.flatnonzero(free & (target <= noise))
        if blocked.size:
            fall = b[blocked] - np.minimum(target[blocked], 0)
            steps = b[blocked] / np.where(fall > 0, fall, 1)
            first = blocked[np.lexsort((target[blocked], steps))[0]]
            if b[first] == 0 or target[first] >= 0:
                untried[first] = False
            b = np.maximum(b + steps.min() * (target - b), 0)
            b[first], free[first] = 0, False
            continue
        b = target
        gradient = np.where(untried & ~free, g @ b - c, 0)
        if gradient.min() >= -flat:
            return b
        free[gradient.argmin()] = True
    raise SolverError("The active bounds did not settle. Remove predictors that nearly repeat each other.")


def _fewest_terms(g: Floats, c: Floats, b: Floats, dependent: Bools) -> Floats:
    """From the last dependent column to the first, drop each one that the least SE does not need."""
    allowed = np.ones(len(c), bool)
    for index in reversed(np.flatnonzero(dependent)):
        allowed[index] = False
        without = _refine(g, c, b, allowed)
        rise = (without - b) @ (g @ (without + b) - 2 * c)
        if rise <= RANK_TOLERANCE * (1 + np.abs(without).sum()):
            b = without
        else:
            allowed[index] = True
    return b


def _ties(g: Floats, c: Floats, b: Floats) -> Bools:
    """Which coefficients lie along a feasible direction in which SE is flat."""
    free = b > 0
    idle = ~free & (g @ b - c <= 1e-9 * (1 + b.sum()))
    tied = np.zeros(len(c), bool)
    if idle.any():
        # Is some non-negative mix of the idle columns a combination of the free ones?
        cross = g[np.ix_(free, idle)]
        unexplained = g[np.ix_(idle, idle)] - cross.T @ _inverse(g[np.ix_(free, free)]) @ cross
        ones = np.ones(len(unexplained))
        mix = _refine(unexplained + 1, ones, start=np.zeros_like(ones), allowed=np.ones(len(ones), bool))
        if mix @ unexplained @ mix <= 10 * RANK_TOLERANCE:
            tied[free | idle] = dependent_columns(g[np.ix_(free | idle, free | idle)])
    return tied
