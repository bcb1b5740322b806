"""The generated scripts and style sheets. `npm run check` says whether they are up to date."""

import re

import dsdwidgets as dsd
from dsdwidgets.widgets.building import bundle
from dsdwidgets.widgets.building.style import StyleSheet
from tests.support import javascript
from tests.support.samples import ROOT

BUILT = {path.relative_to(bundle.GENERATED).as_posix(): path for path in bundle.GENERATED.rglob("*.*")}


def test_each_entry_point_is_generated_and_marked_so():
    scripts = {name for name, text in javascript.sources().items() if "\nexport default " in text}
    assert scripts == {name for name in BUILT if name.endswith(".js")}
    for name, path in BUILT.items():
        header, code = path.read_text(encoding="utf-8").split("\n", 1)
        assert header.endswith("Do not edit. */"), name
        assert code == f"{bundle.bundle(name)}\n", name


def test_each_script_that_python_names_is_an_entry_point():
    sources = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "dsdwidgets/widgets").rglob("*.py"))
    assert set(re.findall(r'"(\w+/\w+\.js)"', sources)) == {name for name in BUILT if name.endswith(".js")}


def test_a_page_that_is_reloaded_gets_what_was_last_built(monkeypatch, tmp_path):
    view = dsd.widgets.Controls()
    (tmp_path / "workbench").mkdir()
    for name in ("workbench/link.js", "style.css"):
        (tmp_path / name).write_text("/* header */\nrebuilt")
    monkeypatch.setattr(bundle, "GENERATED", tmp_path)
    assert view.screen.get_state()["_esm"] == "rebuilt"
    assert "rebuilt" in StyleSheet.acquire(view).get_state()["value"]
    view.close()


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
    "user-select with no prefix": r"[{;](?!-webkit-user-select)[^{;]*[{;]user-select:",
    "light-dark()": r"light-dark\(",
}


def lacks_in(text, patterns):
    return [name for name, pattern in patterns.items() if re.search(pattern, text)]


def test_nothing_that_is_built_needs_more_than_safari_16():
    server_files = (ROOT / "dsdwidgets/cli/server/template").iterdir()
    for path in [*server_files, *BUILT.values()]:
        patterns = NOT_IN_SAFARI_16_STYLES if path.suffix == ".css" else NOT_IN_SAFARI_16
        assert not lacks_in(path.read_text(encoding="utf-8"), patterns), path


def test_what_safari_16_lacks_is_noticed():
    script = r"/(?<=a)b/; new RegExp('a', 'v'); Object.groupBy(a); AbortSignal.any(a); a.keys().map(b)"
    assert lacks_in(script, NOT_IN_SAFARI_16) == list(NOT_IN_SAFARI_16)
    style = "a{&:hover{height:1lh;user-select:none;color:light-dark(red,blue)}}"
    assert lacks_in(style, NOT_IN_SAFARI_16_STYLES) == list(NOT_IN_SAFARI_16_STYLES)
