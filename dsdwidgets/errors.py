"""The errors and the warning that the package raises, and messages that name the option to mend them."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple

TO_FILL_IN = "…"  # stands, in a message, for a role or a meaning that only the user knows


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
    if name in ("roles", "meanings"):
        return Message(f"{name}=", "--column" if name == "roles" else "--meaning", f"the {name} in the sheet")
    role = {"unit": "unit", "weights": "weight"}.get(name)  # in the widgets, these are roles and not controls
    if value is None:
        return Message(f"{name}=", flag, f"the role “{role}”" if role else f"the “{name}” control")
    in_widgets = f"the role “{role}” for it" if role else f"“{name}” set to “{value}”"
    return Message(f"{name}={value!r}", f"{flag} {_quoted(value)}", in_widgets)


def worded(message: object, audience: Literal["command", "widgets"]) -> str:
    """An error, a warning or a note, with any option in it named as that audience knows it."""
    text = str(message)
    return getattr(text, audience) if isinstance(text, Message) else text


class Correction(NamedTuple):
    """The arguments with which a reader would get past a fault. The argument `form` stands for another reader."""

    fault: str
    condition: str  # such as "If 'p' says which quantile each row is"
    arguments: Mapping[str, Any]

    @property
    def is_complete(self) -> bool:
        """Whether nothing is left for the user to fill in."""
        return not any(TO_FILL_IN in self.arguments.get(name, {}).values() for name in ("roles", "meanings"))


class DataError(ValueError):
    """A file, a table or a typed entry cannot be used. The message says where, and how to mend it."""

    correction: Correction | None = None

    def end_with(self, call: str) -> None:
        """In Python's wording, put the whole corrected call in place of the correction's arguments."""
        assert self.correction is not None
        python = f"{self.correction.fault} {self.correction.condition}, use:\n    {call}"
        self.args = (Message(python, worded(self, "command"), worded(self, "widgets")),)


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


def correctable(fault: str, condition: str, kind: type[DataError] = DataError, **arguments: Any) -> DataError:
    """An error that these arguments of a reader would mend, if the condition holds."""
    error = kind(fault + " " + condition + ", use " + options(**arguments) + ".")
    error.correction = Correction(fault, condition, arguments)
    return error


def either(name: str, *values: str) -> Message:
    """An option with each of two or more values, for a message."""
    text = option(name, values[0])
    for value in values[1:]:
        text = text + " or " + option(name, value)
    return text


def options(**arguments: Any) -> Message:
    """Some of a reader's arguments with their values, for a message."""
    each = [_argument(name, value) for name, value in arguments.items()]
    return Message(", ".join(each), " ".join(one.command for one in each), "; and ".join(one.widgets for one in each))


def _argument(name: str, value: Any) -> Message:
    python = f"{name}={value!r}"
    if name == "form":
        return Message(READERS[value], f"--form {value}", f"“{FORMS[value]}” under “Read as”")
    if name == "cumulative":
        return CUMULATIVE
    if name == "roles":
        in_widgets = ", ".join(f"the role “{role}” for the column {column!r}" for column, role in value.items())
        return Message(python, _assignments("--column", value), in_widgets)
    if name == "meanings":
        shown = ", ".join(f"{_typed(meaning)} for {text!r}" for text, meaning in list(value.items())[:4])
        in_widgets = f"{shown}{' and so on' * (len(value) > 4)} (click a cell to type its meaning)"
        return Message(python, _assignments("--meaning", value), in_widgets)
    if name == "by":
        return Message(python, f"--by {_quoted(value)}", f"the role “unit” for the column {value!r}")
    if name == "columns":
        return Message(python, "--columns " + " ".join(map(_quoted, value)), f"“columns” set to “{'; '.join(value)}”")
    return option(name, value)


def _typed(meaning: str) -> str:
    return "your own meaning" if meaning == TO_FILL_IN else f"“{meaning}”" if meaning else "NA"


def _quoted(text: str) -> str:
    """As one word of a shell's command."""
    return text if re.fullmatch(r"[\w.,-]+", text) else "'" + text.replace("'", "'\\''") + "'"


def _assignments(flag: str, pairs: Mapping[Any, str]) -> str:
    """After a space, the command would take a text such as -999 for another flag."""
    texts = (f"{name}={value}" for name, value in pairs.items())
    return " ".join(f"{flag}{'=' if text.startswith('-') else ' '}{_quoted(text)}" for text in texts)


def ignoring_row(row: str | int) -> Message:
    """How to leave out a row, given its line or a text in it, for a message."""
    return Message(
        f"layout=dsd.sniff(source).change(rows={{{row!r}: 'ignored'}})",
        _assignments("--row", {row: "ignored"}),
        f"the role “ignored” for the row {row!r}",
    )


FORMS = {"table": "histograms, intervals or quantiles", "bands": "a frequency table", "records": "raw records"}
READERS = {"table": "read_table", "bands": "read_bands", "records": "aggregate"}
CUMULATIVE = Message("cumulative=True", "--cumulative", "the “cumulative” box")
IF_RECORDS = "If these are raw records, " + Message("use aggregate", "use --by", "choose that under “Read as”")
