"""Converting between a `Snapshot` and saved work, whose file format is in io/saved.py."""

from ..errors import DataError
from ..io import saved
from ..io.files import MAX_SAVED_BYTES, File, read_bytes
from . import edits
from .groups import GroupLabels
from .snapshot import Snapshot


def to_bytes(now: Snapshot) -> bytes:
    return saved.to_bytes(to_saved(now))


def to_saved(now: Snapshot) -> saved.Saved:
    return saved.Saved(
        table=now.table,
        original=now.original,
        fitted=None if now.fit is None else now.fit.table,
        response=now.response,
        predictors=list(now.predictors),
        unit=now.unit,
        predictor=now.predictor,
        alpha=list(now.guess.alpha),
        beta=list(now.guess.beta),
        gamma=now.guess.gamma,
        auto_gamma=now.auto_gamma,
        auto_fit=now.auto_fit,
        carry_gamma=now.carry_gamma,
        moved_since_fit=now.moved_since_fit,
        band_level=now.band_level,
        limits=list(now.limits or (None, None)),
        groups=now.groups,
        exercise=now.exercise,
    )


def from_file(file: File) -> Snapshot:
    name, content = read_bytes(file, MAX_SAVED_BYTES)
    work = saved.from_bytes(name, content)
    try:
        return _from_saved(work)
    except DataError as error:
        raise DataError(f"{name} is damaged: {error}") from None


def _from_saved(work: saved.Saved) -> Snapshot:
    now = edits.start(work.table, work.response, work.predictors)
    now = edits.set_unit(now, work.unit)
    now = edits.set_predictor(now, work.predictor)
    now = edits.set_guess(now, work.alpha, work.beta, work.gamma)
    now = edits.set_limits(edits.set_band_level(now, work.band_level), work.limits)
    if work.fitted is work.table:
        now = edits.solve(now)
    elif work.fitted is not None:  # the data were edited after the fit, so fit the earlier table again
        now = now.with_changes(fit=edits.start(work.fitted, work.response, work.predictors).optimum)
    now = now.with_changes(moved_since_fit=work.moved_since_fit and now.fit is not None)
    now = now.with_changes(groups=None if work.groups is None else GroupLabels(work.groups))
    now = now.with_changes(auto_gamma=work.auto_gamma, auto_fit=work.auto_fit, carry_gamma=work.carry_gamma)
    return now.with_changes(original=work.original, exercise=work.exercise)
