"""The tour, as data for browser/tour/. Its words are in tour.toml, where a teacher can replace them."""

import re
import tomllib
from dataclasses import asdict, dataclass
from functools import cache
from importlib import resources

from ... import datasets
from ...errors import DataError, warn_about
from ...io.files import File, read_bytes
from ...state import Snapshot, edits
from ...text import listing
from ..building.html_fragments import MEANINGS
from . import scene
from .scene import Json

Words = dict[str, dict[str, str]]
_VERSION = 3
_FAR = 1e300  # a goal's open end; JSON has no infinity


@dataclass(frozen=True)
class Stop:
    """One step of the tour.

    `goal` gives a range for some of the measures in stage.js. It holds while all are in range, and is met when it holds
    after a drag has ended.
    `answer` is the position of the right choice, if its words have a question. γ starts at `bias` above its best.
    tour.css has what `hides` may name. A step offers no control that could put its goal out of reach.
    """

    data: str
    show: tuple[str, ...]
    alpha: float
    beta: float
    goal: dict[str, tuple[float, float]]
    answer: int | None = None
    bias: float = 0
    hides: tuple[str, ...] = ()


_PAIR, _TWO_PLOTS, _THREE_PLOTS = ("alpha", "beta"), ("centres", "widths"), ("centres", "widths", "leans")
# The steps that show a single line start with α equal to β. The line can then tilt either way before either reaches 0.
STOPS = {
    "line": Stop("blood", ("centres",), 6, 6, {"difference": (2.7, 3.6)}, hides=("symbols",)),
    "histograms": Stop("blood", ("centres", "x", "y"), 3.16, 0, {"unit": (1, _FAR)}, hides=("guess", "handles")),
    "quantiles": Stop("blood", ("y", "quantiles"), 3.16, 0, {"pointed": (1, 1)}, hides=("guess",)),
    "error": Stop("blood", ("quantiles", "gamma", "se"), 3.16, 0, {"se": (0, 12)}, bias=3),
    "widths": Stop("blood", ("widths",), 1.58, 1.58, {"total": (3.7, 4.4)}, hides=("symbols",)),
    "mirror": Stop("one unit", ("mirror", *_PAIR), 2.8, 0, {"total": (2.55, 3.15), "share": (0.72, 0.92)}, answer=2),
    "slopes": Stop(
        "skewed", (*_TWO_PLOTS, "equation", *_PAIR), 1, 0, {"difference": (-1.9, -1.3), "total": (2.2, 2.8)}, answer=1
    ),
    "leans": Stop("skewed", ("centres", "leans"), 0.47, 2.05, {"gap": (0.9, 1)}, hides=("handles",)),
    "by_hand": Stop("blood", (*_THREE_PLOTS, *_PAIR, "gamma", "se", "hint"), 2, 0, {"se": (0, 9)}, bias=1),
    "fit": Stop("blood", (*_THREE_PLOTS, "fit", "report"), 3.3, 0.2, {"fitted": (1, 1)}, answer=0, hides=("handles",)),
    "stop": Stop(
        "swapped", (*_TWO_PLOTS, "equation"), 0.16, 0.08, {"beta": (0, 0)}, answer=1, hides=("widths-handle",)
    ),
    "bound": Stop("swapped", (*_TWO_PLOTS, "fit", "report"), 0.24, 0, {"fitted": (1, 1)}, answer=2, hides=("handles",)),
}


@cache
def problems() -> dict[str, Snapshot]:
    """The tour has data of its own, so that it leaves the user's work alone."""
    blood, skewed = datasets.hematocrit(), datasets.skewed()
    return {
        "blood": edits.start(blood),
        "swapped": edits.start(blood, "hemoglobin"),
        "skewed": edits.start(skewed),
        "one unit": edits.start(skewed.select(["1"])),  # alone, so that γ keeps its prediction on its centre
    }


def tour_of(words: Words, *, has_lessons: bool = True) -> Json:
    steps = [_step(name, words[name]) for name in STOPS]
    lessons = steps[-1].pop("lessons")
    if lessons and has_lessons:
        steps[-1]["then"] += f" {lessons}"
    # The scripts look a translation up by its English words.
    translations = {english: words["screen"][key] for key, english in _english()["screen"].items()}
    return {
        "language": words["labels"]["language"],
        "labels": words["labels"],
        "steps": steps,
        "translations": {english: text for english, text in translations.items() if text != english},
        "meanings": {term: translations[meaning] for term, meaning in MEANINGS.items() if meaning in translations},
        "data": {name: _data(now, translations) for name, now in problems().items()},
    }


def _step(name: str, texts: dict[str, str]) -> Json:
    numbers = [key.removeprefix("choice_") for key in texts if key.startswith("choice_")]
    choices = [{"text": texts[f"choice_{number}"], "reason": texts[f"reason_{number}"]} for number in numbers]
    others = {key: text for key, text in texts.items() if not key.startswith(("choice_", "reason_"))}
    return {"name": name, **asdict(STOPS[name]), **others, "choices": choices}


def _data(now: Snapshot, translations: dict[str, str]) -> Json:
    response, *predictors = (translations.get(name, name) for name in (now.response, *now.predictors))
    names = {"response": response, "predictors": predictors}
    return {
        "scene": {**scene.scene_of(now, scene.ranges_of(now)), **names, "locked": True},
        "fit": scene.fit_of(edits.solve(now), against_chance=False),
        "units": [scene.unit_of(now, row) for row in range(len(now.table))],
    }


def _english() -> Words:
    return _read("tour.toml", resources.files(__package__).joinpath("tour.toml").read_bytes())[1]


def words_from(file: File | None) -> Words:
    """The English words, with those of a teacher's file in their place."""
    words = _english()
    if file is None:
        return words
    name, content = read_bytes(file)
    version, given = _read(name, content)
    _check(name, given, words)
    if version < 3 and "then" in given.get("bound", {}):  # it ends with the sentence on the lessons
        given["bound"].setdefault("lessons", "")
    if version == 1:
        if "text" in given.get("bound", {}):  # it ends with the step's question
            given["bound"].setdefault("question", "")
        # The task was "Drag α down under 1, and β up over 2". All the other words are still true.
        if given.get("mirror", {}).pop("task", None) is not None:
            advice = f'Translate "{words["mirror"]["task"]}" and set version = 2.'
            warn_about([f"{name}: the task under [mirror] has changed since version 1, so it is in English. {advice}"])
    return {section: texts | given.get(section, {}) for section, texts in words.items()}


def _check(name: str, given: Words, english: Words) -> None:
    for section, texts in given.items():
        if section not in english or not isinstance(texts, dict):
            wanted = listing(list(english), len(english))
            raise DataError(f"{name}: the tour has no section {section!r}. It has {wanted}.")
        for key, text in texts.items():
            if key not in english[section] or not isinstance(text, str):
                wanted = listing(list(english[section]), len(english[section]))
                raise DataError(f"{name}: cannot use {key!r} under [{section}]. That takes {wanted}, each in quotes.")
            if section == "screen" and _blanks(text) != (blanks := _blanks(english[section][key])):
                wanted = f"{' and '.join(blanks)} in it, once" if blanks else "no word in braces"
                raise DataError(f"{name}: {key!r} under [screen] must have {wanted}.")
        choices = [text for key, text in (english[section] | texts).items() if key.startswith("choice_")]
        if len(set(choices)) < len(choices):
            raise DataError(f"{name}: two choices under [{section}] are the same.")
    language = given.get("labels", {}).get("language", "en")
    if not re.fullmatch(r"[A-Za-z]{2,3}(-[A-Za-z0-9]{2,8})*", language):
        raise DataError(f'{name}: the language must be a code such as "pt" or "pt-BR", not {language!r}.')


def _blanks(text: str) -> list[str]:
    return sorted(re.findall(r"\{[A-Za-z0-9_]+\}", text))


def _read(name: str, content: bytes) -> tuple[int, Words]:
    """The version, and the sections. The first version did not have to be stated."""
    try:
        sections = tomllib.loads(content.decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise DataError(f"{name} is not in UTF-8. Save it again with that encoding.") from None
    except tomllib.TOMLDecodeError as error:
        raise DataError(f"{name} is not valid TOML: {error}.") from None
    version = sections.pop("version", 1)
    if version not in range(1, _VERSION + 1):
        raise DataError(f"{name} is for another release of dsdwidgets: its version must be from 1 to {_VERSION}.")
    return version, sections
