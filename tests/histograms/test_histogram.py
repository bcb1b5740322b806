"""A histogram's checks, moments, distances and arithmetic, against the paper and quadrature."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, stats

import dsdwidgets as dsd
from dsdwidgets.histograms.column import Column
from dsdwidgets.histograms.presets import PRESETS, turned_round, with_skewness
from tests.support import reference
from tests.support.samples import histograms, tables

X = dsd.Histogram([1, 3, 5, 8], [0.1, 0.6, 0.3])
Y = dsd.Histogram([0, 1, 4], [0.8, 0.2])
T = np.linspace(0, 1, 41)


def sampled(*items):
    cells = [(h.edges, h.weights) for h in items]
    t, w = reference.quadrature(reference.cuts(cells))
    return w, *(reference.quantile(cell, t) for cell in cells)


def test_the_papers_first_example():
    assert X.quantile([0, 0.05, 0.4, 0.85, 1]) == approx([1, 2, 4, 6.5, 8])
    assert X.cdf([0, 2, 5, 9]) == approx([0, 0.05, 0.7, 1])
    assert X.mean == approx(4.55)
    assert X.symmetric() == dsd.Histogram([-8, -5, -3, -1], [0.3, 0.6, 0.1])
    assert str(Y) == "{[0, 1), 0.8; [1, 4], 0.2}"


def test_counts_and_percentages_are_normalised():
    assert dsd.Histogram([1, 3, 5, 8], [10, 60, 30]) == dsd.Histogram([1, 3, 5, 8], [1, 6, 3]) == X


def test_gaps_and_points_are_exact():
    h = dsd.Histogram.from_bins([(4, 4, 0.5), (1, 3, 0.5)])
    assert h.bins == [(1, 3, 0.5), (3, 4, 0), (4, 4, 0.5)]
    assert (h.median, h.quantile(0.75), h.cdf(3.5), h.cdf(4)) == (3.5, 4, 0.5, 1)
    assert dsd.Histogram([0, 1, 2, 3], [0, 1, 0]).quantile([0, 1]).tolist() == [1, 2]
    point = dsd.Histogram([0.1, 0.1])
    assert (point.mean, point.std, point.skewness) == (0.1, 0, 0)


@pytest.mark.parametrize(
    ("edges", "weights", "cause"),
    [
        ([1], [], "two edges"),
        ([1, 2, 3], [1], "one weight for each bin"),
        ([1, 3, 2], [1, 1], "Bin 2.*reversed"),
        ([1, 2, 3], [1, -1], "Bin 2.*negative"),
        ([1, 2], [0], "every weight is 0"),
        ([1, np.inf], [1], "finite"),
        ([1, 2], [np.nan], "finite"),
        (["a", 2], [1], "must be numbers"),
        (range(10_002), None, "at most 10,000 bins"),
    ],
)
def test_a_bad_histogram_is_refused_with_its_cause(edges, weights, cause):
    with pytest.raises(ValueError, match=cause):
        dsd.Histogram(edges, weights)


def test_other_refusals():
    with pytest.raises(ValueError, match="overlaps"):
        dsd.Histogram.from_bins([(1, 3, 1), (2, 4, 1)])
    with pytest.raises(ValueError, match="between 0 and 1"):
        X.quantile(1.5)
    with pytest.raises(ValueError, match="read-only"):
        X.edges[0] = 0
    with pytest.raises(ValueError, match="decreases"):
        dsd.combine([X], [-1])


@given(histograms)
def test_moments_agree_with_quadrature(h):
    w, q = sampled(h)
    assert h.mean == approx(w @ q)
    assert h.std == approx(np.sqrt(w @ (q - w @ q) ** 2), abs=1e-12)
    assert h.skewness * h.std**3 == approx(w @ (q - w @ q) ** 3, abs=1e-9)


@given(histograms)
def test_the_symmetric_histogram_and_the_cdf(h):
    assert h.symmetric().quantile(T) == approx(-h.quantile(1 - T))
    assert h.symmetric().symmetric() == h
    assert (h.cdf(h.quantile(T) + 1e-12) >= T - 1e-9).all()
    assert (h.cdf(h.quantile(T) - 1e-9) <= T + 1e-9).all()


@given(histograms, histograms)
def test_distances_agree_with_quadrature(g, h):
    w, p, q = sampled(g, h)
    assert dsd.mallows(g, h) ** 2 == approx(w @ (p - q) ** 2, abs=1e-12)
    assert sum(dsd.mallows_parts(g, h)) == approx(dsd.mallows(g, h) ** 2)
    # The area between the quantile functions is also the area between the distribution functions.
    x = np.unique(np.concatenate([g.edges, h.edges]))
    fine = np.linspace(x[:-1], x[1:], 2001)
    area = (np.abs(g.cdf(m := (fine[1:] + fine[:-1]) / 2) - h.cdf(m)) * np.diff(fine, axis=0)).sum()
    assert dsd.wasserstein(g, h) == approx(area, abs=1e-5)


def test_distances_agree_with_scipy():
    g, h = (stats.rv_histogram((each.weights, each.edges), density=False) for each in (X, Y))
    assert dsd.wasserstein(X, Y) == approx(
        integrate.quad(lambda t: abs(g.ppf(t) - h.ppf(t)), 0, 1, points=[0.1, 0.7, 0.8])[0]
    )
    assert dsd.mallows_parts(dsd.Histogram([0, 2]), dsd.Histogram([0, 6])) == approx((4, 4 / 3))


@given(tables)
def test_the_barycentre_and_the_symbolic_mean(table):
    cells = list(table["y"])
    assert dsd.barycentre(cells).quantile(T) == approx(np.mean([h.quantile(T) for h in cells], axis=0))
    assert dsd.symbolic_mean(table["y"]) == approx(dsd.barycentre([*cells, None]).mean)


@given(histograms, histograms)
def test_common_weights_change_no_distribution(g, h):
    first, second = dsd.common_weights([g, h])
    assert first.weights[first.weights > 0] == approx(second.weights[second.weights > 0])
    assert dsd.mallows(first, g) + dsd.mallows(second, h) < 1e-9


def test_rewriting_the_papers_example():
    assert [h.weights.tolist() for h in dsd.common_weights([X, Y])] == [approx([0.1, 0.6, 0.1, 0.2])] * 2
    assert X.equiprobable(2).edges == approx([1, 13 / 3, 8])
    assert dsd.combine([X, Y], [1, 1]).edges == approx([1, 3.125, 5.875, 7, 12])


def test_from_samples_and_from_numpy():
    values = np.random.default_rng(0).lognormal(size=501)
    assert dsd.Histogram.from_samples(values, 7).edges == approx(np.quantile(values, np.linspace(0, 1, 8)))
    counts, edges = np.histogram(values, 6)
    assert dsd.Histogram.from_samples(values, 6, method="equal-width").weights == approx(counts / 501)
    edges = [0, 1, 2, 50]
    given_bins = dsd.Histogram.from_samples(values, edges)
    for density in (False, True):
        made = dsd.Histogram.from_numpy(np.histogram(values, edges, density=density), density=density)
        assert made.weights == approx(given_bins.weights)
    assert dsd.Histogram.from_samples([1, 1, 1, 1, 5], 4).edges.tolist() == [1, 1, 1, 1, 5]
    with pytest.raises(ValueError, match="leave out 1 value"):
        dsd.Histogram.from_samples([1, 9], [0, 5])


@given(st.floats(-1.5, 1.5))
def test_the_skewness_slider_gives_the_skewness_asked_for(skew):
    assert with_skewness(skew).skewness == approx(skew, abs=0.002)


def test_presets():
    assert PRESETS["log-normal"].skewness == approx(-turned_round(PRESETS["log-normal"]).skewness)
    assert PRESETS["log-normal"].skewness > 1
    assert abs(PRESETS["normal"].skewness) < 1e-12


@given(histograms, histograms)
def test_clipping_is_exact(h, other):
    t = np.random.default_rng(0).random(200)
    for low, high in ((other.edges[0], other.edges[-1] + 0.1), (h.edges[1], math.inf), (-math.inf, h.edges[-2])):
        first, missing, second = Column.of([h, None, other]).clipped(low, high)
        assert missing is None
        assert low <= first.edges[0]
        assert first.edges[-1] <= high
        assert first.quantile(t) == approx(h.quantile(t).clip(low, high), abs=1e-9)
        wavy = h.quantile - 0.5 * other.quantile.centred()[0]
        assert wavy.clipped(low, high)(t) == approx(wavy(t).clip(low, high), abs=1e-9)
        assert second.quantile(t) == approx(other.quantile(t).clip(low, high), abs=1e-9)
