"""python -m scripts.build: bundles and minifies dsdwidgets/widgets/browser/ into dsdwidgets/widgets/generated/.

The result is committed, so that installing the package needs no Node.js. With --check, nothing is written, and the
command fails if what is committed is out of date.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ESBUILD = "esbuild@0.28.2"  # pinned, since another version may write other bytes
TARGET = "safari16,chrome111,edge111,firefox121"  # the least browsers, as docs/running.md states them
WIDGETS = Path(__file__).parents[1] / "dsdwidgets/widgets"
SOURCES, GENERATED = WIDGETS / "browser", WIDGETS / "generated"
HEADER = "/* Generated from dsdwidgets/widgets/browser by `python -m scripts.build`. Do not edit. */"


def entry_points() -> list[str]:
    """Every style sheet, and every module with a default export: that is what a widget or a page runs."""
    scripts = [path for path in SOURCES.rglob("*.js") if "\nexport default " in path.read_text(encoding="utf-8")]
    return sorted(path.relative_to(SOURCES).as_posix() for path in [*scripts, *SOURCES.rglob("*.css")])


def build_into(folder: Path) -> None:
    npx = shutil.which("npx") or sys.exit("Building the scripts needs Node.js, and its npx was not found.")
    options = ["--bundle", "--minify", "--format=esm", f"--target={TARGET}", "--charset=utf8", "--log-level=warning"]
    output = [f"--outdir={folder}", "--outbase=.", f"--banner:js={HEADER}", f"--banner:css={HEADER}"]
    command = [npx, "--yes", "--prefer-offline", ESBUILD, *entry_points(), *options, *output]
    if subprocess.run(command, cwd=SOURCES, check=False).returncode != 0:
        sys.exit("esbuild failed, so nothing was changed.")


def contents_of(folder: Path) -> dict[str, bytes]:
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="only say whether the generated files are up to date")
    only_check = parser.parse_args().check
    with tempfile.TemporaryDirectory() as temporary:
        build_into(Path(temporary))
        new, old = contents_of(Path(temporary)), contents_of(GENERATED)
    stale = sorted(name for name in new.keys() | old.keys() if new.get(name) != old.get(name))
    if only_check and stale:
        sys.exit(f"Out of date in {GENERATED}: {', '.join(stale)}. Run `python -m scripts.build`.")
    for name in stale:
        path = GENERATED / name
        if name in new:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(new[name])
        else:
            path.unlink()


if __name__ == "__main__":
    main()
