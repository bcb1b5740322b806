"""The `dsdwidgets` command."""

import sys
import warnings
from collections.abc import Sequence

from ..errors import DataError, DataWarning, SolverError
from . import fit, launch, lessons
from .reading import in_flags


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    command = {"fit": fit, "lessons": lessons}.get(words[0] if words else "")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure") and stream.encoding.lower() != "utf-8":
            stream.reconfigure(encoding="utf-8")  # a legacy code page has no α
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", DataWarning)
            warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
            return command.run(words[1:]) if command else launch.run(words)
    except (DataError, SolverError) as error:
        print(f"dsdwidgets: {in_flags(str(error))}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
