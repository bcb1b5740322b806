"""Lesson 5: the lean takes the centre's slope, whether or not the data agree."""

from .... import datasets
from ....histograms.histogram import Histogram
from ....histograms.table import Table
from ....state import State
from ...explorers.symmetry import SymmetryExplorer
from ..step import Goal, Step
from .shared import FITTED, setting, workbench


def rising_centres() -> Table:
    """The skewed data, with each y shifted so that its centre rises with x's. The leans still fall."""
    table = datasets.skewed()
    shifted = [y and Histogram(y.edges + 32 - 2 * y.mean, y.weights) for y in table["y"]]
    return Table({"y": shifted, "x": table["x"]}, table.units)


STEPS = [
    Step(
        "X against its mirror",
        """X has a long right tail. Its lean, mean − median, is 0.29, and its mirror leans the other way. The prediction
        Ŷ mixes α parts of X with β parts of the mirror. Here α = 1.

        What will Ŷ's lean be when β = 2?""",
        lambda: SymmetryExplorer(beta=0, show=["mirror", "prediction", "beta", "figures"]),
        choices={
            "0.87": "That uses α + β, which sets the width.",
            "0": "The two tails balance only on the way, where β = α.",
            "−0.29": "The mirror wins, so Ŷ takes its long left tail.",
        },
        answer="−0.29",
        task="Drag β slowly to 2, and watch Ŷ's lean.",
        done=Goal(lambda explorer: explorer.beta == 2, setting(beta=2)),
        then="Ŷ's lean is **α − β** times X's. That is the slope of the centres too.",
    ),
    Step(
        "Reading a fit",
        """Each dot is a unit of a made-up table. As x's centre rises, y's falls. And the further x leans to the right,
        the further y leans to the left.

        Which will be larger in the best fit?""",
        lambda: workbench(["centres", "leans", "equation", "fit"], State(datasets.skewed()), alpha=[1], beta=[1]),
        choices={
            "α": "Then α − β would be positive, and both lines would rise.",
            "β": "α = 0.47 and β = 2.05, so both green lines fall.",
        },
        answer="β",
        task="Press **Fit**.",
        done=FITTED,
        then="One slope suits both plots, as the model assumes.",
    ),
    Step(
        "Two facts at once",
        """The leans are as before, but now y's centre **rises** with x's.

        Can one choice of α and β follow the dots in both plots?""",
        lambda: workbench(["centres", "leans", "alpha", "beta", "fit"], State(rising_centres()), alpha=[1], beta=[1]),
        choices={
            "Yes": "Rising centres need α > β, and falling leans need α < β.",
            "No": "The two lines have one slope. The best fit follows the centres, and misses every lean.",
        },
        answer="No",
        task="Try the sliders. Then press **Fit**.",
        done=FITTED,
        then="So **look at the leans** after a fit. Dots far from their line count against the model.",
    ),
]
