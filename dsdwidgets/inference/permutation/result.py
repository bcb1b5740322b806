"""`permutation_test`: whether the response is related to the predictors, and in which part."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...arguments import checked_seed, whole_number
from ...errors import warn_about
from ...histograms.arrays import Bools, Floats, frozen
from ...histograms.frames import ordered_index
from ...models.base import Fit, Groups
from ...models.parts import PARTS
from ...report import Summary
from ..fit_checks import checked_fit
from ..summary import evidence_section
from .shuffling import shuffled_se
from .trials import MOST_SHUFFLES, SHUFFLES, Evidence, run_test
from .verdicts import doubt_warnings, size_warnings

if TYPE_CHECKING:
    import pandas as pd


class PermutationTest:
    """The result of `permutation_test`.

    Attributes
    ----------
    p : float
        For the whole model: the chance of a link this strong, were the response unrelated to every predictor.
    p_values : dict of str to float
        For each predictor: the chance of a link this strong, were it of no use beside the others.
    as_good : ndarray of bool
        Which shuffles gave a link at least as strong as the real one. `p` counts them.
    """

    def __init__(self, fit: Fit, evidence: Evidence, seed: int) -> None:
        self._fit, self._evidence, self._seed = fit, evidence, seed
        self.p, self.p_values = evidence.whole.p, evidence.p_values
        self.as_good: Bools = frozen(evidence.whole.matches(evidence.whole.largest))

    @property
    def parts(self) -> pd.DataFrame:
        """The p of each predictor's `centre`, `width` and `lean`; NaN for a part that does not vary.

        They allow for there being three, so the least of a row is that predictor's p.
        """
        import pandas as pd

        return pd.DataFrame.from_dict(self._evidence.part_p_values, "index").rename_axis("predictor")

    @property
    def slopes(self) -> pd.DataFrame:
        """For each (predictor, part): the `slope` that is tested, its robust `std_error`, and its `p`.

        The slope is that of least squares, of a part of the response on the same part of the predictor, once the
        others are removed. For a plain number, it is the change in the response's mean, width or lean, as
        `Table.describe` has them, for 1 more. A part that does not vary has NaN.

        Examples
        --------
        >>> test = dsd.permutation_test(dsd.fit(dsd.datasets.weather(), "dewp", ["temp"]))
        >>> test.slopes.loc[("temp", "lean")].round(2).to_dict()
        {'slope': 0.2, 'std_error': 0.26, 'p': 0.83}
        """
        import pandas as pd

        index = ordered_index(predictor=self._fit.predictors, part=PARTS)
        return pd.DataFrame(list(self._evidence.tested_slopes.values()), index)

    @cached_property
    def omegas(self) -> Floats:
        """1 − SE/SST, which for DSD is Ω, of the fit to each shuffle of the responses. NaN where SST is 0.

        They show how much of Ω needs no relation. The p-values do not use them, so they are worked out on demand.
        """
        fit, shuffles = self._fit, len(self.as_good)
        if not fit.sst:
            return frozen(np.full(shuffles, np.nan))
        return frozen(1 - shuffled_se(fit, shuffles, self._seed) / fit.sst)

    def _report(self) -> Summary:
        return Summary(f"Permutation test of {self._fit.response}", [evidence_section(self._fit, self._evidence)])

    def __repr__(self) -> str:
        return repr(self._report())

    def _repr_html_(self) -> str:
        return self._report().to_html()


def permutation_test(
    fit: Fit, shuffles: int = SHUFFLES, *, seed: int = 0, groups: Groups | None = None
) -> PermutationTest:
    """Test whether the response is related to the predictors at all, and to each one given the others.

    These stand in for the F test and the t tests of least squares. They test the data, so every model gets the
    same result. Each predictor's centre, width and lean get a robust t score against the same part of the response,
    and the largest in size is compared with the largest when the responses are shuffled among the units:
    p = (1 + shuffles that reach it) / (1 + shuffles). For one predictor among several, least squares first removes
    the others: each one's like part, and from every part its centre, width and lean, as far as there are five units
    for each of those numbers. A predictor that is a plain number is tested against the response's width and lean too.

    Integrals are exact if the units' common grid has at most 32 pieces, or units × pieces is at most 10,000.
    Otherwise the real and the shuffled data are both taken on 16 pieces.

    Parameters
    ----------
    fit : Fit
        Of any model, with at least two units.
    shuffles : int
        The least possible p is 1 / (1 + shuffles).
    seed : int
    groups : list, dict or Series, optional
        A label for each of `fit.units`. The groups, and not the units, are then taken to be independent.

    Returns
    -------
    PermutationTest
        With `p` for the whole model, `p_values[predictor]`, each part's slope, standard error and p in `slopes`,
        the p-values alone in `parts`, and the shuffled fits' `omegas`.

    Warns
    -----
    DataWarning
        With too few units, or groups, to tell anything; and for a relation that rests on one unit or on duplicates.

    Examples
    --------
    >>> test = dsd.permutation_test(dsd.fit(dsd.datasets.four_predictors(), "y"), 999, seed=0)
    >>> test.p
    0.005
    >>> [name for name, p in test.p_values.items() if p > 0.05]
    ['x2', 'x4']
    """
    checked_fit(fit, "A permutation test")
    shuffles, seed = whole_number(shuffles, "shuffles", 1, MOST_SHUFFLES), checked_seed(seed)
    evidence = run_test(fit, shuffles, seed, groups)
    warn_about([*size_warnings(evidence), *doubt_warnings(evidence)])
    return PermutationTest(fit, evidence, seed)
