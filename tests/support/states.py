"""A histogram to put in a state, all that a state shows, and a solver that fails."""

import dsdwidgets as dsd
from dsdwidgets.models import qp

H = dsd.Histogram([11, 12, 15], [0.25, 0.75])


def trait_values(state):
    names = (
        "table",
        "response",
        "predictors",
        "unit",
        "alpha",
        "beta",
        "gamma",
        "se",
        "auto_gamma",
        "auto_fit",
        "carry_gamma",
        "predictor",
        "band_level",
        "limits",
        "groups",
        "fit_is_stale",
    )
    values = {name: getattr(state, name) for name in names}
    values["fit"] = None if state.fit is None else (state.fit.table, state.fit.se)
    return values


def break_the_solver(monkeypatch):
    def fail(*_, **__):
        raise dsd.SolverError("Rank(A) < p")

    monkeypatch.setattr(qp, "solve_nonnegative", fail)
