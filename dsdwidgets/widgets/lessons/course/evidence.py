"""Lesson 7: whether a fit means anything, which model to trust, and how far the coefficients could move."""

from .... import datasets
from ....inference.permutation.trials import SHUFFLES
from ....state import State
from ...building.layout import classed
from ...judging.chance import ChancePanel
from ...judging.comparison import ComparisonView
from ...judging.intervals import IntervalsPanel
from ..step import Goal, Step
from .shared import workbench


class Shuffling(ChancePanel):
    """The panel of the permutation test, which can tell a step that all the shuffles have been made."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        classed(self, "shuffling")

    def is_finished(self) -> bool:
        return self._count == SHUFFLES

    def finish(self) -> None:
        self._shuffle(SHUFFLES)


SHUFFLED = Goal(Shuffling.is_finished, Shuffling.finish)

STEPS = [
    Step(
        "A high Ω",
        """**Ω** (omega) is DSD's R²: the share of y's variation, about its overall mean, that a prediction accounts
        for. Here are 20 units with an x and a y. The best fit has Ω = 0.949.

        Does that show that y is related to x?""",
        lambda: workbench(["quantiles", "centres", "se"], State(datasets.unrelated()), fitted=True),
        choices={
            "Yes: Ω is close to 1": "Any prediction of about the right width earns a high Ω. Look at the last bar.",
            "No": "With no predictor at all, Ω is 0.957. And the centres hardly follow their line.",
        },
        answer="No",
        then="""The best fit can lose to “no predictor”, which gives every unit y's average shape: DSD's γ is only a
        number, so its prediction must take its shape from x.""",
    ),
    Step(
        "Shuffle the pairs",
        """So we test the data, and not Ω. The centres, the widths and the leans each get a **score**: their slope ÷ its
        standard error. The largest counts.

        Now deal the units' y out again at random, which destroys any relation. What will shuffled pairs score?""",
        lambda: Shuffling(State(datasets.unrelated())),
        choices={
            "Exactly 0": "By chance, some line always slopes a little.",
            "Often as much as the real pairs": "825 shuffles do. The share that does is the **p-value**, 0.826.",
        },
        answer="Often as much as the real pairs",
        task="Press **Shuffle** a few times, and then **Shuffle 999 times**.",
        done=SHUFFLED,
        then="That is no evidence of a relation. In fact x and y were generated apart.",
    ),
    Step(
        "Back to hematocrit",
        """The fit of hematocrit from hemoglobin has Ω = 0.963, hardly more than those unrelated data.

        How many shuffles will score as high as these real pairs?""",
        lambda: Shuffling(State()),
        choices={
            "Most, again": "The two Ω are alike, but these dots lie close to a line.",
            "Few or none": "None does, so p = 0.001. Both the centres and the widths follow hemoglobin's.",
        },
        answer="Few or none",
        task="Press **Shuffle 999 times**.",
        done=SHUFFLED,
    ),
    Step(
        "A curve that falls",
        """DSD has rivals. **Classical** regression fits a line to the centres, and predicts one number.
        **Billard–Diday** applies that line to every bin's edges. In these data, the line falls.

        Which prediction is no quantile function?""",
        lambda: classed(ComparisonView(State(datasets.skewed())), "only-chart"),
        choices={
            "Classical": "It is flat: all the weight is at one value. That is poor, but allowed.",
            "Billard–Diday": "It multiplies Q by a negative slope, so it falls, from 22 to 9.",
            "DSD": "It uses the mirror, and rises with the observed curve.",
        },
        answer="Billard–Diday",
        then="No other curve falls. **Verde–Irpino** has no mirror, so its curve bends the wrong way.",
    ),
    Step(
        "When DSD is the wrong model",
        """We predict New York's humidity from its temperature and dew point. Each bar is a model's error, for units
        that were left out of its fit. The **quantile intercept** is DSD with a γ that rises with t. **Fréchet** fits a
        line of its own at each t, and has 0.19 where DSD has 0.85.

        In which part does DSD lose the most?""",
        lambda: classed(ComparisonView(State(datasets.weather())), "only-bars"),
        choices={
            "The centre": "It loses some there, because α − β cannot be steeper than α + β. But look again.",
            "The width": "DSD must make humidity's width from the predictors' widths, with a line through 0.",
            "The lean": "It loses some there, because the lean must take the centre's slope. But look again.",
        },
        answer="The width",
    ),
    Step(
        "The bootstrap",
        """Draw the weather's units again, with replacement, and fit again, a thousand times. The intervals show how
        much the fit depends on which units we happened to have.

        α₁ and β₁ are temperature's weights. Why does α₁'s interval begin at exactly 0?""",
        lambda: classed(IntervalsPanel(State(datasets.weather())), "only-table"),
        choices={
            "Temperature has no effect": "It has a strong one, through β₁.",
            "Most of the fits rest on the bound": "92% of them do, as the last column says.",
        },
        answer="Most of the fits rest on the bound",
        then="So read the two slopes first. All of the interval for α₁ − β₁ is below 0: an inverse relation.",
    ),
]
