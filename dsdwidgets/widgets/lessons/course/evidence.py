"""Lesson 7: whether a fit means anything, which model to trust, and how far the coefficients could move."""

from .... import datasets
from ....inference.trials import SHUFFLES
from ....state import State
from ...judging.chance import ChancePanel
from ...judging.comparison import ComparisonView
from ...judging.intervals import IntervalsPanel
from ...judging.simulation import SimulationView
from ...parts import classed
from ..step import Step
from .scenes import bench


class Shuffling(ChancePanel):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        classed(self, "shuffling")

    @property
    def shuffles(self) -> int:
        return self._count


def unrelated() -> Shuffling:
    return Shuffling(State(datasets.unrelated()))


def has_run_on_the_bound(view: SimulationView) -> bool:
    return view.results is not None and view.results["true_beta"][0][0] == 0


STEPS = [
    Step(
        "A high Ω",
        """Here are 20 units with an x and a y. The best fit follows y closely, and its Ω is 0.949.

        Does that show that y is related to x?""",
        lambda: bench(["unit", "quantiles", "se", "fit"], State(datasets.unrelated()), fitted=True),
        choices={
            "Yes: Ω is close to 1": "Wide histograms give a high Ω to any prediction that is about as wide.",
            "No": "The baseline, which never looks at x, earns 0.957.",
        },
        answer="No",
        then="But the baseline gives no p-value. For that, we ask what chance could do.",
    ),
    Step(
        "Shuffle the pairs",
        """So we test the data, and not Ω. Set y's centres against x's, then the widths, then the leans. Each line
        gets a **score**: its slope ÷ its standard error. The largest score counts.

        Now deal the units' y out again at random, which destroys any relation. What will shuffled pairs score?""",
        unrelated,
        choices={
            "Exactly 0": "By chance, some line always slopes a little.",
            "As much as the real pairs": "These real pairs are nothing special: the first five shuffles all beat them.",
        },
        answer="As much as the real pairs",
        task="Press **Shuffle** five times.",
        done=lambda panel: panel.shuffles >= 5,
    ),
    Step(
        "A p-value",
        """The **p-value** is the share of pairings, the real one among them, that score at least as high as the
        real one. If it is small, chance is a poor explanation.

        So, could chance do as well as the real pairs?""",
        unrelated,
        task="Press **Shuffle 999 times**.",
        done=lambda panel: panel.shuffles == SHUFFLES,
        then="""825 shuffles scored as high, so p = 0.826: no evidence of a relation. And there is none: x and y were
        generated independently.""",
    ),
    Step(
        "Back to hematocrit",
        """The hematocrit fit had Ω = 0.963, hardly more than the 0.949 of those unrelated data.

        Could chance do as well here? How many shuffles will score as high as the real pairs?""",
        lambda: Shuffling(State()),
        choices={
            "Most, again": "The two Ω are alike, but their baselines are not: this one is 0.326.",
            "Few or none": "None does, so p = 0.001. Both the centres and the widths follow hemoglobin's.",
        },
        answer="Few or none",
        task="Press **Shuffle 999 times**.",
        done=lambda panel: panel.shuffles == SHUFFLES,
    ),
    Step(
        "Rival models",
        """DSD is one of several ways to regress histograms.

        **Classical** fits a line to the units' means, and predicts one number.

        **Billard–Diday** applies that line to every bin's edges.

        **Verde–Irpino** uses it for the mean, with a second slope, never negative, for the spread.

        **Quantile intercept** is DSD, with γ a rising function of t.

        **Fréchet** fits a regression of its own at each t, on the predictors' means and standard deviations.

        At a given dew point, humidity falls as temperature rises. Which model will that get into trouble?""",
        choices={
            "Billard–Diday": "It multiplies temperature's quantile function by a negative slope, −1.86.",
            "Verde–Irpino": "Its negative slope applies only to the mean, where it does no harm.",
            "Quantile intercept": "Like DSD, it has the mirror for an inverse relation.",
        },
        answer="Billard–Diday",
    ),
    Step(
        "A curve that falls",
        """Here are all six predictions of humidity. Where Billard–Diday's falls, it is no quantile function, and
        the legend says so. That happens for 35 of the 36 units.""",
        lambda: classed(ComparisonView(State(datasets.weather())), "only-chart"),
        task="Use the **Unit** menu to find the one for which it does not. It is a January.",
        done=lambda view: view.state.unit == "JFK Jan",
        then="There the dew point's rise happens to outweigh temperature's fall at every t. Nothing guarantees that.",
    ),
    Step(
        "A fair comparison",
        """**RMSE_M** is the typical Mallows error on the fitted units. **Leave-one-out** predicts each unit from a
        fit to all the others. These are lesson 5's skewed data.

        The quantile intercept includes DSD, so its RMSE_M can never be the larger. Will it predict better too?""",
        lambda: classed(ComparisonView(State(datasets.skewed())), "only-table"),
        choices={
            "Yes, always": "More freedom always helps on the fitted units, but it can be spent on their noise.",
            "Not always": "Its leave-one-out error is 1.815, against DSD's 1.800. These data were made by a DSD model.",
        },
        answer="Not always",
    ),
    Step(
        "When DSD is the wrong model",
        """Back to the weather. Each bar is a model's error on units that were left out, where using no predictor
        is 1. DSD has 0.85, and Fréchet 0.19.

        In which part does DSD lose the most?""",
        lambda: classed(ComparisonView(State(datasets.weather())), "only-bars"),
        choices={
            "The centre": "It loses some there, because α − β cannot be steeper than α + β. But look again.",
            "The width": "DSD must make humidity's width from the predictors' widths, with no intercept.",
            "The lean": "It loses some there, because the lean must take the centre's slope. But look again.",
        },
        answer="The width",
    ),
    Step(
        "The bootstrap",
        """Draw 36 units from the weather's 36, with replacement, and fit again, a thousand times. The spread of the
        results shows how much the fit depends on which units we happened to have.

        Why does α₁'s interval begin at exactly 0?""",
        lambda: classed(IntervalsPanel(State(datasets.weather())), "only-table"),
        choices={
            "Temperature has no effect": "It has a strong one, through β₁.",
            "Most of the fits rest on the bound": "92% of them do. Report that share, and not an ordinary interval.",
            "It was rounded": "It is exactly 0. Look at the last column.",
        },
        answer="Most of the fits rest on the bound",
        then="So read the two slopes first. α₁ − β₁ is clearly below 0: humidity falls as temperature rises.",
    ),
    Step(
        "More units",
        """With real data we never know the true coefficients, but in a simulation we do. Each box will show a
        thousand estimates, from tables of m units.

        From m = 30 to m = 250 is about 8 times the data. How much shorter will the boxes get?""",
        lambda: classed(SimulationView(), "only-boxes"),
        choices={
            "Not at all": "Each unit is as noisy as before, but more of the noise cancels.",
            "About 3 times": "The error falls with the root of m, as an ordinary mean's does.",
            "About 8 times": "That is how the variance falls. A box's length goes with its root.",
        },
        answer="About 3 times",
        task="Press **Run**.",
        done=lambda view: view.results is not None,
    ),
    Step(
        "A truth on the bound",
        "Suppose that the true β is 0. Will its estimates be right on average?",
        lambda: classed(SimulationView(), "only-boxes"),
        choices={
            "Yes": "Least squares without bounds would be. But the estimates below 0 are moved up to it.",
            "No, too high": "They can err upwards, but never downwards. Their mean is 0.22 at m = 10.",
            "No, too low": "An estimate can never be negative.",
        },
        answer="No, too high",
        task="Choose the **Truth** with β 0, and press **Run**.",
        done=has_run_on_the_bound,
        then="The bias shrinks as m grows: it is 0.03 at m = 250.",
    ),
]
