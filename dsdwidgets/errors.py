"""The errors and the warning that the package raises."""

import warnings
from collections.abc import Iterable


class DataError(ValueError):
    """A file, a table or a typed entry cannot be used. The message says where, and how to mend it."""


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


def warn_about(messages: Iterable[str]) -> None:
    """Raise a `DataWarning` for each message, at the line that called the caller."""
    for message in messages:
        warnings.warn(message, DataWarning, stacklevel=3)
