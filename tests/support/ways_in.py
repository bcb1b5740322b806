"""The three ways to read a file: Python, the command and Open data. Each gives the table, and all that it said."""

import contextlib
import html
import io
import re
import shlex
import warnings
from argparse import ArgumentParser
from pathlib import Path

import dsdwidgets as dsd
from dsdwidgets import advice
from dsdwidgets.cli import reading
from dsdwidgets.errors import worded
from dsdwidgets.io.files import NamedBytes
from dsdwidgets.options import OPTIONS
from dsdwidgets.widgets.files.option_controls import has_a_control


def file(rows):
    return io.StringIO(rows.replace(" | ", "\n"))


def warned(action):
    """What the action gives, and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return action(), [each.message for each in caught]


def run(lines, **names):
    """The value of the last of some lines of Python."""
    names |= {"dsd": dsd, "io": io}
    exec("\n".join(lines[:-1]), names)
    return warned(lambda: eval(lines[-1].strip().removeprefix("table = "), names))[0]


def by_python(path, form, arguments):
    table = run(advice.call(form, repr(str(path)), arguments))
    return table, " ".join(table.notes)


def by_flags(*words):
    parser, printed = ArgumentParser(), io.StringIO()
    parser.add_argument("files", nargs="+")
    reading.add_options(parser)
    with contextlib.redirect_stderr(printed):
        table, said = warned(lambda: reading.load(parser.parse_args(list(map(str, words)))))
    return table, " ".join([printed.getvalue(), *(worded(each, "command") for each in said)])


def by_command(path, form, arguments):
    words = ["--variable", "x"] if form == "bands" and "variable" not in arguments else []
    for name, value in arguments.items():
        if name == "bounds":
            words += ["--bounds", *map(str, value)]
        else:
            words += shlex.split(advice.option(name, value).command)
    return by_flags(path, "--form", form, *words)


class OpenData:
    """The view, worked through its controls and the sheet's messages."""

    def __init__(self):
        self.view = dsd.widgets.ImportView()
        self.controls = self.view._options._controls

    def take(self, name, content):
        self.view.take(NamedBytes(name, content.replace(" | ", "\n").encode() if isinstance(content, str) else content))

    def send(self, **message):
        self.view._sheet._handle_custom_msg(message, [])

    def give(self, name, value):
        option, draft = OPTIONS[name], self.view._options.draft
        if name == "bounds":
            self.controls[name].value, self.view._options._highest.value = map(str, value)
        elif has_a_control(option):
            texts = [f"{column}={each}" for column, each in value.items()] if isinstance(value, dict) else value
            text = "; ".join(map(str, texts)) if isinstance(texts, list) else str(value)
            self.controls[name].value = text if isinstance(self.controls[name].value, str | None) else value
        elif name == "rows":
            for row, role in value.items():
                self.send(row=row, role=role)
        elif name == "meanings":
            for text, meaning in value.items():
                self.send(text=str(text), meaning=str(meaning))
        else:
            roles = (
                value if name == "roles" else dict.fromkeys(value if isinstance(value, list) else [value], option.role)
            )
            for column, role in roles.items():
                self.send(column=draft.find(column), role=role)

    @property
    def table(self):
        return self.view._table

    @property
    def said(self):
        return html.unescape(
            re.sub(r"<[^>]*>", "", self.view._actions.message.value + self.view._seen.value + self.view._spare.value)
        )

    def repeated(self, **names):
        """What the Python on show gives."""
        return run(html.unescape(re.sub(r"<[^>]*>", "", self.view._call.value)).splitlines(), **names)


def by_open_data(path, form, arguments):
    opened = OpenData()
    opened.take(str(path), Path(path).read_bytes())
    first = {name: arguments[name] for name in ("encoding", "sheet") if name in arguments}
    starts = {"variable": "x"} if form == "bands" else {"tails": "extremes"} if form == "records" else {}
    for name, value in (first | {"form": form} | starts | arguments).items():
        opened.give(name, value)
    assert opened.table is not None, opened.said
    assert opened.repeated() == opened.table
    found = opened.table, opened.said
    opened.view.close()
    return found


WAYS = [by_python, by_command, by_open_data]
