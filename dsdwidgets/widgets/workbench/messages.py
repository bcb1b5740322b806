"""What Python and the workbench's screen send each other. browser/workbench/messages.js explains each key.

tests/test_protocol.py checks that the two files agree, and that what is really sent has these types.
"""

from typing import Literal, NotRequired, TypedDict

from ..charts.bins import Bins


class Coefficients(TypedDict):
    slopes: list[float]
    gamma: float


class Guess(Coefficients):
    autoGamma: bool
    carryGamma: bool
    movedSinceFit: bool


class Sums(TypedDict):
    count: int
    means: list[float]
    centre: list[list[float]]
    width: list[list[float]]
    lean: list[list[float]]


class Ranges(TypedDict):
    tops: list[float]
    low: float
    high: float
    reach: float


class Unit(TypedDict):
    name: str
    cells: list[Bins | None]


class Condition(TypedDict):
    value: float
    gradient: float
    active: bool
    satisfied: bool


class Fit(Coefficients):
    se: float
    stale: bool
    conditions: list[Condition]
    findings: list[str]
    verdict: list[str]
    howSolved: list[str]


class Exercise(TypedDict):
    student: str
    task: str
    best: float | None


class FixedScene(TypedDict):
    """The keys that no move, no fit and no edit of a histogram's bins can change.

    A single-file page is given only these. It works out the others in browser/page/scene.js.
    """

    problem: int
    variables: list[str]
    response: str
    predictors: list[str]
    names: list[str]
    notes: str
    leftOut: str
    unitCount: int
    locked: bool
    variablesAreFixed: NotRequired[bool]


class Scene(FixedScene):
    sums: Sums
    baseline: float
    ranges: Ranges
    unit: Unit
    predictor: int
    nearby: list[str]
    start: Coefficients
    optimum: Coefficients | None
    fit: Fit | None
    autoFit: bool
    exercise: Exercise | None
    goal: float | None
    canUndo: NotRequired[bool]
    canRedo: NotRequired[bool]
    otherSums: NotRequired[Sums | None]
    dataSets: NotRequired[list[str]]
    dataSet: NotRequired[str]


class Listing(TypedDict):
    problem: int
    page: int
    first: int
    count: int
    units: list[Unit]


class Curve(TypedDict):
    levels: list[float]
    start: list[float]
    end: list[float]


class Band(TypedDict):
    level: float
    limits: list[float | None]
    halfWidth: Curve | None


Action = Literal[
    "move", "reset sliders", "fit", "move to fit", "refit", "band",
    "edit", "add unit", "remove unit", "undo", "redo", "reset data",
    "open", "respond with", "predict from",
    "show unit", "show predictor", "step", "find unit", "list units",
    "sign", "hand back", "nothing",
]  # fmt: skip


class Request(TypedDict):
    do: Action
    held: NotRequired[bool]
    sender: str
    serial: int
    problem: NotRequired[int]
    guess: NotRequired[Guess]
    unit: NotRequired[str]
    variable: NotRequired[str]
    before: NotRequired[Bins | None]
    histogram: NotRequired[Bins | None]
    gesture: NotRequired[float | None]
    name: NotRequired[str]
    on: NotRequired[bool]
    by: NotRequired[int]
    text: NotRequired[str]
    page: NotRequired[int]
    student: NotRequired[str]
