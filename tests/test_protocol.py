"""Python's and JavaScript's declarations of the workbench's messages agree with each other, and with what is sent."""

import json
import re
from types import NoneType, UnionType
from typing import Literal, NotRequired, Union, get_args, get_origin, is_typeddict

import pytest

import dsdwidgets as dsd
from dsdwidgets.cli import main
from dsdwidgets.widgets.files.single_file import workbench_page
from dsdwidgets.widgets.workbench import messages

from .javascript import BROWSER
from .test_widgets import ask

DECLARATIONS = (BROWSER / "workbench/messages.js").read_text(encoding="utf-8")
SCRIPTS = "".join(path.read_text(encoding="utf-8") for path in BROWSER.rglob("*.js") if path.name != "messages.js")
SIMPLE = {int: "number", float: "number", str: "string", bool: "boolean", NoneType: "null", messages.Action: "Action"}


def in_jsdoc(kind):
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is NotRequired:
        return in_jsdoc(*arguments)
    if origin is list:
        item = in_jsdoc(*arguments)
        return f"({item})[]" if "|" in item else f"{item}[]"
    if origin in (Union, UnionType):
        return "|".join(map(in_jsdoc, arguments))
    return SIMPLE.get(kind) or kind.__name__


def has_type(value, kind):
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (NotRequired, Union, UnionType):
        return any(has_type(value, each) for each in arguments)
    if origin is list:
        return isinstance(value, list) and all(has_type(item, *arguments) for item in value)
    if origin is Literal:
        return value in arguments
    if is_typeddict(kind):
        return isinstance(value, dict) and not wrong_keys(value, kind)
    return type(value) is kind or (kind is float and type(value) is int)


def wrong_keys(value, kind):
    """Those that are missing, undeclared, or of another type."""
    declared = kind.__annotations__
    wrong = {key for key, item in value.items() if key not in declared or not has_type(item, declared[key])}
    return wrong | (kind.__required_keys__ - value.keys())


def test_the_two_languages_declare_the_same_keys_and_types():
    in_javascript = {
        name: {key: kind for kind, key in re.findall(r"@property \{(\S+)\} (\S+)", body)}
        for name, body in re.findall(r"@typedef \{object\} (\w+)(.*?)\*/", DECLARATIONS, re.DOTALL)
    }
    in_python = {
        name: {
            key if key in kind.__required_keys__ else f"[{key}]": in_jsdoc(item)
            for key, item in kind.__annotations__.items()
            if not (kind is messages.Scene and key in messages.FixedScene.__annotations__)
        }
        for name, kind in vars(messages).items()
        if is_typeddict(kind)
    }
    assert "Scene" in in_python
    assert in_javascript == in_python


def test_the_two_languages_declare_the_same_actions():
    (union,) = re.findall(r"@typedef \{([^}]*)\} Action", DECLARATIONS)
    assert re.findall(r'"([^"]+)"', union) == list(get_args(messages.Action))


def test_the_scripts_use_only_declared_actions_and_keys_of_the_scene():
    actions = set(re.findall(r'(?:\.ask\(|\bdo: )"([^"]+)"', SCRIPTS))
    assert {"fit", "move"} < actions <= set(get_args(messages.Action))
    keys = set(re.findall(r"\bscene\??\.(?!py\b|js\b)(\w+)", SCRIPTS))
    for names in re.findall(r"const \{([\w, ]+)\} = [\w.]*scene;", SCRIPTS):
        keys |= set(re.findall(r"\w+", names))
    assert {"sums", "goal"} < keys <= messages.Scene.__annotations__.keys()


def test_the_kernel_answers_just_the_declared_actions():
    view = dsd.widgets.Controls()
    assert view.link._handlers().keys() == set(get_args(messages.Action))
    view.close()


@pytest.mark.parametrize("is_exercise", [False, True])
def test_what_python_sends_has_the_declared_types(is_exercise, tmp_path):
    state = dsd.State(dsd.datasets.weather())
    if is_exercise:
        assert main(["exercises", str(tmp_path / "set"), "--count", "1"]) == 0
        state = dsd.State.load(next(path for path in tmp_path.rglob("*.json") if "01" in path.name))
    view = dsd.widgets.Controls(state)
    state.solve()
    ask(view, "list units", page=0)
    ask(view, "band", on=True)
    sent = json.loads(json.dumps(view.link.get_state(["scene", "guess", "listed", "band"])))
    view.close()
    kinds = {"scene": messages.Scene, "guess": messages.Guess, "listed": messages.Listing, "band": messages.Band}
    assert {name: wrong_keys(sent[name], kind) for name, kind in kinds.items()} == {name: set() for name in kinds}
    assert (sent["scene"]["exercise"] is not None) == is_exercise
    (data,) = re.findall(r'id="data">(.*?)</script>', workbench_page(state.snapshot).decode())
    assert not wrong_keys(json.loads(data)["fixedScene"], messages.FixedScene)


def test_a_wrong_message_is_noticed():
    unit = {"name": 1, "cells": [{"edges": [0, 1]}], "extra": None}
    assert wrong_keys(unit, messages.Unit) == {"name", "cells", "extra"}
