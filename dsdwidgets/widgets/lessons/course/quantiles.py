"""Lesson 1: from a histogram to its quantile function, and the distance between two."""

from ....histograms.arithmetic import mallows
from ....histograms.histogram import Histogram
from ...explorers.area import AreaPicture
from ...explorers.arithmetic import ArithmeticExplorer
from ..step import Step
from .scenes import X

MOVED = Histogram(X.edges + 2, X.weights)
NARROW, WIDE = Histogram([-1, 1]), Histogram([-4, 4])

STEPS = [
    Step(
        "Area is weight",
        """Suppose a case is a whole clinic, and the variable is its patients' waiting time. One mean would throw
        away the spread, so we keep the whole **histogram**. Such data are called **symbolic**, and a case is a
        **unit**.

        Each bin has a **weight**, its share of the patients, spread evenly across it. The weight is the bar's area.""",
        lambda: AreaPicture(X, value=1),
        task="Drag the slider to 3, the end of the first bin.",
        done=lambda picture: abs(picture.value - 3) < 0.05,
        then="""That bar is 2 wide and 0.05 tall, so its weight is 0.1. The lower chart lays the same area along its
        bottom, and calls it **t**.""",
    ),
    Step(
        "Area becomes t",
        """The **quantile function** Q(t) answers one question: below which value does a share t of the weight lie?
        So far, Q(0.1) = 3.

        The middle bin runs from 3 to 5, and has a weight of 0.6. What is Q(0.4)?""",
        lambda: AreaPicture(X, value=3),
        choices={
            "3.8": "That is 0.4 of the way from 1 to 8. But t counts area, and not distance.",
            "4": "It takes 0.3 more, which is half of the middle bar.",
            "4.3": "That takes 0.4 from the middle bar, and forgets the 0.1 to its left.",
        },
        answer="4",
        task="Drag on until the area is 0.40.",
        done=lambda picture: abs(picture.value - 4) < 0.05,
        then="Q(0) is the minimum, Q(0.5) the median and Q(1) the maximum.",
    ),
    Step(
        "The slope of Q",
        """Across each bin, Q is a straight line.

        The last bar is lower than the middle one. Will Q be steeper across it, or flatter?""",
        lambda: AreaPicture(X, value=5),
        choices={
            "Steeper": "A low bar has little weight in a long stretch of values, so Q climbs far while t gains little.",
            "Flatter": "That would be so if weight ran up the chart. Here it runs along the bottom.",
        },
        answer="Steeper",
        task="Drag to the end, at 8.",
        done=lambda picture: picture.value > 7.85,
        then="Where a bar is tall, Q is flat.",
    ),
    Step(
        "An empty bin",
        """This histogram can be edited: a ● sets a bar's height, and a ◆ moves an edge.

        What will Q do if the middle bin has no weight at all?""",
        lambda: AreaPicture(X),
        choices={
            "Go flat": "Flat means much weight at one value: the very opposite.",
            "Jump": "No weight lies between the bin's two edges, so both belong to the same t.",
            "Go down": "It never can: a greater share of the weight cannot lie below a smaller value.",
        },
        answer="Jump",
        task="Drag the ● on the middle bar right down.",
        done=lambda picture: picture.histogram.weights.min() < 0.01,
    ),
    Step(
        "The gap between two",
        """To compare two histograms, compare their quantile functions, level by level. The area of the gap between
        them is the **Wasserstein distance**.

        Here Y is X moved 2 to the right. What is that area?""",
        lambda: ArithmeticExplorer(X, MOVED, show=["quantiles"]),
        choices={
            "0": "They have the same shape, but the distance sees position too.",
            "2": "The gap is 2 tall at every t, and t runs from 0 to 1.",
            "14": "That is the gap times X's range of 7. But it is t that runs along the bottom, from 0 to 1.",
        },
        answer="2",
    ),
    Step(
        "The Mallows distance",
        """Square the gap first, take its area, and then the root, and you have the **Mallows distance**. For a gap
        of 2 at every t, it too is 2.

        Its square plays the part that the squared residual plays in least squares.""",
        lambda: ArithmeticExplorer(X, MOVED, show=["y", "quantiles", "account"]),
        task="Drag Y's four ◆, starting from the left, until the Mallows distance is under 0.5.",
        done=lambda explorer: mallows(explorer.first, explorer.second) < 0.5,
        then="It is 0 only when the two distributions are the same. A regression will make it as small as it can.",
    ),
    Step(
        "Equal means",
        """X is even from −1 to 1, and Y from −4 to 4, so their means are equal. The right-hand chart is their gap,
        squared.

        What is their Mallows distance?""",
        lambda: ArithmeticExplorer(NARROW, WIDE, show=["quantiles", "result"]),
        choices={
            "0": "The gaps on the two sides would cancel, but they are squared first.",
            "1.5": "That is the area of the gap itself: the Wasserstein distance.",
            "1.73": "The area under the squared gap is 3, and its root is 1.73.",
            "3": "That is the area under the squared gap. Now take its root.",
        },
        answer="1.73",
        then="The distance sees spread and shape, as well as position.",
    ),
]
