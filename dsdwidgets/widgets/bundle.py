"""The scripts and style sheets in browser/, as text.

anywidget and a single-file page both take one script, so `bundle` joins a module to those that it imports.
"""

import posixpath
import re
from functools import cache
from importlib import resources

from .charts import pens

_FOLDER = resources.files(__package__) / "browser"
_IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)";', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?function|class|const) (\w+)", re.MULTILINE)
_DEFAULT_EXPORT = re.compile(r"^export default ", re.MULTILINE)
_COMMENT_OR_INDENT = re.compile(r"^ *(?://.*\n|/\*(?:[^*]|\*(?!/))*\*/\n|\n)|^ +", re.MULTILINE)
# Text in double quotes stays as it is. So does the rest of a line, from whatever may open other text or a comment.
_SCRIPT_SPACE = re.compile(
    r"""(?P<kept> "(?:[^"\\\n]|\\.)*" | `[^`$\\\n]*` | [`'/].*\n? )
    | (?<=[{}()\[\],;:=<>?&|*])[ ] | [ ](?=[{}()\[\],;:=<>?&|*!"])
    | (?<![-+])[ ](?=[-+]) | (?<=[-+])[ ](?![-+])
    | (?<=[{(\[,;])\n | \n(?=[})\]])""",
    re.VERBOSE,
)
_STYLE_SPACE = re.compile(r"""(?P<kept>"[^"]*")|(?<=[{};:,>])\s+|\s+(?=[{}>])|;\s*(?=})""")
_RULE = re.compile(r"^([^@{}\n]+)\{[^{}]*\}\n", re.MULTILINE)
_KERNEL_CLASS = re.compile(r"\.(widget-|bqplot|dsd-(panels|tabs|choose|paste|symmetry))")


def packaged(name: str) -> str:
    """Without indents, blank lines, or comments that have their lines to themselves: a fifth of what would be sent."""
    return _COMMENT_OR_INDENT.sub("", _FOLDER.joinpath(*name.split("/")).read_text(encoding="utf-8")).strip()


@cache
def style_sheet(*names: str) -> str:
    """The pens, style.css, and then these style sheets, or else all the others."""
    others = sorted(file.name for file in _FOLDER.iterdir() if file.name.endswith(".css") and file.name != "style.css")
    return "\n".join([pens.as_css(), *(packaged(name) for name in ["style.css", *(names or others)])])


def compact_script(script: str) -> str:
    """Without the spaces and line ends beside punctuation, which mean nothing."""
    return _SCRIPT_SPACE.sub(r"\g<kept>", script)


def compact_style(sheet: str) -> str:
    """For a page with no kernel: without needless spaces, or the rules for what only a kernel shows."""

    def if_needed(rule: re.Match[str]) -> str:
        selectors = re.sub(r"\([^()]*\)", "", rule[1]).split(",")
        return "" if all(map(_KERNEL_CLASS.search, selectors)) else rule[0]

    return _STYLE_SPACE.sub(r"\g<kept>", _RULE.sub(if_needed, sheet))


@cache
def bundle(name: str) -> str:
    """One ES module with the default export of `name`, such as "kit/slider.js".

    Each module keeps a scope of its own. They may use `import { a, b } from "./x.js";`, `export` before a
    declaration, and `export default`; not `as`, `*`, imports in a circle, or text that runs over a line's end.
    """
    wrapped: dict[str, str] = {}
    _wrap(name, wrapped)
    return "\n".join([*wrapped.values(), f"export default ${len(wrapped) - 1}.main;"])


def _wrap(name: str, wrapped: dict[str, str]) -> None:
    """Add a module to `wrapped`, after those that it needs. The script calls them $0, $1 and so on."""

    def import_from_modules(found: re.Match[str]) -> str:
        other = posixpath.normpath(posixpath.join(posixpath.dirname(name), found[2]))
        if other not in wrapped:
            _wrap(other, wrapped)
        return f"const {found[1]} = ${list(wrapped).index(other)};"

    source = _IMPORT.sub(import_from_modules, packaged(name))
    source = _DEFAULT_EXPORT.sub("export const main = ", source)
    exports = ", ".join(found[2] for found in _EXPORT.finditer(source))
    body = _EXPORT.sub(r"\1 \2", source)
    wrapped[name] = f"const ${len(wrapped)} = (() => {{\n{body}\nreturn {{ {exports} }};\n}})();"
