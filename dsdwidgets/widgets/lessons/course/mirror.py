"""Lesson 2: why a negative slope cannot be applied to a quantile function, and what takes its place."""

from ...explorers.arithmetic import ArithmeticExplorer
from ...explorers.mirror import MirrorPicture
from ...explorers.symmetry import SymmetryExplorer
from ..step import Goal, Step
from .shared import X, setting, sliding


def multiplying_explorer() -> ArithmeticExplorer:
    explorer = ArithmeticExplorer(X, operation="multiple", show=["quantiles", "result", "factor"])
    explorer.factor = 1
    return explorer


STEPS = [
    Step(
        "A negative slope",
        """A regression line multiplies X by a slope. For a histogram, we multiply its quantile function by a slope, λ.
        When more of X goes with less of Y, a line has a negative slope.

        Multiply Q(t) by −1. Is the result the quantile function of some histogram?""",
        multiplying_explorer,
        choices={
            "Yes": "Negative values would do no harm. The trouble is their order.",
            "No": "−Q(t) starts at −1 and falls to −8, so its minimum would lie above its maximum.",
        },
        answer="No",
        task="Drag λ down to −1 or less.",
        done=Goal(lambda explorer: explorer.factor <= -1, setting(factor=-1)),
        then="A quantile function **never goes down**. We need something in place of a negative slope.",
    ),
    Step(
        "The mirror",
        """Negate every **value** in X, and you do get a histogram: X's reflection about 0. It is called the
        **symmetric** histogram, or the mirror.

        From left to right, X's bins weigh 0.1, 0.6 and 0.3. What will the mirror's leftmost bin weigh?""",
        lambda: MirrorPicture(X, "negate"),
        choices={
            "0.1": "That bin is the nearest to 0, and so it stays. It ends up on the right.",
            "0.3": "The largest values have become the smallest, so the last bin comes first.",
        },
        answer="0.3",
        task="Drag **negate** to its end.",
        done=Goal(lambda picture: picture.negate == 1, sliding(1)),
        then="In the lower chart that pink bin still comes last, which is why the curve falls.",
    ),
    Step(
        "A second reflection",
        """The histogram is right, but the curve lists its bins in the old order. The pink bin now holds the
        smallest values, so it should come first, at t = 0.""",
        lambda: MirrorPicture(X, "reverse"),
        task="Drag **reverse** to its end, to reflect the curve about t = 0.5.",
        done=Goal(lambda picture: picture.reverse == 1, sliding(1)),
        then="It rises again. The mirror's quantile function is Q negated and read backwards: **−Q(1 − t)**.",
    ),
    Step(
        "What the mirror keeps",
        "Here are X, in blue, and its mirror, in pink. Which of the three parts is the same in both?",
        lambda: SymmetryExplorer(X, show=["mirror"]),
        choices={
            "The centre": "The mirror lies on the other side of 0, so its centre has the opposite sign.",
            "The width": "X runs from 1 to 8, and its mirror from −8 to −1.",
            "The lean": "Left and right have changed places, so the lean has the opposite sign.",
        },
        answer="The width",
        then="The mirror **keeps the width**, and **turns the centre and the lean over**.",
    ),
    Step(
        "The DSD model",
        """**DSD**, for Distribution and Symmetric Distribution, predicts with α parts of X, β parts of its mirror,
        and a constant. It allows no negative α or β, which is enough to keep Ŷ from falling.

        **Ŷ(t) = γ + α Q(t) − β Q(1 − t)**

        Ŷ is the orange curve. What will adding some of the mirror do to it?""",
        lambda: SymmetryExplorer(X, beta=0, show=["terms", "prediction", "beta"]),
        choices={
            "Lower it, and make it narrower": "Despite the minus sign, the pink curve rises, so Ŷ gets steeper.",
            "Lower it, and make it wider": "The mirror takes away from the centre, and adds to the width.",
        },
        answer="Lower it, and make it wider",
        task="Drag β to 1 or more.",
        done=Goal(lambda explorer: explorer.beta >= 1, setting(beta=1)),
        then="So Ŷ has **α + β** times X's width, but only **α − β** times its centre and its lean.",
    ),
]
