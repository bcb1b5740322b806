"""The workbench, or the symmetry explorer, as one HTML file that needs no kernel and no network.

The scripts in browser/page/ draw it. All that needs Python, the optimum above all, is worked out here.
"""

import json
from dataclasses import asdict
from html import escape
from typing import Any

from ...errors import DataError
from ...histograms.presets import PRESETS
from ...models.guessing import Guess, slider_ranges, starting_guess
from ...models.landscape import Landscape
from ...state import Snapshot, edits, saving
from ...text import counted, shorten
from ..bundle import bundle, packaged
from ..charts import pens
from ..charts.shapes import as_json
from ..look import MEANINGS
from ..workbench.frames import frames_of
from ..workbench.kkt import fit_conditions
from ..workbench.landscape import ring_rises, window_of
from ..workbench.scene import Json, guess_of, scene_of, unit_of
from ..workbench.status import aim_of, status_of
from ..workbench.units import MOST_IN_STRIP, WORST_IN_STRIP

MAX_UNITS, MAX_BINS = 1_000, 100_000
_STYLE_SHEETS = ("style.css", "charts.css", "workbench.css", "page/page.css")
_PENS = {
    "observed": pens.OBSERVED,
    "guess": pens.GUESS,
    "best": pens.BEST,
    "own": pens.OWN_TERM,
    "mirror": pens.MIRROR,
    "invalid": pens.INVALID,
    "neutral": pens.NEUTRAL,
}
_TEMPLATE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; \
style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}
</style>
<main class="dsd dsd-bench"><noscript>This page needs JavaScript. Open it in a browser, not a preview.</noscript></main>
<script type="application/json" id="data">{data}</script>
<script type="module">
{script}
</script>
</html>
"""


def workbench_page(now: Snapshot) -> bytes:
    """The page starts at the snapshot's guess, with the fit hidden until its Fit is pressed."""
    _check_size(now)
    now = now.but(fit=None, auto_fit=False)
    solved, start = edits.solve(now), starting_guess(now.sums)
    best = Guess.of(solved.optimum)
    ranges = slider_ranges(now.sums, [now.guess, best])
    units = [
        {**unit_of(now, row), "frames": asdict(frames_of(solved.but(unit=name)))}
        for row, name in enumerate(now.table.units)
    ]
    data = {
        "scene": {**scene_of(now, ranges), "unit": units[now.row]},
        "guess": guess_of(now),
        "start": {"slopes": start.slopes.tolist(), "gamma": start.gamma},
        "fit": scene_of(solved, ranges)["fit"],
        "conditions": fit_conditions(solved.optimum),
        "grounds": [_ground(now, best, k, top) for k, top in enumerate(ranges.tops)],
        "units": units,
        "strip": {"most": MOST_IN_STRIP, "worst": WORST_IN_STRIP},
        "response": now.response,
        "notes": " ".join(now.table.notes[:3]),
        "welcome": aim_of(now),
        "status": status_of(solved, against_chance=False)[0],
        "work": None if now.exercise is None else json.loads(saving.to_bytes(now)),
    }
    title = f"DSD regression of {now.response} on {', '.join(now.predictors)}"
    return _page(shorten(title, 120), "page/workbench.js", data)


def symmetry_page() -> bytes:
    presets = {name: as_json(histogram) for name, histogram in PRESETS.items()}
    meanings = {name: MEANINGS[name] for name in ("α", "β", "γ", "skewness")}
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


def _ground(now: Snapshot, best: Guess, k: int, top: float) -> Json:
    land = Landscape.of(now.sums, best.slopes, k)
    window = window_of(land, top)
    low, high = window[0].tolist()
    return {"land": land.as_json(), "low": low, "high": high, "rises": ring_rises(land, window).tolist()}


def _page(title: str, script: str, data: dict[str, Any]) -> bytes:
    data = {**data, "pens": {name: asdict(pen) for name, pen in _PENS.items()}}
    # With no "<" in it, no name can end the script element or open a comment.
    as_text = json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")
    style = "\n".join(packaged(name) for name in _STYLE_SHEETS)
    page = _TEMPLATE.format(title=escape(title), style=style, data=as_text, script=bundle(script))
    return page.encode(errors="replace")
