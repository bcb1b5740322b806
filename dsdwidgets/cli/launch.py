"""`dsdwidgets [FILE]`: the app in a browser."""

import argparse
import json
import tempfile
from importlib.util import find_spec
from pathlib import Path

from .. import __version__
from ..errors import DataError, NoTableError, OpenBandError
from ..io.files import read_bytes
from ..io.forms import NamedBytes
from ..state import State
from . import reading


def require_app_extra(module: str) -> None:
    if find_spec(module) is None:
        raise DataError(
            f'This needs {module}, which comes with the app extra. In the project\'s folder, run: pip install ".[app]"'
        )


def run(words: list[str], subcommands: dict[str, str]) -> int:
    others = [f"  dsdwidgets {name:<10} {purpose}" for name, purpose in subcommands.items()]
    parser = argparse.ArgumentParser(
        "dsdwidgets",
        description="Open the DSD workbench in a browser.",
        epilog="\n".join(["other commands, each with its own --help:", *others]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("files", nargs="*", metavar="FILE", help="CSV, TSV, xlsx, or saved work")
    parser.add_argument("--port", type=int, metavar="N", help="on 127.0.0.1 (default: 8866, or any free one)")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument("--dark", action="store_true", help="use the dark theme")
    parser.add_argument("--version", action="version", version=f"dsdwidgets {__version__}")
    reading.add_options(parser)
    options = parser.parse_args(words)
    require_app_extra("voila")
    with tempfile.TemporaryDirectory(prefix="dsdwidgets-", ignore_cleanup_errors=True) as folder:
        notebook = write_notebook(
            Path(folder) / "dsdwidgets.ipynb", f"import dsdwidgets as dsd\n{_app(options, Path(folder))}"
        )
        from .server import serve

        serve(notebook, options.port, browser=not options.no_browser, dark=options.dark)
    return 0


def _app(options: argparse.Namespace, folder: Path) -> str:
    """The expression that builds the app. Files are read here, so that their faults show in the terminal."""
    if not options.files:
        return "dsd.widgets.App()"
    try:
        data = reading.load(options)
        table, response, predictors = reading.chosen(data, options)
        if len(table.variables) == 1:
            raise NoTableError(f"There is only one variable, {table.variables[0]!r}. Give a second file to join to it.")
    except (NoTableError, OpenBandError):
        source = NamedBytes(*read_bytes(options.files[0]))
        if len(options.files) > 1 or not _is_worth_asking_about(source):
            raise
        print(f"{source.name} needs some choices. Make them under Open data.")
        return f"dsd.widgets.App()._ask_about({str(Path(options.files[0]).expanduser().resolve())!r})"
    state = data if isinstance(data, State) else State(table, response, predictors)
    state.choose(response or state.response, predictors)
    state.save(folder / "work.json")
    return f"dsd.widgets.App(dsd.State.load({str(folder / 'work.json')!r}))"


def _is_worth_asking_about(source: NamedBytes) -> bool:
    try:
        return len(source.sheets()) > 1 or bool(source.form())
    except NoTableError:
        return False


def write_notebook(path: Path, code: str) -> Path:
    cell: dict[str, object] = {
        "cell_type": "code",
        "id": "app",
        "metadata": {},
        "source": code,
        "outputs": [],
        "execution_count": None,
    }
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    path.write_text(json.dumps({"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": [cell]}))
    return path
