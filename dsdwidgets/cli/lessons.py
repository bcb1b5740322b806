"""`dsdwidgets lessons`"""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

from ..errors import DataError
from .launch import require_app_extra


def shipped_lessons() -> list[Path]:
    """Inside the package when it came from a wheel; beside it in a checkout."""
    package = Path(__file__).parents[1]
    return sorted((package / "notebooks").glob("*.ipynb")) or sorted((package.parent / "notebooks").glob("*.ipynb"))


def run(words: list[str]) -> int:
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
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for lesson in lessons:
            exists = os.path.lexists(folder / lesson.name)
            if not exists:
                shutil.copyfile(lesson, folder / lesson.name)
            print("kept your" if exists else "copied", folder / lesson.name, flush=True)
    except OSError as error:
        raise DataError(f"Cannot copy the lessons to {folder}: {error.strerror}. Choose another folder.") from error
    if options.no_launch:
        return 0
    require_app_extra("jupyterlab")
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{lessons[0].name}",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in a container
        command.append("--allow-root")
    if os.name == "posix":  # JupyterLab takes this process's place, and so gets its signals
        os.execv(sys.executable, command)
    return subprocess.call(command)
