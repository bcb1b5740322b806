"""Lesson 1: a histogram as a quantile function, and the three parts of the distance between two."""

from ....histograms.histogram import Histogram
from ...building.layout import classed
from ...explorers.area import AreaPicture
from ...explorers.arithmetic import ArithmeticExplorer
from ..step import Goal, Step
from .shared import X, setting, sliding


def distance_parts(first: Histogram, second: Histogram, charts: list[str]) -> ArithmeticExplorer:
    return classed(ArithmeticExplorer(first, second, show=[*charts, "account"]), "only-mallows")


STEPS = [
    Step(
        "Area is weight",
        """Suppose a case is a whole clinic, and the variable is its patients' waiting time. One mean would throw
        away the spread, so we keep the whole **histogram**. Such data are called **symbolic**, and a case is a
        **unit**.

        Each bin has a **weight**, its share of the patients, spread evenly across it. The weight is the bar's area.""",
        lambda: AreaPicture(X, value=1),
        task="Drag the slider to 3, the end of the first bin.",
        done=Goal(lambda picture: abs(picture.value - 3) < 0.05, sliding(3)),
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
        done=Goal(lambda picture: abs(picture.value - 4) < 0.05, sliding(4)),
        then="In the same way, Q(0) is the minimum, Q(0.5) the median and Q(1) the maximum.",
    ),
    Step(
        "The Mallows distance",
        """To compare two histograms, take the gap between their quantile functions, and square it. The root of the area
        under that is the **Mallows distance**. Its square plays the part of a squared residual.

        Here Y is X moved 2 to the right. What is their distance?""",
        lambda: ArithmeticExplorer(X, Histogram(X.edges + 2, X.weights), show=["quantiles", "result"]),
        choices={
            "0": "They have the same shape, but the distance sees position too.",
            "2": "The gap is 2 at every t, so the squared gap has an area of 4.",
            "4": "That is the area under the squared gap. Now take its root.",
        },
        answer="2",
    ),
    Step(
        "Centre and width",
        """A histogram's **centre** is its mean. X's is 3, and Y's is 5. Its **width** is the mean of its upper half,
        minus the mean of its lower half. X's is 1, and Y's is 5. The bar shows the parts of their squared distance.

        Will the distance be 0 once their centres agree?""",
        lambda: distance_parts(Histogram([2, 4]), Histogram([0, 10]), ["y", "quantiles"]),
        choices={
            "Yes": "That is so for single numbers. But these two curves only cross.",
            "No": "Y is still wider than X, so its quantile function is steeper.",
        },
        answer="No",
        task="Drag Y's right-hand ◆ to 6.",
        done=Goal(
            lambda explorer: abs(explorer.second.mean - 3) < 0.15 and explorer.second.edges[0] < 1,
            setting(second=Histogram([0, 6])),
        ),
        then="What is left comes from their widths.",
    ),
    Step(
        "The lean",
        """These two have the same width, and the same centre, 3. They differ only in their **lean**: the mean minus the
        median. Each median is where two bars meet: X's is 2, and Y's is 4. So X's lean is 1.

        What is Y's lean?""",
        lambda: classed(distance_parts(Histogram([0, 2, 8]), Histogram([-2, 4, 6]), ["x", "y"]), "no-edits"),
        choices={
            "−1": "Its long tail is on the left, and pulls its mean below its median.",
            "0": "That is the lean of a symmetric histogram.",
            "1": "That is X's, whose long tail is on the right.",
        },
        answer="−1",
        then="Every squared distance splits into **centre, width and lean**. The model will predict all three.",
    ),
]
