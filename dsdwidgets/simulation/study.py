"""Running scenarios, and summing up the results."""

from __future__ import annotations

import uuid
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..arguments import as_list, checked_seed, described, expect, whole_number
from ..errors import DataError
from ..histograms.arrays import Floats
from ..models import qp
from ..models.design import Sums, from_pairs, in_pairs
from ..models.progress import reported
from ..models.rule import Rule
from ..text import listing
from .scenario import BINS, BLOCK, Scenario, draw

if TYPE_CHECKING:
    import pandas as pd

FACTORS = ["true_alpha", "true_beta", "true_gamma", "family", "m", "centre_noise", "range_noise"]
_MEASURES = ["mse", "omega", "rmse_m", "rmse_l", "rmse_u", "mean_minus_median"]


@dataclass(frozen=True)
class _Task:
    """A block of `size` replications of one scenario."""

    scenario: Scenario
    seed: int
    first: int
    size: int
    # Dask identifies a task by its arguments. Without this it could mistake the task for an earlier, cancelled one.
    unique_id: str


def run(
    scenarios: Scenario | Iterable[Scenario],
    replications: int = 1000,
    *,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> pd.DataFrame:
    """Fit DSD to many tables drawn from each scenario.

    Parameters
    ----------
    scenarios : Scenario or list of Scenario
    replications : int
        Of each scenario.
    seed : int
        The result depends on this alone, whatever `executor` runs it.
    executor : concurrent.futures.Executor, optional
        Such as a process pool, or Dask's `client.get_executor()`.
    progress : callable, optional
        `progress(done, total)` is called after each finished task. An exception from it cancels the rest.

    Returns
    -------
    DataFrame
        A row for each replication: its factors, its estimates and its measures of fit. `mse` is the mean squared
        error of its estimates, and `mean_minus_median` is averaged over its predictions.

    Examples
    --------
    >>> results = dsd.simulation.run(dsd.simulation.Scenario(alpha=[2], beta=[1], m=100), 200)
    >>> results[["alpha_1", "beta_1"]].mean().round(1).tolist()
    [2.0, 1.0]
    """
    import pandas as pd

    chosen = [scenarios] if isinstance(scenarios, Scenario) else as_list(scenarios, "scenarios")
    if not chosen:
        raise DataError("Give at least one scenario.")
    for scenario in chosen:
        expect(scenario, Scenario, "a Scenario")
    if executor is not None and not hasattr(executor, "submit"):
        raise DataError(f"Expected an executor, such as a ProcessPoolExecutor, not {described(executor)}.")
    expect(progress, Callable | None, "a function of (done, total) for progress")
    count = whole_number(replications, "replications", 1, 10**6)
    tasks = []
    for scenario in chosen:
        for first in range(0, count, BLOCK):
            tasks.append(_Task(scenario, checked_seed(seed), first, min(BLOCK, count - first), uuid.uuid4().hex))
    frames = []
    with closing(_results(tasks, executor)) as results:
        for task, values in zip(reported(tasks), results, strict=True):
            factors = {name: [value] * task.size for name, value in zip(FACTORS, astuple(task.scenario), strict=True)}
            measured = dict(zip(estimate_names(len(task.scenario.alpha)) + _MEASURES, values.T, strict=True))
            frames.append(pd.DataFrame({**factors, "replication": task.first + np.arange(task.size), **measured}))
            if progress:
                progress(len(frames), len(tasks))
    estimates = estimate_names(max(len(scenario.alpha) for scenario in chosen))
    return pd.concat(frames, ignore_index=True)[[*FACTORS, "replication", *estimates, *_MEASURES]]


def _results(tasks: list[_Task], executor: Executor | None) -> Generator[Floats, None, None]:
    """Each task's result, in order. Closing the generator cancels those that have not begun."""
    if executor is None:
        yield from map(_replicate, tasks)
        return
    futures = []
    try:
        for task in tasks:
            futures.append(executor.submit(_replicate, task))
        for future in futures:
            yield future.result()
    finally:
        for future in futures:
            future.cancel()


def estimate_names(predictors: int) -> list[str]:
    """The columns of `run`'s table that hold the estimates: alpha_1, beta_1, alpha_2, …, gamma."""
    names = []
    for k in range(1, predictors + 1):
        names += [f"alpha_{k}", f"beta_{k}"]
    return [*names, "gamma"]


def _replicate(task: _Task) -> Floats:
    """Fit a block of replications at once. Returns a row for each: the estimates, and then `_MEASURES`.

    Products use einsum and not BLAS, whose own threads would compete with the other workers for the processors.
    """
    scenario = task.scenario
    x, y = draw(scenario, task.seed, task.first // BLOCK, task.size)
    # Deciles are symmetric about ½, so mirroring only reverses the edges.
    columns = np.stack([x, -np.flip(x, -1)], 1).reshape(-1, *x.shape[1:])
    sums = _sums(columns, y)
    true_values = np.append(in_pairs(scenario.alpha, scenario.beta), scenario.gamma)
    values = qp.solve_many(sums.gram, true_values[:-1] > 0)
    rules = Rule.through_means(sums, values, values)
    estimates = np.column_stack([values, rules.intercept])

    predicted = rules.intercept[:, None, None] + np.einsum("rc,cje->rje", values, columns)
    se, squares = rules.se(sums), (y - predicted) ** 2
    measures = [
        ((estimates - true_values) ** 2).mean(1),  # mse
        1 - se / sums.gram[:, 0, 0],  # omega
        np.sqrt(se / scenario.m),  # rmse_m
        np.sqrt(squares[..., :-1].mean(2)).mean(1),  # rmse_l
        np.sqrt(squares[..., 1:].mean(2)).mean(1),  # rmse_u
        sums.means[:, 0] - predicted[..., BINS // 2].mean(1),  # mean_minus_median
    ]
    return np.column_stack([estimates, *measures])


def _sums(columns: Floats, y: Floats) -> Sums:
    """The sums of squares and products of each replication. Only those that involve Y differ between replications."""
    (x_parts, x_means), (y_parts, y_means) = _coordinates(columns), _coordinates(y)

    def products(of_x: Floats, of_y: Floats) -> Floats:
        result = np.empty((len(of_y), len(of_x) + 1, len(of_x) + 1))
        result[:, 0, 0] = np.einsum("ri,ri->r", of_y, of_y)
        result[:, 0, 1:] = result[:, 1:, 0] = np.einsum("ri,ci->rc", of_y, of_x)
        result[:, 1:, 1:] = np.einsum("ai,bi->ab", of_x, of_x)
        return result

    x_centre, y_centre = x_means.mean(1), y_means.mean(1)
    return Sums(
        np.full(len(y), float(y.shape[1])),
        np.column_stack([y_centre, np.tile(x_centre, (len(y), 1))]),
        products(x_parts, y_parts),
        products(x_means - x_centre[:, None], y_means - y_centre[:, None]),
    )


def _coordinates(edges: Floats) -> tuple[Floats, Floats]:
    """For each table of bin edges, a vector of its units' shapes, and its units' means.

    The dot product of two such vectors is Σ p (c c′ + r r′ / 3) over all units and bins, which is the sum of the
    integrals of the products of their centred quantile functions. Here p is a bin's weight, c its centre minus the
    unit's mean, and r its half-width.
    """
    centres = (edges[..., :-1] + edges[..., 1:]) / 2
    means = centres.mean(-1)
    parts = np.concatenate([centres - means[..., None], np.diff(edges) / np.sqrt(12)], -1)
    return parts.reshape(len(edges), -1) / np.sqrt(BINS), means


def summarise(results: pd.DataFrame) -> pd.DataFrame:
    """Sum up a simulation.

    Parameters
    ----------
    results : DataFrame
        From `run`.

    Returns
    -------
    DataFrame
        A row for each scenario and quantity: its `mean` and `sd` and, for an estimate, its `true` value and `mse`.

    Examples
    --------
    >>> summary = dsd.simulation.summarise(dsd.simulation.run(dsd.simulation.Scenario(), 20))
    >>> summary.set_index("quantity")["true"].dropna().to_dict()
    {'alpha_1': 2.0, 'beta_1': 1.0, 'gamma': -1.0}
    """
    import pandas as pd

    expect(results, pd.DataFrame, "the DataFrame that run gives")
    lacking = [name for name in (*FACTORS, *_MEASURES[1:]) if name not in results]
    if lacking:
        raise DataError(f"Expected the DataFrame that run gives, but this one lacks {listing(lacking)}.")
    rows = []
    for factors, group in results.groupby(FACTORS, sort=False):
        alpha, beta, gamma = factors[:3]
        true_values = dict(zip(estimate_names(len(alpha)), [*in_pairs(alpha, beta), gamma], strict=True))
        for name in [*true_values, *_MEASURES[1:]]:
            values, true = group[name].to_numpy(), true_values.get(name, np.nan)
            spread = values.std(ddof=1) if len(values) > 1 else np.nan
            rows.append([*factors, name, true, values.mean(), spread, ((values - true) ** 2).mean()])
    return pd.DataFrame(rows, columns=[*FACTORS, "quantity", "true", "mean", "sd", "mse"])


def prediction_gaps(scenario: Scenario, seed: int, results: pd.DataFrame) -> Floats:
    """Mean − median of each unit's prediction, in each replication. It is Σ (α − β) times X's mean − median."""
    x, _ = draw(scenario, seed, 0, 1)
    gaps = (x[..., :-1] + x[..., 1:]).mean(-1) / 2 - x[..., BINS // 2]
    alpha, beta = from_pairs(results[estimate_names(len(x))].to_numpy(), len(x))
    return (alpha - beta) @ gaps
