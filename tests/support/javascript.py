"""Calling the browser's maths from a test, with the Node.js that Playwright brings."""

import json
import subprocess
from pathlib import Path

import playwright
import pytest

import dsdwidgets
from dsdwidgets.widgets.workbench.scene import guess_of, ranges_of, scene_of
from tests.support.surroundings import UNDER_WINE

BROWSER = Path(dsdwidgets.__file__).parent / "widgets/browser"
MODULES = [*BROWSER.glob("maths/*.js"), BROWSER / "page/table.js", BROWSER / "page/session.js"]
NODE = next((Path(playwright.__file__).parent / "driver").glob("node*"))


def sources():
    """The text of each script that we wrote."""
    paths = [path for path in BROWSER.glob("*/*.js") if path.parent.name != "node_modules"]
    return {path.relative_to(BROWSER).as_posix(): path.read_text(encoding="utf-8") for path in paths}


def each(function, cases):
    """The results of a JavaScript `function` for each case. Each of the `MODULES` is in scope by its name."""
    if UNDER_WINE:
        pytest.skip("Node.js crashes under Wine")
    imports = "".join(f'import * as {path.stem} from "{path.as_uri()}";\n' for path in MODULES)
    script = f"""{imports}import {{ readFileSync }} from "node:fs";
        console.log(JSON.stringify(JSON.parse(readFileSync(0, "utf8")).map((each) => ({function})(each))));"""
    command = [NODE, "--no-warnings", "--input-type=module", "--eval", script]
    done = subprocess.run(command, input=json.dumps(cases), capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def case_of(now):
    return {"scene": scene_of(now, ranges_of(now)), "guess": guess_of(now)}
