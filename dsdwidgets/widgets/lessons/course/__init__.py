"""The steps of the seven lessons. They are here, and not in the notebooks, where their answers could be read."""

from importlib import import_module

from ....arguments import whole_number
from ..step import Step

_LESSONS = ("quantiles", "mirror", "fitting", "constraints", "skewness", "records", "evidence")


def steps_of(lesson: object) -> list[Step]:
    number = whole_number(lesson, "A lesson's number", 1, len(_LESSONS))
    return import_module(f".{_LESSONS[number - 1]}", __package__).STEPS
