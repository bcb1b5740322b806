"""Checks of what a fit can do."""

from __future__ import annotations

from ..arguments import expect
from ..errors import DataError
from ..models.base import Fit
from ..models.frechet import FrechetFit


def checked_fit(fit: Fit, purpose: str) -> Fit:
    """The fit, if it is one and has the two units that any resampling needs."""
    expect(fit, Fit, "a Fit", "Make one with dsd.fit(table, response).")
    if len(fit.design.rows) < 2:
        raise DataError(f"{purpose} needs at least two complete units, and there is one. Add more units.")
    return fit


def frechet_fit(fit: Fit) -> FrechetFit:
    """The fit, if its coefficients are functions of t."""
    if not isinstance(fit, FrechetFit):
        raise DataError(f'The coefficients of {fit.title} are plain numbers. Only those of model="frechet" are curves.')
    return fit
