"""The workbench, or the symmetry explorer, as one HTML file that needs no kernel and no network.

The scripts in browser/page/ draw it. What needs Python is worked out here, for the data as they are now.
"""

import json
from collections.abc import Iterable
from html import escape
from typing import Any

from ...errors import DataError
from ...histograms.presets import PRESETS
from ...io.files import File
from ...state import Snapshot, edits, saving
from ...text import counted, shorten
from ..building.bundle import bundle, style_sheet
from ..building.html_fragments import MEANINGS
from ..charts.bins import as_json
from ..workbench import scene
from ..workbench.scene import Json
from ..workbench.tour import tour_of, words_from

MAX_UNITS, MAX_BINS = 1_000, 100_000
_STYLE_SHEETS = ("card.css", "charts.css", "workbench.css", "tour.css", "page/page.css")
_SECTIONS = [
    *("problem", "exercise", "status", "unit", "x", "y", "quantiles"),
    *("equation", "alpha", "beta", "gamma", "se", "fit", "hint", "options", "switches", "reset"),
    *("parts", "All units", "error", "SE landscape", "KKT"),
]
_TEMPLATE = """<!doctype html>
<html lang="{language}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; \
style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}
</style>
<main class="dsd dsd-bench"><div id="not-started" lang="en">
<noscript><p><b>This page needs JavaScript, which a preview does not run.</b> An iPhone or an iPad shows a mailed or \
downloaded file only as a preview, so there the page needs a web link. Ask whoever sent it for one.</p></noscript>
<p>If these words stay, the page could not start. It needs Safari 16, Chrome 111, Edge 111 or Firefox 121, or later.</p>
</div></main>
<script type="application/json" id="data">{data}</script>
<script type="module">
{script}
</script>
</html>
"""


def workbench_page(now: Snapshot, tour_words: File | None = None, *, set_name: str = "") -> bytes:
    """The page starts as the snapshot is. It has cvxopt's fit of the data, for when its Fit is pressed.

    A browser remembers a student's work under the `set_name` of their exercise.
    """
    data = _data(now, set_name)
    solved = edits.solve(now).with_changes(dragging=False)
    if fit := scene.fit_of(solved):
        fit["findings"].append("Solved by cvxopt, when this page was made.")
    # An exercise has no tour, which would show an optimum.
    tour = tour_of(words_from(tour_words), has_lessons=False) if now.exercise is None else None
    return _page(_title(now), "page/workbench.js", data | {"fit": fit, "band": _band(solved), "tour": tour})


def class_page(
    template: Snapshot, variants: Iterable[tuple[Snapshot, list[float], list[float]]], set_name: str
) -> bytes:
    """One page for all the `variants`, each with the scales and shifts that make it from the `template`.

    It holds no student's name, since the whole class can read it.
    """
    entries = []
    for number, (work, scales, shifts) in enumerate(variants, 1):
        exercise = {"student": f"Student {number:02d}", "fingerprint": work.data.fingerprint, "start": work.sliders}
        entries.append({"scales": scales, "shifts": shifts, "exercise": exercise})
    return _page(_title(template), "page/workbench.js", _data(template, set_name) | {"variants": entries})


def _data(now: Snapshot, set_name: str) -> Json:
    _check_size(now)
    return {
        "sections": _SECTIONS if now.data_are_locked else [*_SECTIONS, "history"],
        "fixedScene": {**scene.fixed_scene_of(now), "variablesAreFixed": True},
        "opening": {
            "guess": scene.guess_of(now),
            "row": now.row,
            "predictor": now.predictors.index(now.predictor),
            "autoFit": now.auto_fit,
            "isFitted": now.fresh_fit is not None,
            "staleFit": scene.fit_of(now) if now.fit_is_stale else None,
        },
        "units": [scene.unit_of(now, row) for row in range(len(now.table))],
        "listSize": scene.LIST_SIZE,
        "meanings": MEANINGS,
        "work": None if now.exercise is None else json.loads(saving.to_bytes(now)),
        "isAsSet": now.exercise is not None and now.exercise.fingerprint == now.data.fingerprint,
        "set": set_name,
    }


def _title(now: Snapshot) -> str:
    return shorten(f"DSD regression of {now.response} on {', '.join(now.predictors)}", 120)


def symmetry_page() -> bytes:
    presets = {name: as_json(histogram) for name, histogram in PRESETS.items()}
    meanings = {name: MEANINGS[name] for name in ("α", "β", "γ", "lean", "skewness")}
    data = {"presets": presets, "first": "log-normal", "meanings": meanings}
    return _page("Symmetry: Ŷ(t) = γ + α Q(t) − β Q(1 − t)", "page/symmetry.js", data)


def _check_size(now: Snapshot) -> None:
    # An exercise carries all its variables, to be handed back.
    columns = now.design.columns if now.exercise is None else [now.table[name] for name in now.table.variables]
    bins = sum(len(column.weights) for column in columns)
    if len(now.table) > MAX_UNITS or bins > MAX_BINS:
        raise DataError(
            f"A page holds at most {MAX_UNITS:,} units and {MAX_BINS:,} bins in all, and this table has "
            f"{counted(len(now.table), 'unit')} and {counted(bins, 'bin')}. Choose some units, or use fewer bins."
        )


def _band(solved: Snapshot) -> Json:
    """It is only drawn, so six digits are plenty."""
    try:
        band: Json = dict(scene.band_of(solved))
    except DataError as error:
        return {"refusal": str(error)}
    short = {name: [float(f"{value:.6g}") for value in values] for name, values in band["halfWidth"].items()}
    return band | {"halfWidth": short}


def _page(title: str, script: str, data: dict[str, Any]) -> bytes:
    # With no "<" in it, no name can end the script element or open a comment.
    as_text = json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")
    language = (data.get("tour") or {}).get("language", "en")
    style, code = style_sheet(*_STYLE_SHEETS), bundle(script)
    page = _TEMPLATE.format(language=language, title=escape(title), style=style, data=as_text, script=code)
    return page.encode(errors="replace")
