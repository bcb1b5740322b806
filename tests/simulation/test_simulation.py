"""The paper's simulation study: its design, its results and running it in parallel."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.simulation import Scenario, paper_design, run, summarise
from dsdwidgets.simulation.study import prediction_gaps
from tests.support.samples import DATA
from tests.support.surroundings import UNDER_WINE

THREE = Scenario(alpha=[2, 0.5, 4], beta=[1, 3, 2], family="mixture", centre_noise=3, range_noise=3)
MIXED = [Scenario(family="lognormal"), THREE]


def stop(done, total):
    raise KeyboardInterrupt


def test_the_full_design():
    assert len(set(paper_design())) == 4 * 4 * 9 * 4


@pytest.mark.parametrize("scenario", [*MIXED, Scenario(alpha=[8], beta=[0], gamma=4, family="normal", m=30)])
def test_each_replication_equals_a_fit_of_its_table(scenario):
    results = run(scenario, 260, seed=4)
    for replication in (0, 1, 2, 259):
        fit, row = dsd.fit(scenario.table(4, replication), "y"), results.iloc[replication]
        assert row["alpha_1":"gamma"].tolist() == approx(fit.coefficients()["value"].tolist(), abs=1e-8)
        assert row["omega":"rmse_u"].tolist() == approx([fit.omega, fit.rmse_m, fit.rmse_l, fit.rmse_u])
        gaps = [h.mean - h.median for h in fit.predict()]
        assert row["mean_minus_median"] == approx(np.mean(gaps), abs=1e-9)
        assert prediction_gaps(scenario, 4, results)[replication] == approx(gaps, abs=1e-9)


@pytest.mark.parametrize("family", ["uniform", "normal"])
def test_mean_omega_is_the_papers(family):
    paper = pd.read_csv(DATA / "simulation_omega.csv").query("distribution == @family and m == 100")
    scenarios = [
        Scenario(family=family, m=100, centre_noise=c, range_noise=r)
        for c, r in paper[["centre_noise", "range_noise"]].values
    ]
    results = pd.concat(run(scenarios, 20, seed=seed) for seed in range(60))
    ours = results.groupby(["centre_noise", "range_noise"], sort=False)["omega"].mean()
    assert ours.tolist() == approx(paper["mean_omega"].tolist(), abs=0.01)


def test_the_summary():
    results = run(MIXED, 50)
    summary = summarise(results).query("family == 'mixture'").set_index("quantity")
    estimates = results.query("family == 'mixture'")
    assert summary.loc["beta_2", ["true", "mse"]].tolist() == approx([3, ((estimates["beta_2"] - 3) ** 2).mean()])
    assert summary["mse"].mean() == approx(estimates["mse"].mean())


def test_results_depend_on_the_seed_alone():
    alone = run(MIXED, 300, seed=7)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        pd.testing.assert_frame_equal(run(MIXED, 300, seed=7, executor=pool), alone)
    assert run(THREE, 10, seed=7)["omega"].tolist() == approx(alone["omega"][300:310].tolist())
    assert not np.allclose(run(MIXED, 300, seed=8)["omega"], alone["omega"])


@pytest.mark.skipif(UNDER_WINE, reason="Dask waits for ever for a clock as coarse as Windows's, which Wine's is not")
def test_a_local_dask_cluster():
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        expected = run(MIXED, 1500)
        for _ in range(3):  # a run that follows a cancelled one has tasks with the same arguments
            with pytest.raises(KeyboardInterrupt):
                run(MIXED, 1500, executor=client.get_executor(), progress=stop)
            pd.testing.assert_frame_equal(run(MIXED, 1500, executor=client.get_executor()), expected)


def test_no_two_tasks_look_alike_to_dask():
    from dask.base import tokenize

    keys = []

    class Recording(ThreadPoolExecutor):
        def submit(self, *arguments):
            keys.append(tokenize(*arguments))
            return super().submit(*arguments)

    with Recording(1) as pool:
        for _ in range(2):
            run([THREE, THREE], 2, executor=pool)
    assert len(set(keys)) == len(keys) == 4


def test_an_exception_from_progress_cancels_the_rest():
    futures = []

    class Recording(ThreadPoolExecutor):
        def submit(self, *arguments):
            futures.append(super().submit(*arguments))
            return futures[-1]

    with Recording(1) as pool, pytest.raises(KeyboardInterrupt):
        run(Scenario(m=250), 100_000, executor=pool, progress=stop)
    assert futures[-1].cancelled()


@pytest.mark.parametrize(
    "bad", [{"family": "cauchy"}, {"m": 1}, {"beta": [-1]}, {"alpha": [1, 2]}, {"centre_noise": 4}]
)
def test_bad_scenarios(bad):
    with pytest.raises(dsd.DataError):
        Scenario(**bad)
