"""`dsdwidgets [FILE]`: the app in a browser."""

import argparse
import json
import tempfile
from importlib.util import find_spec
from pathlib import Path

from .. import __version__
from ..errors import DataError, NoTableError, OpenBandError
from ..io.grid.formats import open_source
from ..io.layout.propose import propose_for
from ..options import ReadingOptions
from ..state import State
from . import reading


def require_app_extra(module: str) -> None:
    """Raise a `DataError` that says how to install `module`, if it is missing."""
    if find_spec(module) is None:
        raise DataError(
            f'This needs {module}, which comes with the app extra. In the project\'s folder, run: pip install ".[app]"'
        )


def run(words: list[str], subcommands: dict[str, str]) -> int:
    """Serve the app as the words after `dsdwidgets` ask, until it is stopped. Returns the exit status."""
    options = _parser(subcommands).parse_args(words)
    require_app_extra("voila")
    # Windows cannot remove a folder that a kernel is still leaving.
    with tempfile.TemporaryDirectory(prefix="dsdwidgets-", ignore_cleanup_errors=True) as folder:
        notebook = write_notebook(Path(folder, "dsdwidgets.ipynb"), _notebook_code(options, Path(folder)))
        from .first_kernel import launched_in  # it needs the app extra

        with launched_in(Path(folder)) as first:
            from .server import serve  # slow to import, so only once the files have been accepted

            serve(notebook, options.port, browser=not options.no_browser, dark=options.dark, first=first)
    return 0


def _parser(subcommands: dict[str, str]) -> argparse.ArgumentParser:
    others = [f"  dsdwidgets {name:<10} {purpose}" for name, purpose in subcommands.items()]
    parser = argparse.ArgumentParser(
        "dsdwidgets",
        description="Open the DSD workbench in a browser.",
        epilog="\n".join(["other commands, each with its own --help:", *others]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("files", nargs="*", metavar="FILE", help="a table, or saved work")
    parser.add_argument("--port", type=int, metavar="N", help="on 127.0.0.1 (default: 8866, or any free one)")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument("--no-keep", action="store_true", help="keep no unsaved work on disk, and offer none")
    parser.add_argument("--dark", action="store_true", help="use the dark theme, whatever the system prefers")
    parser.add_argument("--tour", metavar="WORDS.toml", help="other words for the tour, such as a translation")
    parser.add_argument("--version", action="version", version=f"dsdwidgets {__version__}")
    reading.add_options(parser)
    return parser


def _notebook_code(options: argparse.Namespace, folder: Path) -> str:
    """The code that each tab's kernel runs. Files are read now, so that any error in them shows in the terminal."""
    arguments = [f"keep={not options.no_keep}"]
    if options.tour:
        from ..widgets.workbench.tour import words_from  # slow to import

        words_from(options.tour)  # only to check the file
        arguments.append(f"tour={str(Path(options.tour).expanduser().resolve())!r}")
    if options.files:
        if state := _starting_state(options):
            state.save(folder / "work.json")
            arguments.append(f"state=State.load({str(folder / 'work.json')!r})")
        else:
            path = Path(options.files[0]).expanduser().resolve()
            print(f"{path.name} needs some choices. Make them in the browser.")
            reading.note_unused(options, "the choices start afresh there", "response", "predictors")
            arguments.append(f"ask_about={str(path)!r}")
    else:
        reading.note_unused(options, "no file was given", "response", "predictors")
    imports = "from dsdwidgets import State\nfrom dsdwidgets.widgets.app import ServedApp"
    return f"{imports}\nServedApp({', '.join(arguments)})"


def _starting_state(options: argparse.Namespace) -> State | None:
    """The work to start from, or None for a file that needs the user's choices."""
    try:
        data = reading.load(options)
        table, response, predictors = reading.chosen(data, options)
        if len(table.variables) == 1:
            raise NoTableError(f"There is only one variable, {table.variables[0]!r}. Give a second file to join to it.")
    except (NoTableError, OpenBandError):
        if len(options.files) == 1 and _may_hold_a_table(options.files[0]):
            return None
        raise
    state = data if isinstance(data, State) else State(table, response, predictors)
    state.choose(response or state.response, predictors)
    return state


def write_notebook(path: Path, code: str) -> Path:
    """Write a notebook whose one cell holds `code`, and give back `path`."""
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


def _may_hold_a_table(path: str) -> bool:
    """Whether some choice in Open data could get a table out of a file."""
    try:
        book = open_source(path)
        return len(book.titles()) > 1 or propose_for(book, ReadingOptions()).is_recognised
    except DataError:
        return False
