"""The tour, as data for browser/workbench/tour.js. Its words are in tour.toml, where a teacher can replace them."""

import tomllib
from dataclasses import asdict, dataclass
from functools import cache
from importlib import resources

from ... import datasets
from ...errors import DataError
from ...io.files import File, read_bytes
from ...models.guessing import Guess, slider_ranges
from ...state import Snapshot, edits
from ...text import listing
from . import scene
from .scene import Json

Words = dict[str, dict[str, str]]
_VERSION = 1
_FAR = 1e9  # a goal's open end; JSON has no infinity


@dataclass(frozen=True)
class Stop:
    """One step. Its `goal` is met when each measure of tour.js that it names lies in its range, with the hand at rest.

    `hides` may be "guess", or "symbols" before α and β have been met. γ starts at `bias` above its best.
    """

    data: str
    show: tuple[str, ...]
    alpha: float
    beta: float
    goal: dict[str, tuple[float, float]]
    bias: float = 0
    hides: str = ""


_PAIR = ("alpha", "beta")
STOPS = {
    "line": Stop("blood", ("centres",), 3, 3, {"difference": (2.8, 3.5)}, hides="symbols"),
    "histograms": Stop("blood", ("centres", "x", "y"), 3.16, 0, {"unit": (1, _FAR)}, hides="guess"),
    "quantiles": Stop("blood", ("y", "quantiles"), 3.16, 0, {"pointed": (1, 1)}, hides="guess"),
    "error": Stop("blood", ("quantiles", "gamma", "se"), 3.16, 0, {"se": (0, 12)}, bias=3),
    "widths": Stop("blood", ("centres", "widths"), 3.16, 0, {"total": (3.7, 4.4)}, hides="symbols"),
    "mirror": Stop("skewed", ("x", "y", *_PAIR), 2.5, 0, {"alpha": (0, 1), "beta": (2, _FAR)}),
    "slopes": Stop(
        "skewed", ("centres", "widths", "equation", *_PAIR), 1, 0, {"difference": (-1.9, -1.3), "total": (2.2, 2.8)}
    ),
    "leans": Stop("skewed", ("centres", "leans"), 0.47, 2.05, {"leanGap": (0.9, 1)}),
    "by_hand": Stop("blood", ("centres", "widths", "leans", *_PAIR, "gamma", "se", "hint"), 2, 0, {"se": (0, 9)}, 1),
    "fit": Stop("blood", ("centres", "widths", "leans", "fit", "report"), 3.3, 0.2, {"fitted": (1, 1)}),
    "stop": Stop("swapped", ("centres", "widths", *_PAIR), 0.16, 0.08, {"beta": (0, 0), "total": (0.2, 0.27)}),
    "bound": Stop("swapped", ("centres", "widths", "fit", "report"), 0.24, 0, {"fitted": (1, 1)}),
}


@cache
def problems() -> dict[str, Snapshot]:
    """The tour has data of its own, so that it leaves the user's work alone."""
    blood = datasets.hematocrit()
    return {
        "blood": edits.start(blood),
        "swapped": edits.start(blood, "hemoglobin"),
        "skewed": edits.start(datasets.skewed()),
    }


def tour_of(words: Words) -> Json:
    steps = [{**asdict(stop), **words[name]} for name, stop in STOPS.items()]
    return {"labels": words["labels"], "steps": steps, "data": {name: _data(now) for name, now in problems().items()}}


def _data(now: Snapshot) -> Json:
    solved = edits.solve(now)
    ranges = slider_ranges(now.sums, [now.guess, Guess.of(solved.optimum)])
    return {
        "scene": {**scene.scene_of(now, ranges), "locked": True},
        "fit": scene.fit_of(solved, against_chance=False),
        "units": [scene.unit_of(now, row) for row in range(len(now.table))],
    }


def words_from(file: File | None) -> Words:
    """The English words, with those of a teacher's file in their place."""
    words = _read("tour.toml", resources.files(__package__).joinpath("tour.toml").read_bytes())
    if file is None:
        return words
    name, content = read_bytes(file)
    for section, texts in _read(name, content).items():
        if section not in words or not isinstance(texts, dict):
            raise DataError(f"{name}: the tour has no section {section!r}. It has {listing(list(words), len(words))}.")
        for key, text in texts.items():
            if key not in words[section] or not isinstance(text, str):
                wanted = listing(list(words[section]), len(words[section]))
                raise DataError(f"{name}: cannot use {key!r} under [{section}]. That takes {wanted}, each in quotes.")
        words[section] |= texts
    return words


def _read(name: str, content: bytes) -> Words:
    try:
        sections = tomllib.loads(content.decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise DataError(f"{name} is not in UTF-8. Save it again with that encoding.") from None
    except tomllib.TOMLDecodeError as error:
        raise DataError(f"{name} is not valid TOML: {error}.") from None
    if sections.pop("version", _VERSION) != _VERSION:
        raise DataError(f"{name} is for another release of dsdwidgets: its version must be {_VERSION}.")
    return sections
