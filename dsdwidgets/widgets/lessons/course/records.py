"""Lesson 6: from raw records to histograms, and a fit with two predictors."""

import numpy as np

from .... import datasets
from ....state import State
from ...explorers.records import RecordsPicture
from ..step import Goal, Step
from .shared import FITTED, sliding, workbench

# Made-up journeys on one route.
MINUTES = np.array(
    [
        *(24.6, 17.2, 31.4, 21.3, 44.8, 26.1, 19.4, 35.7, 23.2, 10.0, 28.3, 22.4, 52.6, 15.8, 25.3, 32.9, 20.6, 27.2),
        *(38.5, 18.3, 23.9, 60.0, 29.5, 13.1, 21.8, 41.2, 25.7, 16.5, 33.8, 22.8, 47.9, 26.7, 18.9, 30.6, 24.2, 14.6),
        *(37.1, 20.2, 28.9, 27.7),
    ]
)


def temperature_alone() -> State:
    return State(datasets.weather(), "humid", ["temp"])


STEPS = [
    Step(
        "Records fall into bins",
        """Histogram data usually begin as plain records. Group the rows into units, and each group's values become
        a histogram.

        Here a unit is a bus route. Each dot is one of 40 made-up journeys on it.""",
        lambda: RecordsPicture(MINUTES, "minutes"),
        task="Drag **pour** slowly to its end.",
        done=Goal(lambda picture: picture.poured == 1, sliding(1)),
        then="""Each record adds the same area to its bin. The fullest took 19 of the 40, so its weight is 0.475.

        In Python, **dsd.aggregate(records, "route", tails="mean")** makes a histogram for each route. Its bins have
        equal weights, and it places the outer edges so that a few long journeys do not distort the mean.""",
    ),
    Step(
        "Temperature alone",
        """Hourly weather in New York was binned too. Each dot is one airport in one month. We predict relative humidity
        from temperature.

        Which will be larger in the best fit, α or β?""",
        lambda: workbench(["centres", "equation", "fit"], temperature_alone(), alpha=[1], beta=[1]),
        choices={
            "α: a direct relation": "α = 1.09 and β = 0.97. Warmer months are a little more humid.",
            "β: an inverse relation": "Then α − β would be negative, and the green line would fall.",
        },
        answer="α: a direct relation",
        task="Press **Fit**.",
        done=FITTED,
    ),
    Step(
        "A second predictor",
        """Now we add the dew point, which measures the water in the air. Each predictor has its own α and β. The dots
        show humidity with the dew point's term taken off, and temperature's line now **falls**.

        Why has it turned over?""",
        lambda: workbench(["centres"], State(datasets.weather()), fitted=True),
        choices={
            "One of the two fits is wrong": "Both lines follow their dots. They answer different questions.",
            "The dew point is now held still": "With the same water in it, warmer air is less humid.",
        },
        answer="The dew point is now held still",
        then="As in any multiple regression, a slope holds the other predictors still. The menu shows the other line.",
    ),
]
