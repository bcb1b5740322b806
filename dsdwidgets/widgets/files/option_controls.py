"""A control for each reading option, made from its declaration."""

from typing import Any

import ipywidgets as w

from ...errors import DataError
from ...options import DIRECTIONS, FORMS, Option, Type
from ..building.layout import offer, text_box
from .typed import typed_number, typed_numbers

_ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "big5", "cp850", "mac-roman")
_USUAL = {"labels": DIRECTIONS, "encoding": _ENCODINGS, "sheet": ()}  # for the menus of options that take any text
_SHOWN_AS = {".": "point: 1.5", ",": "comma: 1,5", **FORMS}
_BOXES = {
    Type.TEXT: ("13em", ""),
    Type.COLUMNS: ("15em", "pay*; age"),
    Type.CONDITIONS: ("17em", "year=2020; sex=F"),
    Type.BINS: ("9em", ""),
    Type.BOUNDS: ("9.5em", "lowest"),
}


def has_a_control(option: Option) -> bool:
    """The others are given in the sheet."""
    return not option.role and option.type not in (Type.ROLES, Type.MEANINGS)


def control_for(option: Option) -> Any:
    """It bears the name of the reader's argument, so that messages fit both."""
    name = "Read as" if option.name == "form" else option.name
    if option.type is Type.SWITCH:
        return w.Checkbox(description=name, indent=False, layout={"width": "auto"})
    if option.type is Type.WHOLE:
        return w.BoundedIntText(option.default, min=1, max=10**9, description=name, layout={"width": "10em"})
    if option.choices or name in _USUAL:
        return w.Dropdown(description=name, options=menu_of(option))
    width, placeholder = _BOXES[option.type]
    return text_box(name, width, placeholder=placeholder)


def menu_of(option: Option, *more: str) -> list[tuple[str, str]]:
    automatic = [] if option.default or option.name == "form" else [("auto", "")]
    choices = dict.fromkeys(filter(None, [*(option.choices or _USUAL[option.name]), *more]))
    return automatic + [(_SHOWN_AS.get(each, each) if option.choices else each, each) for each in choices]


def put(option: Option, control: Any, value: Any) -> None:
    """Make the control show a value as a reader takes it. None is for no value."""
    if option.type in (Type.SWITCH, Type.WHOLE):
        control.value = value
    elif option.name in _USUAL and (value or "") not in dict(control.options).values():
        offer(control, menu_of(option, value), value)
    else:
        control.value = "; ".join(value) if isinstance(value, list) else str(value or "")


def value_of(option: Option, control: Any) -> Any:
    """As a reader takes it, or None if the control is empty."""
    value = control.value
    if option.type is Type.BINS:
        edges = typed_numbers(value, option.name)
        return int(edges[0]) if len(edges) == 1 and edges[0].is_integer() else edges
    if option.type is Type.COLUMNS:
        value = _parts(value)
    elif option.type is Type.CONDITIONS:
        value = _conditions(value, option.name)
    elif isinstance(control, w.Text):
        value = value.strip()
    return value or option.default or None


def typed_bound(text: str) -> float | None:
    value = typed_number(text, "bounds") if text else None
    return int(value) if value is not None and value.is_integer() else value


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.split(";") if part.strip()]


def _conditions(text: str, name: str) -> dict[str, list[str]]:
    conditions: dict[str, list[str]] = {}
    for condition in _parts(text):
        column, equals, value = condition.partition("=")
        if not equals:
            raise DataError(f"{name}: write {condition!r} as column=value, with a semicolon before another.")
        conditions.setdefault(column.strip(), []).append(value.strip())
    return conditions
