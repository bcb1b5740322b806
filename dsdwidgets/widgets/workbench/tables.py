"""The tables that are both shown and downloaded. Each is made here, once, so that the two agree."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ...inference.summary import evidence_for, summarise
from ...models.dsd import DSDFit
from ...models.kkt import KKT, KKTRow
from ...report import Summary
from ...state import Snapshot
from ...state.hand_edits import hand_edit_notes

if TYPE_CHECKING:
    import pandas as pd


def summary_of(fit: DSDFit, now: Snapshot) -> Summary:
    """With the user's groups, and a note on any edits. The test waits until a drag has ended."""
    evidence = evidence_for(fit, 0 if now.dragging else None, now.groups)
    return summarise(fit, evidence, "widgets", hand_edit_notes(fit, now.original))


def se_by_unit(fit: DSDFit) -> pd.DataFrame:
    """Each fitted unit's SE, and its centre, width and lean."""
    parts = fit.error_parts()
    parts.insert(0, "SE", parts.sum(axis=1))
    return parts


def kkt_rows(kkt: KKT) -> KKT:
    """With each gradient that is only rounding as exactly 0."""
    return replace(kkt, rows=tuple(map(_without_rounding, kkt.rows, kkt.tolerances)))


def _without_rounding(row: KKTRow, tolerance: float) -> KKTRow:
    if abs(row.gradient) > tolerance:
        return row
    return replace(row, gradient=0.0, slackness=None if row.slackness is None else 0.0)
