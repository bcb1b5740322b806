"""Small pictures as inline SVG. Text and frames take the page's own colour, so they suit any theme.

Users' names stay outside the SVG, in HTML, where `as_html` keeps MathJax from reading them.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..histograms.arrays import Floats
from ..histograms.histogram import Histogram
from ..palette import DASHES, OBSERVED
from ..text import as_html, brief
from .panels import Mark, Panel
from .paths import bars, heights

_WIDTH, _HEIGHT, _LEFT, _BELOW = 165, 110, 44, 16
_MOST_BINS = 60


def _path(x: Floats, y: Floats, after_each: str = "") -> str:
    """Path data. With `after_each`, every point stands alone."""
    commands, starts_line = [], True
    for across, up in zip(x.tolist(), y.tolist(), strict=True):
        if not np.isnan(across + up):
            commands.append(f"{'M' if starts_line or after_each else 'L'}{across:.1f} {up:.1f}{after_each}")
        starts_line = np.isnan(across + up)
    return "".join(commands)


def thumbnails(histograms: Sequence[Histogram | None], height: str = "28px") -> list[str]:
    """A drawing of each histogram, all on one scale; "" for a missing one."""
    low, high = reach(histograms)
    span = high - low or 1
    coarse = [each and _coarse(each) for each in histograms]
    # A bin too narrow to see must not flatten all the others.
    widths = [(each.weights, np.diff(each.edges)) for each in coarse if each]
    top = max((np.max(p * (w > 0) / np.maximum(w, span / 100)) for p, w in widths), default=0) or 1
    drawings = []
    for histogram in coarse:
        if histogram is None:
            drawings.append("")
            continue
        lower, upper = histogram.edges[:-1], histogram.edges[1:]
        x, y = bars(lower, upper, heights(lower, upper, histogram.weights, top).clip(0, top))
        drawings.append(
            f'<svg role="img" aria-label="A histogram from {brief(lower[0])} to {brief(upper[-1])}" '
            'viewBox="0 0 200 100" preserveAspectRatio="none" '
            f'style="display:block;width:100%;min-width:9em;height:{height};margin:0;overflow:visible">'
            f'<path d="{_path(200 * (x - low) / span, 100 - 100 * y / top)}Z" fill="{OBSERVED.colour}" '
            f'fill-opacity=".35" stroke="{OBSERVED.colour}" vector-effect="non-scaling-stroke"/></svg>'
        )
    return drawings


def reach(histograms: Sequence[Histogram | None]) -> tuple[float, float]:
    """The ends of the scale of `thumbnails`."""
    ends = [each.edges[[0, -1]] for each in histograms if each] or [np.zeros(1)]
    return float(np.min(ends)), float(np.max(ends))


def scale(histograms: Sequence[Histogram | None], middle: str = "") -> str:
    """Those ends, as a line of HTML to go under or over the drawings."""
    low, high = map(brief, reach(histograms))
    return (
        '<small style="display:flex;justify-content:space-between;gap:.5em;white-space:nowrap;font-weight:400;'
        f'opacity:.75"><span>{low}</span> <span>{middle}</span> <span>{high}</span></small>'
    )


def _coarse(histogram: Histogram) -> Histogram:
    if len(histogram.weights) <= _MOST_BINS or histogram.edges[0] == histogram.edges[-1]:
        return histogram
    edges = np.linspace(histogram.edges[0], histogram.edges[-1], _MOST_BINS + 1)
    return Histogram(edges, np.diff([0, *histogram.cdf(edges[1:])]).clip(0))


def panels_html(panels: Sequence[Panel]) -> str:
    """The panels side by side, wrapping in a narrow window."""
    figures = "".join(map(_figure, panels))
    return f'<div style="display:flex;flex-wrap:wrap;gap:6px 14px;margin:6px 0;font-size:12px">{figures}</div>'


def _figure(panel: Panel) -> str:
    (left, right), (bottom, top) = (_ends([mark.path[axis] for mark in panel.marks]) for axis in (0, 1))
    drawn = []
    for mark in panel.marks:
        x, y = mark.path
        across, up = (x - left) / (right - left), (top - y) / (top - bottom)
        drawn.append(_mark(mark, 5 + (_WIDTH - 10) * across, 5 + (_HEIGHT - 10) * up))
    ticks = [(0, _HEIGHT + 12, "start", left), (_WIDTH, _HEIGHT + 12, "end", right)]
    ticks += [] if panel.rows else [(-3, 9, "end", top), (-3, _HEIGHT - 2, "end", bottom)]
    numbers = "".join(f'<text x="{x}" y="{y}" text-anchor="{side}">{brief(at)}</text>' for x, y, side, at in ticks)
    keys = " ".join(
        f'<span style="color:{(mark.stroke or OBSERVED).colour}">■</span>&nbsp;{as_html(mark.label)}'
        for mark in panel.marks
        if mark.label
    )
    size = _LEFT + _WIDTH + 1, _HEIGHT + _BELOW + 1
    return (
        f'<div style="width:{size[0]}px"><b>{as_html(panel.title)}</b><br>'
        f"↑ {as_html(', '.join(reversed(panel.rows)) or panel.y_label)}"
        f'<svg role="img" aria-label="A chart" viewBox="{-_LEFT} -1 {size[0]} {size[1]}" width="{size[0]}" '
        f'height="{size[1]}" style="display:block;margin:0" stroke-linecap="round" stroke-linejoin="round">'
        f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="none" stroke="currentColor" opacity=".25"/>{"".join(drawn)}'
        f'<g fill="currentColor" opacity=".75" font-size="10">{numbers}</g></svg>'
        f'<div style="text-align:right">{as_html(panel.x_label)} →</div>{keys}</div>'
    )


def _ends(values: list[Floats]) -> tuple[float, float]:
    known = np.concatenate([[], *values])
    known = known[~np.isnan(known)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0, 0)
    return (low, high) if high - low > 1e-12 * abs(high) else (low - (abs(low) or 1), high + (abs(low) or 1))


def _mark(mark: Mark, x: Floats, y: Floats) -> str:
    colour, line, width = mark.stroke or OBSERVED
    if mark.kind == "dots":
        return f'<path d="{_path(x, y, "h0")}" stroke="{colour}" stroke-width="5" opacity=".8"/>'
    fill = 'fill="none"' if mark.kind == "line" else f'fill="{colour}" fill-opacity=".25"'
    dashes = " ".join(map(str, DASHES[line])) or "none"
    stroke = "" if mark.kind == "area" else f' stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}"'
    return f'<path d="{_path(x, y)}" {fill}{stroke}/>'
