"""Lesson 6: from raw records to histograms, and a fit with two predictors."""

import ipywidgets as w
import numpy as np

from .... import datasets
from ....histograms.histogram import Histogram
from ....state import State
from ...charts.editor import HistogramEditor
from ...explorers.records import RecordsPicture
from ..step import Step
from .scenes import bench, is_fitted

# Made-up journeys on one route.
MINUTES = np.array(
    [
        *(24.6, 17.2, 31.4, 21.3, 44.8, 26.1, 19.4, 35.7, 23.2, 10.0, 28.3, 22.4, 52.6, 15.8, 25.3, 32.9, 20.6, 27.2),
        *(38.5, 18.3, 23.9, 60.0, 29.5, 13.1, 21.8, 41.2, 25.7, 16.5, 33.8, 22.8, 47.9, 26.7, 18.9, 30.6, 24.2, 14.6),
        *(37.1, 20.2, 28.9, 27.7),
    ]
)
KM = (MINUTES - 5) / 2.5 + np.resize([0.9, -0.6, 0.2, -1.1, 0.6], len(MINUTES))


def route() -> w.Widget:
    times, distances = Histogram.from_samples(MINUTES, 5), Histogram.from_samples(KM, 5)
    return w.VBox([HistogramEditor(times, "minutes"), HistogramEditor(distances, "km")])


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
        done=lambda picture: picture.poured == 1,
        then="Each record adds the same area, 0.025, to its bin. The fullest bin took 19, so its weight is 0.475.",
    ),
    Step(
        "Bins of equal weight",
        """These five bins have equal widths. We could move their edges until each holds 8 records instead.

        Which bin would then be the widest?""",
        lambda: RecordsPicture(MINUTES, "minutes", poured=1),
        choices={
            "The first": "Short journeys are fairly common, so 8 of them are soon found.",
            "The middle one": "Records are crowded there, so it is narrow and tall.",
            "The last": "Long journeys are rare, so it must reach far to gather 8 of them.",
        },
        answer="The last",
        task="Press **Equal weight**.",
        done=lambda picture: picture.method == "equiprobable",
        then="Such bins keep their detail where the data are. They are what dsd.aggregate makes by default.",
    ),
    Step(
        "What is lost",
        """Each journey had a distance as well as a time. So the route now has two histograms.

        What can they no longer tell us?""",
        route,
        choices={
            "The median time": "It is Q(0.5), which the histogram keeps, or very nearly.",
            "How much the distances vary": "That is the histogram's spread, which is what we keep it for.",
            "Which time went with which distance": "Each variable was binned by itself, so the pairs are gone.",
        },
        answer="Which time went with which distance",
        then="The model relates **distributions**, across units. It says nothing of single journeys.",
    ),
    Step(
        "Two predictors",
        """Hourly weather at New York's airports was binned in this way, by airport and month. We predict relative
        humidity from temperature and dew point, which measures the water in the air.

        At a given dew point, is warmer air more humid or less?""",
        lambda: bench(["quantiles", "equation", "alpha", "beta", "fit"], State(datasets.weather())),
        choices={
            "More, so α > β for temperature": "The same water is a smaller share of what warm air can hold.",
            "Less, so β > α for temperature": "Temperature has α₁ = 0 and β₁ = 0.8452: an inverse relation.",
        },
        answer="Less, so β > α for temperature",
        task="Press **Fit**, and read the green numbers.",
        done=is_fitted,
    ),
    Step(
        "One predictor dropped",
        """Now leave the dew point out, and predict humidity from temperature alone.

        Will the relation still be inverse?""",
        lambda: bench(["quantiles", "equation", "fit"], temperature_alone()),
        choices={
            "Yes": "It was inverse at a given dew point, and nothing holds that still now.",
            "No": "α = 1.09 is just above β = 0.97. Across the units, humidity rises with temperature (r = 0.40).",
        },
        answer="No",
        task="Press **Fit**.",
        done=is_fitted,
        then="""Warm months also have high dew points (r = 0.99). As in any multiple regression, a coefficient holds
        the other predictors still.""",
    ),
    Step(
        "Is that a good fit?",
        """Temperature alone gives Ω = 0.884.

        Does temperature alone predict humidity well?""",
        lambda: bench(["quantiles", "se", "fit"], temperature_alone(), fitted=True),
        choices={
            "Yes: it explains most of the variation": """Most of SST is the spread within each month, which any wide
            prediction earns. Look at the last row.""",
            "No: having no predictor does better": "The average histogram earns 0.919 by itself.",
        },
        answer="No: having no predictor does better",
        then="""DSD can lose to the baseline, because it must build Y's shape out of X's. With both predictors Ω is
        0.930, which only just wins.""",
    ),
    Step(
        "A closer look",
        """Here is the best fit with both predictors, for Newark in January.

        What is wrong with the green curve?""",
        lambda: bench(["quantiles"], State(datasets.weather()), fitted=True),
        choices={
            "It goes down": "It cannot, since no α or β is negative.",
            "It is not straight": "It need not be: it bends wherever a predictor's bins meet.",
            "It predicts impossible values": "It ends at 117% humidity. A linear model knows nothing of limits.",
        },
        answer="It predicts impossible values",
        then="fit.predict(bounds=(0, 100)) cuts the predictions off at the limits.",
    ),
]
