"""The random seed for a folder of exercises, when the teacher gives none.

It is stored in the folder, so that running the command again to add a student leaves the others' variants as they are.
"""

import os
import secrets
import tomllib
from collections.abc import Iterable
from pathlib import Path

from ..errors import DataError
from ..io.files import read_bytes

SEED_FILE = "seed.toml"
_VERSION = 1
_FORMER_DEFAULT = 0  # of releases 0.2.0 and 0.3.0, which kept no seed in the folder


def seed_for(folder: Path, starters: Iterable[Path]) -> tuple[int, dict[Path, bytes]]:
    """The seed, and the content of its file by path if that has yet to be written.

    A folder that has exercises but no seed file was written by an earlier release, and keeps that release's seed.
    """
    path = folder / SEED_FILE
    if os.path.lexists(path):
        return _read(path), {}
    if any(map(os.path.lexists, starters)) or any(folder.glob("class-of-*.html")):
        return _FORMER_DEFAULT, {}
    seed = 1 + secrets.randbelow(10**9)
    text = f"# Keep this file: dsdwidgets needs it to add a late student.\nversion = {_VERSION}\nseed = {seed}\n"
    return seed, {path: text.encode()}


def _read(path: Path) -> int:
    content = read_bytes(path).content
    try:
        kept = tomllib.loads(content.decode("utf-8-sig"))
    except (UnicodeDecodeError, tomllib.TOMLDecodeError):
        kept = {}
    match kept:
        case {"version": 1, "seed": int(seed)} if seed >= 0:
            return seed
    raise DataError(f"{path} is damaged, or is from a newer dsdwidgets. Give --seed, or choose another folder.")
