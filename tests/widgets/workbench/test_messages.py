"""The declarations of the workbench's messages agree with the scripts' types, and with what is sent."""

import json
import re
from types import UnionType
from typing import Literal, NotRequired, Union, get_args, get_origin, is_typeddict

import pytest

import dsdwidgets as dsd
from dsdwidgets.cli import main
from dsdwidgets.widgets.files.single_file import workbench_page
from dsdwidgets.widgets.workbench import messages
from scripts import message_types
from tests.support import javascript
from tests.support.views import ask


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


def test_the_scripts_types_are_those_of_messages_py():
    assert message_types.TARGET.read_text(encoding="utf-8") == message_types.declarations(), "Run `npm run build`."


def test_every_store_and_scene_that_a_function_takes_has_its_type():
    """`tsc` checks the keys of only those."""
    untyped = re.compile(r"(?:function \w+|=|whenChanged\() ?\((?:\w+, )*(?:store|scene)[,)]")
    assert untyped.search("function panel(store, context) {")
    assert {name: found for name, text in javascript.sources().items() if (found := untyped.findall(text))} == {}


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
