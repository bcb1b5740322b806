"""The `dsdwidgets` command."""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from ..errors import DataError, DataWarning, SolverError, worded
from . import launch

# Each is a file in this folder with `run(words) -> int`, imported only when it is asked for.
SUBCOMMANDS = {
    "fit": "fit a model and print its summary",
    "lessons": "copy the lessons and open them in JupyterLab",
}


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure") and stream.encoding.lower() != "utf-8":
            stream.reconfigure(encoding="utf-8")  # a legacy code page has no α
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", DataWarning)
            warnings.showwarning = _show_warning
            return _run(words)
    except (DataError, SolverError) as error:
        print(f"dsdwidgets: {worded(error, 'command')}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _run(words: list[str]) -> int:
    if words and words[0] in SUBCOMMANDS:
        return import_module(f".{words[0]}", __name__).run(words[1:])
    return launch.run(words, SUBCOMMANDS)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {worded(message, 'command')}", file=sys.stderr)
