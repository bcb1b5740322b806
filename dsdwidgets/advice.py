"""Reading options in messages, as Python, the command and Open data each have them; and whole calls of a reader."""

import os
import re
import sys
from collections.abc import Iterator, Mapping
from typing import Any

from .errors import TO_FILL_IN, Correction, DataError, WordedText
from .options import FORMS, OPTIONS, READERS, Type


def option(name: str, value: Any = None) -> WordedText:
    """A reader's option, to be named in a message: `sheet=`, `--sheet`, or the control labelled so."""
    declared = OPTIONS[name]
    if value is not None:
        return WordedText(_in_python(name, value), " ".join(_flags(name, value)), _in_widgets(name, value))
    in_widgets = f"the role “{declared.role}”" if declared.role else f"the “{name}” control"
    is_in_the_sheet = declared.type in (Type.ROLES, Type.MEANINGS)
    return WordedText(f"{name}=", declared.flag or "", f"the {name} in the sheet" if is_in_the_sheet else in_widgets)


def options(**arguments: Any) -> WordedText:
    """Some of a reader's arguments with their values, for a message."""
    each = [option(name, value) for name, value in arguments.items()]
    return WordedText(
        ", ".join(each), " ".join(one.command for one in each), "; and ".join(one.widgets for one in each)
    )


def either(name: str, first: str, second: str) -> WordedText:
    return option(name, first) + " or " + option(name, second)


def correctable(fault: str, condition: str, kind: type[DataError] = DataError, **arguments: Any) -> DataError:
    """An error that these arguments of a reader would mend, if the condition holds."""
    error = kind(fault + " " + condition + ", use " + options(**arguments) + ".")
    error.correction = Correction(fault, condition, arguments)
    return error


def call(form: str, source: str, arguments: Mapping[str, Any], has_layout: bool = False) -> list[str]:
    """Lines of Python, of which the last calls a reader. They leave out defaults, and what it does not take."""
    taken = [each for each in OPTIONS.values() if form in each.forms and each.name != "form"]
    given = {each.name: arguments[each.name] for each in taken if _is_given(arguments.get(each.name), each.default)}
    lines = []
    if "rows" in given:  # which only a layout can carry
        changes = {"form": form, "columns": given.pop("roles", None), "rows": given.pop("rows")}
        sniffed = {name: given.pop(name) for name in list(given) if OPTIONS[name].is_sniffed}
        lines.append(f"layout = dsd.sniff({_written([source], sniffed)}).change({_written([], changes)})")
    first = [source, *([repr(given.pop("variable"))] if "variable" in given else [])]
    return [*lines, f"dsd.{READERS[form]}({_written(first, given)}{', layout=layout' * bool(lines or has_layout)})"]


def _is_given(value: Any, default: Any) -> bool:
    return value is not None and repr(value) != repr(default)


def _written(positional: list[str], keywords: Mapping[str, Any]) -> str:
    return ", ".join(positional + [f"{name}={value!r}" for name, value in keywords.items() if value is not None])


def _in_python(name: str, value: Any) -> str:
    if name == "rows":
        return f"layout=dsd.sniff(source).change(rows={value!r})"
    return READERS[value] if name == "form" else f"{name}={value!r}"


def _pairs(meanings: Mapping[Any, Any]) -> Iterator[tuple[Any, Any, str]]:
    """Each text with its meaning, after its column if it is kept to one."""
    for key, meaning in meanings.items():
        yield from ((key, *each) for each in meaning.items()) if isinstance(meaning, Mapping) else [("", key, meaning)]


def _flags(name: str, value: Any) -> list[str]:
    flag, kind = str(OPTIONS[name].flag), OPTIONS[name].type
    if kind is Type.SWITCH:
        return [flag]
    if isinstance(value, list):
        return [flag, *map(_quoted, value)]
    texts = [str(value)]
    if isinstance(value, Mapping):
        texts = [f"{column}{':' if column else ''}{text}={meaning}" for column, text, meaning in _pairs(value)]
    # After a space, the command would take a text such as -999 for another flag.
    return [flag + ("=" if text.startswith("-") else " ") + _quoted(text) for text in texts]


def _quoted(text: str) -> str:
    """As one word of a shell's command."""
    if re.fullmatch(r"[\w.-]+" if sys.platform == "win32" else r"[\w.,-]+", text):
        return text
    if sys.platform != "win32":
        return "'" + text.replace("'", "'\\''") + "'"
    # cmd knows only double quotes. PowerShell takes those too, but expands $ and ` in them. Only cmd sets PROMPT.
    if re.search(r"[$`]", text) and "PROMPT" not in os.environ:
        return "'" + text.replace("'", "''") + "'"
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", text).replace('"', '""') + '"'


def _in_widgets(name: str, value: Any) -> str:
    declared = OPTIONS[name]
    if name == "form":
        return f"“{FORMS[value]}” under “Read as”"
    if declared.type is Type.SWITCH:
        return f"the “{name}” box"
    if declared.type is Type.MEANINGS:
        each = [_typed(*pair) for pair in _pairs(value)]
        return f"{', '.join(each[:4])}{' and so on' * (len(each) > 4)} (click a cell to type its meaning)"
    values = value if isinstance(value, list) else [value]
    if declared.type is Type.ROLES or declared.role:
        roles = dict.fromkeys(values, declared.role) if declared.role else value
        noun = "row" if name == "rows" else "column"
        return ", ".join(f"the role “{role}” for the {noun} {key!r}" for key, role in roles.items())
    return f"“{name}” set to “{'; '.join(map(str, values))}”"


def _typed(column: Any, text: str, meaning: str) -> str:
    typed = "your own meaning" if meaning == TO_FILL_IN else f"“{meaning}”" if meaning else "NA"
    return f"{typed} for {text!r}" + (f" only in the column {column!r}" if column else "")


CUMULATIVE = option("cumulative", True)
IF_RECORDS = "If these are raw records, " + WordedText("use aggregate", "use --by", "choose that under “Read as”")
