"""The errors and the warning that the package raises, and messages that name the option to mend them."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Literal


class Message(str):
    """Text in Python's wording, which also knows how the command and the widgets say it.

    Join it to other text with `+`. An f-string keeps Python's wording alone.
    """

    command: str
    widgets: str

    def __new__(cls, python: str, command: str = "", widgets: str = "") -> Message:
        message = super().__new__(cls, python)
        message.command, message.widgets = command or python, widgets or python
        return message

    def __add__(self, other: str) -> Message:
        return _joined(self, other)

    def __radd__(self, other: str) -> Message:
        return _joined(other, self)

    def __str__(self) -> str:
        return self  # so that str(error), and a table's notes, keep the other wordings


def _joined(first: str, second: str) -> Message:
    return Message(
        "".join([first, second]),
        worded(first, "command") + worded(second, "command"),
        worded(first, "widgets") + worded(second, "widgets"),
    )


def option(name: str, value: str | None = None) -> Message:
    """A reader's option, to be named in a message: `sheet=`, `--sheet`, or the control labelled so."""
    flag = "--" + name.replace("_", "-")
    role = {"unit": "unit", "weights": "weight"}.get(name)  # in the widgets, these are roles and not controls
    if value is None:
        return Message(f"{name}=", flag, f"the role “{role}”" if role else f"the “{name}” control")
    in_widgets = f"the role “{role}” for it" if role else f"“{name}” set to “{value}”"
    return Message(f"{name}={value!r}", f"{flag} {value}", in_widgets)


def worded(message: object, audience: Literal["command", "widgets"]) -> str:
    """An error, a warning or a note, with any option in it named as that audience knows it."""
    text = str(message)
    return getattr(text, audience) if isinstance(text, Message) else text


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


def refusal(text: str, mend: Message, kind: type[DataError] = DataError) -> DataError:
    """An error whose last sentence ends in the option that mends it."""
    return kind(text + " " + mend + ".")


def either(name: str, *values: str) -> Message:
    """An option with each of two or more values, for a message."""
    text = option(name, values[0])
    for value in values[1:]:
        text = text + " or " + option(name, value)
    return text


def giving_role(axis: str, name: str | int, role: str) -> Message:
    """How to give a "column" or a "row" a role, for a message."""
    return Message(
        f"layout=dsd.sniff(source).change({axis}s={{{name!r}: {role!r}}})",
        f"--{axis} {f'{name}={role}'!r}",
        f"the role “{role}” for the {axis} {name!r}",
    )


def giving_meaning(label: str, meaning: str) -> Message:
    """How to say what a label means, for a message."""
    return Message(
        f"layout=dsd.sniff(source).change(meanings={{{label!r}: {meaning!r}}})",
        f"--meaning {f'{label}={meaning}'!r}",
        f"a click on {label!r} in the sheet, then typing {f'“{meaning}”' if meaning else 'NA'}",
    )


CUMULATIVE = Message("cumulative=True", "--cumulative", "the “cumulative” box")
IF_RECORDS = "If these are raw records, " + Message("use aggregate", "use --by", "choose that under “Read as”")
