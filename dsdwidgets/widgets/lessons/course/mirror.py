"""Lesson 2: why a negative slope cannot be applied to a quantile function, and what takes its place."""

from ....histograms.histogram import Histogram
from ...explorers.arithmetic import ArithmeticExplorer
from ...explorers.mirror import MirrorPicture
from ...explorers.symmetry import SymmetryExplorer
from ..step import Step
from .scenes import X


def multiple() -> ArithmeticExplorer:
    explorer = ArithmeticExplorer(X, operation="multiple", show=["quantiles", "result", "factor"])
    explorer.factor = 1
    return explorer


STEPS = [
    Step(
        "A slope",
        """A regression line multiplies X by a slope. To do that to a histogram, we multiply its quantile function,
        level by level. Here the slope is λ (lambda).

        What will λ = 2 do to the histogram?""",
        multiple,
        choices={
            "Twice as tall": "The area must stay 1, so a bar can only grow taller by growing narrower.",
            "Twice as wide, and half as tall": "Every edge doubles, while each bin keeps its weight.",
            "Only move it": "Adding a constant moves it. Multiplying pulls its ends apart too.",
        },
        answer="Twice as wide, and half as tall",
        task="Drag λ to 2 or more.",
        done=lambda explorer: explorer.factor >= 2,
    ),
    Step(
        "A negative slope",
        """Many relations are inverse: more of X goes with less of Y. A line handles that with a negative slope.

        Multiply Q(t) by −1. Is the result the quantile function of some histogram?""",
        multiple,
        choices={
            "Yes": "Negative values would do no harm. The trouble is their order.",
            "No": "−Q(t) starts at −1 and falls to −8, so its minimum would lie above its maximum.",
        },
        answer="No",
        task="Drag λ down to −1 or less.",
        done=lambda explorer: explorer.factor <= -1,
        then="A quantile function **never goes down**. We need something in place of a negative slope.",
    ),
    Step(
        "The mirror",
        """Negate every **value** in X, and you do get a histogram: X's reflection about 0. It is called the
        **symmetric** histogram, or the mirror.

        From left to right, X's bins weigh 0.1, 0.6 and 0.3. What will the mirror's leftmost bin weigh?""",
        lambda: MirrorPicture(X, ["negate"]),
        choices={
            "0.1": "That bin is the nearest to 0, and so it stays. It ends up on the right.",
            "0.3": "The largest values have become the smallest, so the last bin comes first.",
        },
        answer="0.3",
        task="Drag **negate** to its end.",
        done=lambda picture: picture.negate == 1,
        then="In the lower chart that pink bin still comes last, which is why the curve falls.",
    ),
    Step(
        "A second reflection",
        """The histogram is right, but the curve lists its bins in the old order. The pink bin now holds the
        smallest values, so it should come first, at t = 0.""",
        lambda: MirrorPicture(X, ["reverse"], negate=1),
        task="Drag **reverse** to its end, to reflect the curve about t = 0.5.",
        done=lambda picture: picture.reverse == 1,
        then="It rises again. The mirror's quantile function is Q negated and read backwards: **−Q(1 − t)**.",
    ),
    Step(
        "Reading the mirror",
        """For X, Q(0.1) = 3 and Q(0.9) = 7.

        Below which value does 0.1 of the mirror's weight lie?""",
        lambda: MirrorPicture(X, ["negate", "reverse"]),
        choices={
            "−3": "That is −Q(0.1): negated, but not read backwards. In the mirror, 0.1 lies above it.",
            "7": "That is Q(0.9): read backwards, but not negated.",
            "−7": "0.1 of X lies above 7, so 0.1 of the mirror lies below −7.",
        },
        answer="−7",
    ),
    Step(
        "X plus its mirror",
        """Histograms are added as they are multiplied, level by level. Here Y is X's mirror.

        For numbers, x + (−x) = 0. What is X plus its mirror?""",
        lambda: ArithmeticExplorer(X, X.symmetric(), "common weights", show=["quantiles", "result", "operations"]),
        choices={
            "The single value 0": "That would need −Q(t). Both of these curves rise, so their sum rises faster.",
            "A wide histogram about 0": "It runs from −7 to 7. The means cancel, while the spreads add.",
            "Two humps": "That would be pooling their values, which is not adding them.",
        },
        answer="A wide histogram about 0",
        task="Press **Sum**.",
        done=lambda explorer: explorer.operation == "sum",
    ),
    Step(
        "Its own mirror",
        """Reshape X as you like, and watch its mirror.

        Which histograms are the same as their own mirror?""",
        lambda: SymmetryExplorer(Histogram([-1, 3]), show=["x", "mirror"]),
        choices={
            "All symmetric ones": "Their mirror has the same shape, but lies on the other side of 0.",
            "Those symmetric about 0": "The shape must be symmetric, and its centre must be at 0.",
            "Only the single value 0": "That is so for numbers. Try a histogram that is even from −1 to 1.",
        },
        answer="Those symmetric about 0",
    ),
    Step(
        "The DSD model",
        """**DSD**, for Distribution and Symmetric Distribution, predicts with α parts of X, β parts of its mirror,
        and a constant. Neither α nor β may be negative.

        **Ŷ(t) = γ + α Q(t) − β Q(1 − t)**

        Try the sliders. Why can Ŷ(t) never go down?""",
        lambda: SymmetryExplorer(X, show=["terms", "prediction", "alpha", "beta"]),
        choices={
            "α is always larger than β": "It need not be. Drag β past α: Ŷ still rises.",
            "Neither term ever goes down": "Q(t) and −Q(1 − t) both rise. So do their positive multiples and sums.",
            "γ makes up for it": "γ adds the same at every t, so it cannot change a slope.",
        },
        answer="Neither term ever goes down",
        then="Yet the mirror moves down as X moves up. So a large β gives an inverse relation, with no negative slope.",
    ),
]
