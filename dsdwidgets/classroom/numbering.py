"""Each student's number, which decides their variant. The folder is its one record, so it never changes."""

from collections.abc import Sequence

from ..errors import DataError, warn_about
from ..text import listing
from .students import Starter, words_of


def number_a_count(count: int, starters: Sequence[Starter]) -> dict[int, str]:
    """The students from 1 to `count`, under any names that they already have."""
    names = {starter.number: starter.student for starter in starters}
    return {number: names.get(number, f"Student {number:02d}") for number in range(1, count + 1)}


def number_a_roster(roster: Sequence[str], starters: Sequence[Starter]) -> dict[int, str]:
    """A student who has a starter keeps its number and its name. A new one gets the next number."""
    _refuse_shared_numbers(starters)
    known = _starters_of(roster, starters)
    taken = {starter.number for starter in starters}
    # While the roster keeps the folder's order, a free place in it is that of a starter that has been deleted.
    keeps_order = all(known[name].number == place for place, name in enumerate(roster, 1) if name in known)
    students = {starter.number: starter.student for starter in known.values()}
    new = [(place, name) for place, name in enumerate(roster, 1) if name not in known]
    students |= {place: name for place, name in new if keeps_order and place not in taken}
    for _, name in new:
        if name not in students.values():
            students[1 + max(taken | students.keys())] = name

    notes = [
        f"The roster's {name!r} is taken to be {starter.student!r}, who is number {starter.number}."
        for name, starter in known.items()
        if name != starter.student
    ]
    if gone := [starter.student for starter in starters if starter.number not in students]:
        notes.append(f"The roster no longer has {listing(gone)}. Their exercises stay, and no number is used again.")
    warn_about(notes)
    return dict(sorted(students.items()))


def _starters_of(roster: Sequence[str], starters: Sequence[Starter]) -> dict[str, Starter]:
    """A fresh export may write a name with other capitals, accents or order of words."""
    known = {starter.student: starter for starter in starters if starter.student in roster}
    others = {name: words_of(name) for name in roster if name not in known}
    unlisted = [starter for starter in starters if starter.student not in known]
    for starter in unlisted:
        words = words_of(starter.student)
        alike = [name for name, own in others.items() if own == words]
        if words and len(alike) == 1 and sum(words_of(each.student) == words for each in unlisted) == 1:
            known[alike[0]] = starter
    return known


def _refuse_shared_numbers(starters: Sequence[Starter]) -> None:
    """Releases up to 0.4.0 numbered by the roster's order, so a name that was put in its middle could cause this."""
    for position, starter in enumerate(starters):
        for earlier in starters[:position]:
            if (earlier.number == starter.number) != (earlier.student == starter.student):
                raise DataError(
                    f"{earlier.path} and {starter.path.name} give two students one number, or one student two. "
                    "Nothing was written. Delete the exercises whose numbers were not given out, and try again."
                )
