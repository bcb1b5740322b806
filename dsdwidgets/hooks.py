"""Work that an object offers as a method, but that a higher room does.

`fit.summary()` needs inference, which itself needs fits. So the method calls a function here, the higher room
registers what that function does, and imports still point one way.
"""

from functools import singledispatch
from typing import Any

from .account import Summary


@singledispatch
def summary(subject: object, *options: Any) -> Summary:
    """The account of a fit. inference/summary.py supplies it."""
    raise NotImplementedError(type(subject))


@singledispatch
def html(subject: object) -> str:
    """How it shows itself in a notebook. plots/reprs.py supplies it."""
    raise NotImplementedError(type(subject))


@singledispatch
def plot(subject: object, *options: Any) -> Any:
    """Its figure in matplotlib. plots/figures.py supplies it."""
    raise NotImplementedError(type(subject))
