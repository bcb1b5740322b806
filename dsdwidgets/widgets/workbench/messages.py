"""What Python and the workbench's screen send each other. `npm run build` makes the scripts' types from these.

Wherever there is an entry for each variable, the response comes first, and then the predictors.
"""

from typing import Literal, NotRequired, TypedDict

from ..charts.bins import Bins


class Coefficients(TypedDict):
    slopes: list[float]  # α₁, β₁, α₂, β₂, …
    gamma: float


class Guess(Coefficients):
    """The sliders. It is sent apart from the scene, so that a move costs one small message."""

    autoGamma: bool  # whether γ stays at its best
    carryGamma: bool  # whether a slope's slider moves γ too, so that the mean prediction holds still
    movedSinceFit: bool  # if not, the lower row describes the best fit


class Sums(TypedDict):
    """All that SE needs of some units. Each matrix has the variables' inner products in one part."""

    count: int  # of the units
    means: list[float]  # each variable's overall mean
    centre: list[list[float]]
    width: list[list[float]]
    lean: list[list[float]]


class Ranges(TypedDict):
    """The ends of the sliders' tracks."""

    tops: list[float]  # each predictor's α and β run from 0 to this
    low: float  # of γ
    high: float
    reach: float  # while γ follows α and β, it runs this far on each side of its best value


class Unit(TypedDict):
    name: str
    cells: list[Bins | None]  # one for each variable; None if it is missing


class Condition(TypedDict):
    """One coefficient's row of the KKT table."""

    value: float
    gradient: float  # of SE; exactly 0 if it is within rounding of 0
    active: bool  # whether the coefficient is at its bound
    satisfied: bool


class Fit(Coefficients):
    se: float
    stale: bool  # whether the fitted units have been edited since
    conditions: list[Condition]  # one for each slope, and then γ's
    findings: list[str]  # sentences that are always in sight
    verdict: list[str]  # sentences under "Is it more than chance?"
    howSolved: list[str]  # sentences under "How it was solved"


class Exercise(TypedDict):
    student: str
    task: str
    best: float | None  # the least SE reached before Fit, while the data are as they were set


class FixedScene(TypedDict):
    """The keys that no move, no fit and no edit of a histogram's bins can change.

    A single-file page is given only these. It works out the others in browser/page/scene.js.
    """

    problem: int  # it changes with the data set or the choice of variables
    variables: list[str]  # all of the table's, in use or not
    response: str
    predictors: list[str]
    names: list[str]  # of the coefficients, γ last
    notes: str  # the table's own
    leftOut: str  # a sentence on the units with a missing cell, or ""
    unitCount: int
    locked: bool  # whether the data cannot be edited
    variablesAreFixed: NotRequired[bool]  # true in a single-file page


class Scene(FixedScene):
    """All that the screen draws, but for the guess and the dots."""

    sums: Sums  # of the units that have every variable
    baseline: float  # the SE with no predictor
    ranges: Ranges
    unit: Unit  # the one on view
    predictor: int  # the place in `predictors` of the one on view
    nearby: list[str]  # the names in the menu of units
    start: Coefficients  # where "Reset sliders" goes
    optimum: Coefficients | None  # whether or not Fit was pressed; None if the solver failed
    fit: Fit | None  # the last one that was asked for
    autoFit: bool  # whether each edit is followed by a fit
    exercise: Exercise | None
    goal: float | None  # the SE that the guess must reach before an exercise offers Fit and Hint
    canUndo: NotRequired[bool]
    canRedo: NotRequired[bool]
    # Only a kernel sends these.
    otherSums: NotRequired[Sums | None]  # without the unit on view; None if that has a missing cell
    dataSets: NotRequired[list[str]]  # those on offer
    dataSet: NotRequired[str]  # the one that is open


class Listing(TypedDict):
    """A page of "All units". It is sent only once the screen has asked for it."""

    problem: int  # as in the scene
    page: int  # from 0
    first: int  # the place of its first unit in the whole list
    count: int  # of all the units
    units: list[Unit]


class Curve(TypedDict):
    """A function of t that is straight between its levels, and may jump at one."""

    levels: list[float]  # from 0 to 1
    start: list[float]  # each piece's first value
    end: list[float]  # each piece's last value


class Band(TypedDict):
    """The best fit's prediction band. It is sent only while the screen wants it."""

    level: float  # such as 0.9
    limits: list[float | None]  # the response's lowest and highest values, to which the band is clipped
    halfWidth: Curve | None  # None during a drag, or with no fresh fit


Action = Literal[
    "move", "reset sliders", "fit", "move to fit", "refit", "band",
    "edit", "add unit", "remove unit", "undo", "redo", "reset data",
    "open", "respond with", "predict from",
    "show unit", "show predictor", "step", "find unit", "list units",
    "sign", "hand back",
    "nothing",  # only finds out whether the kernel is busy
]  # fmt: skip


class Request(TypedDict):
    """What the user did. A key that is not required is for the actions beside it."""

    do: Action
    held: NotRequired[bool]  # any: true if this is a step of a drag that has not ended
    sender: str  # the page, since several may share a kernel
    serial: int  # the kernel acknowledges the request by this number, in the trait `acknowledged`
    problem: NotRequired[int]  # move: the scene's. If it has changed since, the move is refused.
    guess: NotRequired[Guess]  # move
    unit: NotRequired[str]  # edit, remove unit; add unit: the one to copy
    variable: NotRequired[str]  # edit
    before: NotRequired[Bins | None]  # edit: what the user saw. If it has changed since, the edit is refused.
    histogram: NotRequired[Bins | None]  # edit: None makes the cell missing, and no weights means equal ones
    gesture: NotRequired[float | None]  # edit: edits in a row with one gesture are one step to undo
    name: NotRequired[str]  # open, respond with, predict from, show unit, show predictor, add unit
    on: NotRequired[bool]  # refit, band, predict from
    by: NotRequired[int]  # step: how many units to go on by
    text: NotRequired[str]  # find unit: part of its name
    page: NotRequired[int]  # list units
    student: NotRequired[str]  # sign, hand back
