"""The workbench's status line."""

from ...inference.evidence import headline
from ...state import Snapshot
from ...text import counted


def status_of(now: Snapshot, *, against_chance: bool = True) -> tuple[str, str]:
    """The text, and its kind for `paragraph`."""
    text, kind = _about_the_fit(now)
    if against_chance and now.fit is not None and kind == "plain":
        text += " " + (headline(now.fit, patience=0) if now.dragging else headline(now.fit))
    left_out = len(now.table) - len(now.design.rows)
    if left_out:
        text += f" {counted(left_out, 'unit')} left out for a missing cell."
    return text, kind


def aim_of(now: Snapshot) -> str:
    units = counted(len(now.design.rows), "unit")
    return f"Drag α, β and γ to lower the squared error (SE), summed over all {units}; then press Fit."


def _about_the_fit(now: Snapshot) -> tuple[str, str]:
    fit = now.fit
    if fit is None:
        editing = "The data are locked." if now.data_are_locked else "Drag a ◆ or a ● to edit a histogram."
        return f"{aim_of(now)} {editing} Hover over a symbol for its meaning.", "muted"
    if now.fit_is_stale:
        return "The data have changed, so the fit is stale. Press Fit again, or undo.", "bad"
    if fit.omega is None or len(fit.units) == 1:
        return fit.notes[1 if fit.left_out else 0], "bad"  # the first note would be on the units left out
    verdict = "KKT conditions met" if fit.kkt.satisfied else "KKT conditions NOT met"
    if not fit.unique:
        verdict += ", but the optimum is not unique"
    omega = f"Ω = {fit.omega:.3f}, against {fit.baseline_omega:.3f} with no predictor."
    return f"Fitted {counted(len(fit.units), 'unit')}: {verdict}. {omega}", "plain"
