"""The scripts and style sheets in browser/, as text.

anywidget and a single-file page both take one script, so `bundle` joins a module to those that it imports.
"""

import posixpath
import re
from functools import cache
from importlib import resources

_FOLDER = resources.files(__package__) / "browser"
_IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)";', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?function|class|const) (\w+)", re.MULTILINE)
_DEFAULT_EXPORT = re.compile(r"^export default ", re.MULTILINE)


def packaged(name: str) -> str:
    return _FOLDER.joinpath(*name.split("/")).read_text(encoding="utf-8").strip()


@cache
def style_sheet() -> str:
    """style.css, then every other style sheet."""
    names = sorted(file.name for file in _FOLDER.iterdir())
    others = [name for name in names if name.endswith(".css") and name != "style.css"]
    return "\n".join(packaged(name) for name in ["style.css", *others])


@cache
def bundle(name: str) -> str:
    """One ES module with the default export of `name`, such as "kit/slider.js".

    Each module keeps a scope of its own. They may use `import { a, b } from "./x.js";`, `export` before a
    declaration, and `export default`; not `as`, `*`, or imports in a circle.
    """
    wrapped: dict[str, str] = {}
    _wrap(name, wrapped)
    return "\n".join(["const modules = {};", *wrapped.values(), f'export default modules["{name}"].main;'])


def _wrap(name: str, wrapped: dict[str, str]) -> None:
    """Add a module to `wrapped`, after those that it needs."""

    def import_from_modules(found: re.Match[str]) -> str:
        other = posixpath.normpath(posixpath.join(posixpath.dirname(name), found[2]))
        if other not in wrapped:
            _wrap(other, wrapped)
        return f'const {found[1]} = modules["{other}"];'

    source = _IMPORT.sub(import_from_modules, packaged(name))
    source = _DEFAULT_EXPORT.sub("export const main = ", source)
    exports = ", ".join(found[2] for found in _EXPORT.finditer(source))
    body = _EXPORT.sub(r"\1 \2", source)
    wrapped[name] = f'modules["{name}"] = (() => {{\n{body}\nreturn {{ {exports} }};\n}})();'
