"""Lesson 3: two slopes, fitted by hand and then by machine."""

from ...building.layout import classed
from ..step import Goal, Step
from .shared import FITTED, setting, workbench

STEPS = [
    Step(
        "Ten units",
        """Each unit has a histogram of hemoglobin (X) and one of hematocrit (Y). We predict Y from X.

        The upper plot is the one you know from least squares. Each dot is a unit: Y's centre against X's. The orange
        line is a first guess.""",
        lambda: classed(workbench(["x", "y", "centres"], alpha=[3.2]), "no-edits"),
        task="Click the highest dot, to see that unit's histograms.",
        done=Goal(lambda view: view.state.unit == "10", setting(unit="10")),
        then="The line is close to this dot. Yet the orange histogram, which it predicts, is much too narrow.",
    ),
    Step(
        "One slope for two plots",
        """The widths get a plot too. A width is the mean of a histogram's upper half, minus that of its lower half.

        **SE** adds up the units' squared Mallows distances from the guess. Start without the mirror, at β = 0, where
        both lines have the slope α. We keep γ at its best for you.""",
        lambda: workbench(["centres", "widths", "se", "alpha"]),
        task="Drag α until SE is under 11.",
        done=Goal(lambda view: view.state.se < 11, setting(alpha=[3.3])),
        then="The centres fit well now, but most of the widths lie above their line. They need a steeper one.",
    ),
    Step(
        "What β does",
        """β is the weight of the mirror, which keeps the width and turns the centre over.

        What will a larger β do to the two lines?""",
        lambda: workbench(["centres", "widths", "beta"], alpha=[3.35]),
        choices={
            "Steepen both": "That is what α does.",
            "Flatten both": "The mirror adds to the width, in spite of its minus sign.",
            "Flatten the first, and steepen the second": "Their slopes are **α − β** and **α + β**.",
        },
        answer="Flatten the first, and steepen the second",
        task="Drag β to 1 or more.",
        done=Goal(lambda view: view.state.beta[0] >= 1, setting(beta=[1])),
    ),
    Step(
        "Fit with both",
        """With α and β, each plot can have a slope of its own. You can drag a line by its handle, and the sliders will
        follow. Begin with the widths.

        If you are stuck, press **Hint**.""",
        lambda: classed(workbench(["centres", "widths", "se", "alpha", "beta", "hint"], alpha=[3.35]), "tilt-both"),
        task="Bring SE under 8.5.",
        done=Goal(lambda view: view.state.se < 8.5, setting(alpha=[3.5], beta=[0.3])),
        then="The widths' line now has the larger slope. That takes some of the mirror: β is above 0.",
    ),
    Step(
        "Fit by machine",
        """The third plot has the leans, whose line must take the centres' slope.

        A solver can find the least SE. A width's or a lean's dot only summarises a curve, and the fit uses the whole
        curve.""",
        lambda: classed(workbench(["parts", "equation", "se", "fit"]), "before-omega"),
        task="Press **Fit**.",
        done=FITTED,
        then="""The best fit, in green, has α = 3.5598, β = 0.4129 and an SE of 8.004. These leans follow no line, but
        they are small, so they add little to its bar.""",
    ),
    Step(
        "A score to beat",
        """**Ω** (omega) is like R²: the share of Y's variation about its overall mean that a prediction accounts for.
        With **no predictor**, we would give every unit the average histogram.

        How much of the best fit's Ω is owed to hemoglobin?""",
        lambda: workbench(["quantiles", "se"], fitted=True),
        choices={
            "All 0.963": "Look at the last bar: some of it is earned with no predictor at all.",
            "0.637": "The average histogram earns 0.326, just by having a width. The rest is hemoglobin's.",
            "0.326": "That is the part that hemoglobin does not earn.",
        },
        answer="0.637",
        then="So Ω, unlike R², does not start from 0. **Always read it beside that baseline.**",
    ),
]
