"""The errors and the warning that the package raises, and messages that are worded for each audience."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple

TO_FILL_IN = "…"  # stands, in a message, for a role or a meaning that only the user knows


class WordedText(str):
    """Text in Python's wording, which also knows how the command and the widgets say it.

    Join it to other text with `+`. An f-string keeps Python's wording alone.
    """

    command: str
    widgets: str

    def __new__(cls, python: str, command: str = "", widgets: str = "") -> WordedText:
        message = super().__new__(cls, python)
        message.command, message.widgets = command or python, widgets or python
        return message

    def __add__(self, other: str) -> WordedText:
        return _joined(self, other)

    def __radd__(self, other: str) -> WordedText:
        return _joined(other, self)

    def __str__(self) -> str:
        return self  # so that str(error), and a table's notes, keep the other wordings


def _joined(first: str, second: str) -> WordedText:
    return WordedText(
        "".join([first, second]),
        worded(first, "command") + worded(second, "command"),
        worded(first, "widgets") + worded(second, "widgets"),
    )


def worded(message: object, audience: Literal["command", "widgets"]) -> str:
    """An error, a warning or a note, with any option in it named as that audience knows it."""
    text = UserWarning.__str__(message) if isinstance(message, DataWarning) else str(message)
    return getattr(text, audience) if isinstance(text, WordedText) else text


def is_to_fill_in(value: object) -> bool:
    """Whether an argument, or any value in it, still has to be filled in."""
    if isinstance(value, Mapping):
        return any(map(is_to_fill_in, value.values()))
    return isinstance(value, str) and value == TO_FILL_IN


class Correction(NamedTuple):
    """The arguments with which a reader would get past a fault. The argument `form` stands for another reader."""

    fault: str
    condition: str  # such as "If 'p' says which quantile each row is"
    arguments: Mapping[str, Any]

    @property
    def is_complete(self) -> bool:
        """Whether nothing is left for the user to fill in."""
        return not is_to_fill_in(self.arguments)


class DataError(ValueError):
    """A file, a table or a typed entry cannot be used. The message says where, and how to mend it."""

    correction: Correction | None = None

    def end_with(self, call: str) -> None:
        """In Python's wording, put the whole corrected call in place of the correction's arguments."""
        assert self.correction is not None
        python = f"{self.correction.fault} {self.correction.condition}, use:\n    {call}"
        self.args = (WordedText(python, worded(self, "command"), worded(self, "widgets")),)


class UnknownNameError(DataError, KeyError):
    """A unit or a variable is not in the table."""

    def __str__(self) -> str:
        return str(self.args[0])  # KeyError would put the whole sentence in quotes


class MissingFileError(DataError, FileNotFoundError):
    """There is no file at the path."""


class NoTableError(DataError):
    """No one table of the form that was asked for stands out in a file or sheet."""


class OpenBandError(DataError):
    """A band such as "65+" needs a bound from the user."""


class SolverError(ValueError):
    """The quadratic programme could not be solved."""


class DataWarning(UserWarning):
    """The data were used, but not quite as they stood."""

    def __str__(self) -> str:
        # A plain str, as pytest-xdist cannot send a subclass from one process to another, and stops the whole run.
        return str.__str__(super().__str__())


def warn_about(messages: Iterable[str], calls_up: int = 1) -> None:
    """Raise a `DataWarning` for each message, at the line that called the caller, or so many calls above it."""
    for message in messages:
        warnings.warn(message, DataWarning, stacklevel=2 + calls_up)


def refusal(text: str, mend: WordedText, kind: type[DataError] = DataError) -> DataError:
    """An error whose last sentence ends in the option that mends it."""
    return kind(text + " " + mend + ".")
