"""What the screen says beside a fit is true."""

import numpy as np
import pandas as pd
import pytest

import dsdwidgets as dsd
from dsdwidgets.state import edits
from dsdwidgets.widgets.workbench.scene import fit_of
from tests.support import javascript, samples
from tests.support.javascript import case_of
from tests.support.samples import rough_tables
from tests.support.views import text_of


def test_dsd_can_lose_to_no_predictor_only_because_gamma_is_one_number():
    tables = [dsd.datasets.unrelated(), *(samples.table(seed, 4, 1) for seed in range(10))]
    assert not dsd.fit(tables[0], "y").beats_baseline
    for table in tables:
        with_a_shape = dsd.fit(table, "y", model="quantile-intercept")
        assert with_a_shape.se <= with_a_shape.design.baseline_se * (1 + 1e-9)


def test_the_page_and_python_mention_the_same_ties():
    blood = dsd.datasets.hematocrit()
    columns = {name: blood[name] for name in blood.variables}
    with_age = [dsd.Table(columns | {"age": (sign * np.arange(10)).tolist()}) for sign in (1, -1)]
    starts = [edits.start(table) for table in (*with_age, *rough_tables(range(5)))]
    found = javascript.each("({ scene }) => solver.solve(scene.sums).slopesAreTied", list(map(case_of, starts)))
    assert found == [bool(now.optimum.ties_that_matter) for now in starts]
    assert any(not now.optimum.unique and not is_tied for now, is_tied in zip(starts, found, strict=True))


@pytest.mark.parametrize(("others", "is_mentioned"), [(["age"], False), (["age", "age again"], True)])
def test_a_plain_covariate_alone_brings_no_note_of_a_tie(hematocrit, others, is_mentioned):
    columns = {name: hematocrit[name] for name in hematocrit.variables} | {name: list(range(10)) for name in others}
    shown = fit_of(edits.solve(edits.start(dsd.Table(columns))))
    text = " ".join(shown["findings"] + shown["verdict"])
    assert ("fit just as well" in text) == is_mentioned


def test_a_warning_from_aggregate_is_shown_with_the_fit():
    random = np.random.default_rng(0)
    records = {"unit": np.repeat(np.arange(12), 200), "y": random.lognormal(0, 2, 2400), "x": random.normal(size=2400)}
    with pytest.warns(UserWarning, match="do not keep the records' means"):
        table = dsd.aggregate(pd.DataFrame(records), "unit")
    shown = fit_of(edits.solve(edits.start(table)))
    assert "may distort" in shown["findings"][0]
    assert "do not keep the records' means" in " ".join(shown["verdict"])


def test_two_histograms_of_one_width_are_not_said_to_have_unequal_widths():
    explorer = dsd.widgets.ArithmeticExplorer(dsd.Histogram([-4, 4]), dsd.Histogram([-3, -1, 1, 3], [1, 0, 1]))
    assert "unequal" not in text_of(explorer)
    assert "compare whole curves" in text_of(explorer)
