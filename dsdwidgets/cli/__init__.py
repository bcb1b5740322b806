"""The `dsdwidgets` command."""

import errno
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from ..errors import DataError, DataWarning, SolverError, worded
from . import launch

# Each is a file in this folder with `run(words) -> int`, imported only when it is asked for.
SUBCOMMANDS = {
    "fit": "fit a model and print its summary",
    "sniff": "show how a file would be read",
    "page": "write the workbench as one HTML file",
    "exercises": "write a variant of an exercise for each student",
    "mark": "mark a folder of handed-back work",
    "lessons": "copy the lessons and open them in JupyterLab",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command.

    Parameters
    ----------
    arguments : sequence of str, optional
        The words after `dsdwidgets`. By default, those on the command line.

    Returns
    -------
    int
        The exit status: 0, or 2 for a refusal, 130 for Ctrl-C, and 141 if the output's reader went away.

    Examples
    --------
    >>> main(["lessons", "class", "--no-launch"])
    copied class...
    0
    """
    for stream in (sys.stdout, sys.stderr):
        # Old code pages cannot encode α, and a file's name may hold bytes that are not valid in any encoding.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        try:
            return _run_and_report(list(sys.argv[1:] if arguments is None else arguments))
        finally:
            print(end="", flush=True)  # if the pipe is closed, raise here, where it is caught, and not as Python exits
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        # Python flushes both streams again as it exits, which would print the same error.
        nowhere = os.open(os.devnull, os.O_WRONLY)
        for stream in (sys.stdout, sys.stderr):
            os.dup2(nowhere, stream.fileno())
        return 141


def _run_and_report(words: list[str]) -> int:
    with warnings.catch_warnings():
        warnings.simplefilter("always", DataWarning)
        warnings.showwarning = _show_warning
        try:
            if words and words[0] in SUBCOMMANDS:
                return import_module(f".{words[0]}", __name__).run(words[1:])
            return launch.run(words, SUBCOMMANDS)
        except (DataError, SolverError) as error:
            print(f"dsdwidgets: {worded(error, 'command')}", file=sys.stderr)
            return 2


def _is_closed_pipe(error: OSError) -> bool:
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {worded(message, 'command')}", file=sys.stderr)
