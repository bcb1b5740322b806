"""The steps of the seven lessons. They are here, and not in the notebooks, where their answers could be read."""

from importlib import import_module
from itertools import pairwise
from typing import NamedTuple

from ....arguments import whole_number
from ..step import Step


class Listing(NamedTuple):
    module: str
    title: str
    minutes: int  # two for each step


LESSONS = (
    Listing("quantiles", "Centre, width and lean", 10),
    Listing("mirror", "The mirror", 10),
    Listing("fitting", "Fit by hand", 12),
    Listing("constraints", "Bounds that bind", 10),
    Listing("skewness", "The lean", 6),
    Listing("records", "Records and predictors", 6),
    Listing("evidence", "Which model, and how sure?", 12),
)
# The tour already teaches lesson 3 and much of lesson 1, so a student who has taken it goes on to 2, 4 and 7.
AFTER_THE_TOUR, FURTHER_PRACTICE = (2, 4, 7), (1, 3, 5, 6)


def lesson_after(number: int) -> int | None:
    return dict(pairwise(AFTER_THE_TOUR + FURTHER_PRACTICE)).get(number)


def steps_of(lesson: object) -> list[Step]:
    number = whole_number(lesson, "A lesson's number", 1, len(LESSONS))
    return import_module(f".{LESSONS[number - 1].module}", __package__).STEPS
