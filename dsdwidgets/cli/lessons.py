"""`dsdwidgets lessons`"""

import argparse
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

from ..errors import DataError
from .launch import require_app_extra


def shipped_lessons() -> list[Path]:
    """The lessons' notebooks, which are inside the package if it came from a wheel, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    folder = package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"
    return sorted(folder.glob("*.ipynb"))


def run(words: list[str]) -> int:
    """Copy the lessons and open them, as the words after `dsdwidgets lessons` ask. Returns the exit status."""
    parser = argparse.ArgumentParser(
        "dsdwidgets lessons",
        description="Copy the lessons, overwriting nothing, and open JupyterLab.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "folder", nargs="?", default="dsd-lessons", type=Path, metavar="FOLDER", help="default: dsd-lessons"
    )
    parser.add_argument("--no-launch", action="store_true", help="only copy them")
    options = parser.parse_args(words)
    folder, lessons = options.folder.expanduser(), shipped_lessons()
    report = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for lesson in lessons:
            copy = folder / lesson.name
            if os.path.lexists(copy):
                report.append(f"kept your {copy}")
            else:
                shutil.copyfile(lesson, copy)
                report.append(f"copied {copy}")
    except OSError as error:
        raise DataError(f"Cannot copy the lessons to {folder}: {error.strerror}. Choose another folder.") from error
    print(*report, sep="\n", flush=True)
    return 0 if options.no_launch else _open_jupyterlab(folder, lessons[0].name)


def _open_jupyterlab(folder: Path, first_lesson: str) -> int:
    require_app_extra("jupyterlab")
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{first_lesson}",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in a container
        command.append("--allow-root")
    if os.name == "posix":  # JupyterLab takes this process's place, and so gets its signals
        os.execv(sys.executable, command)
    # On Windows, Ctrl-C reaches both processes. If it interrupted this one, `call` would kill JupyterLab mid-save.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)
