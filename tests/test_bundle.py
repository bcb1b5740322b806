"""The generated scripts and style sheets. `python -m scripts.build --check` says whether they are up to date."""

import re

from dsdwidgets.widgets.bundle import bundle
from scripts import build

from .samples import ROOT


def test_each_entry_point_is_generated_and_marked_so():
    generated = build.contents_of(build.GENERATED)
    assert sorted(generated) == build.entry_points()
    for name, content in generated.items():
        assert content.decode() == f"{build.HEADER}\n{bundle(name)}\n", name


def test_each_script_that_python_names_is_an_entry_point():
    sources = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "dsdwidgets/widgets").rglob("*.py"))
    named = set(re.findall(r'"(\w+/\w+\.js)"', sources))
    assert named == {name for name in build.entry_points() if name.endswith(".js")}


# esbuild rewrites newer syntax for the least browsers. It cannot do so for these, which Safari 16.0 lacks.
NOT_IN_SAFARI_16 = {
    "a lookbehind": r"\(\?<[=!]",
    "a regular expression that esbuild could not rewrite": r"new RegExp\(",
    "a newer method": r"\.(groupBy|withResolvers|fromAsync|checkVisibility|isWellFormed|union|showPopover|canParse)\(",
    "AbortSignal.any": r"AbortSignal\.any",
    "an iterator's helper": r"\.(keys|values|entries|matchAll)\([^()]*\)\.(take|drop|toArray)\(|\.(keys|values|entries)"
    r"\(\)\.(map|filter|find|some|every|reduce|forEach|flatMap)\(",
}
NOT_IN_SAFARI_16_STYLES = {
    "a nested rule": r"[;{]&",
    "the unit lh": r"\d(r?lh)\b",
    "user-select with no prefix": r"(?<!-webkit-user-select:none;)(?<!-webkit-)user-select:",
    "light-dark()": r"light-dark\(",
}


def lacks_in(text, patterns):
    return [name for name, pattern in patterns.items() if re.search(pattern, text)]


def test_nothing_that_is_built_needs_more_than_safari_16():
    server_files = (ROOT / "dsdwidgets/cli/server/template").iterdir()
    files = {path.name: path.read_bytes() for path in server_files} | build.contents_of(build.GENERATED)
    for name, content in files.items():
        patterns = NOT_IN_SAFARI_16_STYLES if name.endswith(".css") else NOT_IN_SAFARI_16
        assert not lacks_in(content.decode(), patterns), name


def test_what_safari_16_lacks_is_noticed():
    script = r"/(?<=a)b/; new RegExp('a', 'v'); Object.groupBy(a); AbortSignal.any(a); a.keys().map(b)"
    assert lacks_in(script, NOT_IN_SAFARI_16) == list(NOT_IN_SAFARI_16)
    style = "a{&:hover{height:1lh;user-select:none;color:light-dark(red,blue)}}"
    assert lacks_in(style, NOT_IN_SAFARI_16_STYLES) == list(NOT_IN_SAFARI_16_STYLES)
