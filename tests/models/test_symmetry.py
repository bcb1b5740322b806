"""How the lean of a prediction follows from α and β."""

from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import dsdwidgets as dsd
from tests.support.samples import histograms


@given(histograms | st.just(dsd.Histogram.from_bins([(0, 1, 0.5), (3, 9, 0.5)])), st.floats(0, 5), st.floats(0, 5))
def test_the_mean_median_identity(x, alpha, beta):
    y = dsd.symmetry(x, alpha, beta, 3).prediction
    assert y.mean - y.median == approx((alpha - beta) * (x.mean - x.median), abs=1e-9)
    assert y.mean == approx(3 + (alpha - beta) * x.mean, abs=1e-9)
