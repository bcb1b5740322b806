"""The views. Each works alone in a cell, and views given one `State` move together. They load on first use."""

from typing import Any

from .catalogue import VIEWS

__all__ = sorted(entry.name for entry in VIEWS)


def __getattr__(name: str) -> Any:
    for entry in VIEWS:
        if entry.name == name:
            return entry.load()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
