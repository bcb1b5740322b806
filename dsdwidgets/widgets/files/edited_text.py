"""Keeping the user's corrections while they edit pasted text."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from ...io.grid.grid import Grid
from ...io.layout.draft import Draft
from ...options import ReadingOptions


def is_an_edit(before: bytes, after: bytes) -> bool:
    """Whether the new text has the old one's first line, or most of it at its start and end, and is no other table."""
    shorter = min(len(before), len(after))
    start, end = (
        next((i for i, (old, new) in enumerate(zip(*pair, strict=False)) if old != new), shorter)
        for pair in ((before, after), (before[::-1], after[::-1]))
    )
    return b"\n" in before[:start] or 2 * (start + end) > len(before)


def corrections_moved(draft: Draft, grid: Grid) -> ReadingOptions:
    """The draft's options, with each correction moved to its row or column in the edited `grid`, if that has it."""
    old, options = draft.original, draft.options
    rows = _new_places(*([tuple(each.row(i)) for i in range(len(each))] for each in (old, grid)))
    lines = {int(old.lines[row]): int(grid.lines[new]) for row, new in rows.items()}
    header = draft.header[-1] if draft.header else 0
    columns = {i: i for i in range(old.width)} if old.width == grid.width else {}
    if header in rows:
        columns = _new_places(old.row(header), grid.row(rows[header]))
    places = lines | {row: row for row in options.row_roles if isinstance(row, str) and grid.has(row)}
    kept = {name for name, meaning in options.meanings.items() if isinstance(meaning, Mapping)}
    gone = {name for name in kept if not name.isdecimal() and name in old.texts and not grid.has(name)}
    return replace(
        options,
        column_roles={columns[i]: role for i, role in options.column_roles.items() if i in columns},
        row_roles={places[row]: role for row, role in options.row_roles.items() if row in places},
        meanings={name: meaning for name, meaning in options.meanings.items() if name not in gone},
    )


def _new_places(before: Sequence[object], after: Sequence[object]) -> dict[int, int]:
    """Of the items that are still there, as they were or changed where they stand."""
    places: dict[int, int] = {}
    for _, start, stop, new_start, new_stop in SequenceMatcher(None, before, after).get_opcodes():
        if stop - start == new_stop - new_start:
            places |= zip(range(start, stop), range(new_start, new_stop), strict=True)
    return places
