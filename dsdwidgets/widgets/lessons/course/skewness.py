"""Lesson 5: which way a prediction leans, from α and β alone."""

from .... import datasets
from ....histograms.presets import PRESETS
from ....state import State
from ...explorers.symmetry import SymmetryExplorer
from ..step import Step
from .scenes import bench, is_fitted


def contest(control: str, beta: float) -> SymmetryExplorer:
    return SymmetryExplorer(beta=beta, show=["mirror", "prediction", control, "figures"])


def is_doubled(explorer: SymmetryExplorer) -> bool:
    return abs(explorer.alpha - 1.6) < 0.11 and abs(explorer.beta - 0.4) < 0.06


STEPS = [
    Step(
        "X against its mirror",
        """X has a long right tail: it is **skewed to the right**, and its mirror to the left. The prediction Ŷ mixes
        α parts of X with β parts of the mirror. Here α = 1.

        Which way will Ŷ lean when β = 1 too?""",
        lambda: contest("beta", 0),
        choices={
            "To the right": "That needs more of X than of its mirror.",
            "Neither way": "Each end gets one long tail and one short one, so Ŷ is exactly symmetric, whatever X is.",
            "To the left": "That needs more of the mirror than of X.",
        },
        answer="Neither way",
        task="Drag β to 1.",
        done=lambda explorer: explorer.beta == explorer.alpha,
    ),
    Step(
        "More of the mirror",
        "α is still 1. Which way will Ŷ lean when β is twice that?",
        lambda: contest("beta", 1),
        choices={
            "To the right, like X": "X is skewed to the right, but now it is the lesser part.",
            "Neither way": "The two tails balance only when α = β.",
            "To the left": "The mirror wins, so Ŷ takes its long left tail.",
        },
        answer="To the left",
        task="Drag β to 2.",
        done=lambda explorer: explorer.beta >= 2,
        then="X's skewness is 1.29, and Ŷ's is −0.47. With β > α, the skew is flipped.",
    ),
    Step(
        "The constant",
        "Can γ change the way that Ŷ leans?",
        lambda: contest("gamma", 2),
        choices={
            "Yes": "It can carry Ŷ across 0, but skew is measured about Ŷ's own mean.",
            "No": "γ moves every value alike. The mean and the median move, and the skewness stays.",
        },
        answer="No",
        task="Drag γ to 5 or more, and watch the table.",
        done=lambda explorer: explorer.gamma >= 5,
    ),
    Step(
        "A map of the skew",
        """The map colours each pair of α and β by the skewness that it gives. The point is at α = 0.8, β = 0.2.

        What will doubling both do to Ŷ's skewness?""",
        lambda: SymmetryExplorer(alpha=0.8, beta=0.2, show=["prediction", "map", "alpha", "beta", "figures"]),
        choices={
            "Double it": "The width doubles, and so does mean − median. But skewness has no units.",
            "Leave it as it is": "Ŷ is only stretched, so its skewness stays at 0.82.",
        },
        answer="Leave it as it is",
        task="Set α to 1.6, and β to 0.4.",
        done=is_doubled,
        then="Only the ratio of β to α matters, which is why the map is a fan.",
    ),
    Step(
        "An exact rule",
        """Ŷ's mean is γ + (α − β) × X's mean. The same goes for the median, because t = 0.5 is its own mirror.

        X's mean − median is 0.29. What would Ŷ's be, with α = 1 and β = 3?""",
        lambda: SymmetryExplorer(show=["mirror"]),
        choices={
            "1.17": "That uses α + β, which sets the width.",
            "0.58": "That is the right size. But α − β is negative.",
            "−0.58": "γ cancels, which leaves (α − β) × 0.29, with α − β = −2.",
        },
        answer="−0.58",
    ),
    Step(
        "A symmetric X",
        "Here α = 1 and β = 2. If X is symmetric, which way will Ŷ lean?",
        lambda: SymmetryExplorer(beta=2, show=["mirror", "prediction", "presets", "figures"]),
        choices={
            "Still to the left": "β > α flips X's skew, but now there is none to flip.",
            "Neither way": "The mirror then has X's own shape, and so has any mix of the two.",
        },
        answer="Neither way",
        task="Press **normal** or **uniform**.",
        done=lambda explorer: explorer.histogram in (PRESETS["normal"], PRESETS["uniform"]),
        then="A single interval is symmetric too. So from intervals, DSD can never predict a skew.",
    ),
    Step(
        "Reading a fit",
        """In this generated table, each x is skewed to the right, and each y to the left.

        Which will be larger in the best fit?""",
        lambda: bench(["x", "y", "equation", "fit"], State(datasets.skewed())),
        choices={
            "α": "That would keep x's skew, and y leans the other way.",
            "β": "Only the mirror can supply y's long left tail. The fit has α = 0.47 and β = 2.05.",
        },
        answer="β",
        task="Press **Fit**.",
        done=is_fitted,
    ),
    Step(
        "Two facts at once",
        """Suppose again that X is skewed to the right, and Y to the left. But now Y's mean **rises** with X's.

        Can DSD, with this one predictor, capture both facts?""",
        lambda: SymmetryExplorer(show=["mirror", "prediction", "alpha", "beta", "sentence"]),
        choices={
            "Yes, with α > β": "The mean then rises, but Ŷ leans to the right.",
            "Yes, with α < β": "Ŷ then leans to the left, but its mean falls as X's rises.",
            "No": "The rising mean needs α > β, and the flipped skew needs α < β.",
        },
        answer="No",
        then="The fit must compromise. Lesson 7 meets a model that need not: the quantile intercept.",
    ),
]
