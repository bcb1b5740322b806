"""Lesson 4: a bound that binds, and the KKT conditions."""

from .... import datasets
from ....state import State
from ...building.layout import classed
from ...explorers.gradient import GradientPicture
from ..step import Goal, Step
from .shared import FITTED, setting, sliding, workbench


def hemoglobin_from_hematocrit() -> State:
    return State(datasets.hematocrit(), "hemoglobin")


STEPS = [
    Step(
        "Two slopes that clash",
        """If you have just taken the tour, you can skip this step.

        We predict hemoglobin from hematocrit. The widths' line suits its dots, at α + β = 0.24. The centres ask for a
        steeper line than that.

        Can they have it, while the widths' line stays where it is?""",
        lambda: classed(
            workbench(["centres", "widths", "equation"], hemoglobin_from_hematocrit(), alpha=[0.16], beta=[0.08]),
            "tilt-centres",
        ),
        choices={
            "Yes": "α − β can only be more than α + β if β is negative.",
            "No": "The line stops at 0.24, where β has reached its **bound** of 0.",
        },
        answer="No",
        task="Drag the centres' line up by its handle, as far as it goes.",
        done=Goal(lambda view: view.state.beta[0] == 0, setting(alpha=[0.24], beta=[0])),
    ),
    Step(
        "A bowl with a fence",
        """For hemoglobin from hematocrit, SE is a bowl over α and β, and these rings are its contours. The red side is
        forbidden. Finding the lowest allowed point is a **quadratic programme**.

        This bowl's bottom has β < 0. Where will the best fit be?""",
        lambda: workbench(["SE landscape", "fit"], hemoglobin_from_hematocrit(), alpha=[0.15], beta=[0.3]),
        choices={
            "At the bottom anyway": "That is the pink dot, on the forbidden side.",
            "On the edge, at β = 0": "The green ring is the smallest one that reaches the allowed side.",
            "Somewhere inside": "From any point inside you can go downhill, until the fence stops you.",
        },
        answer="On the edge, at β = 0",
        task="Press **Fit**. Then look closer, with **Zoom**.",
        done=FITTED,
        then="A bound that the best fit rests on is called **active**.",
    ),
    Step(
        "The gradient",
        """Cut the bowl through the best fit, along α. The slope of this curve is α's **gradient**: how fast SE rises as
        α rises.""",
        lambda: GradientPicture(hemoglobin_from_hematocrit().solve(), "α"),
        task="Drag α to the lowest point.",
        done=Goal(lambda picture: abs(picture.se.deriv()(picture.value)) < 1, sliding(0.284)),
        then="The orange line is level at α = 0.284. As in least squares, the gradient is 0 at the best fit.",
    ),
    Step(
        "The gradient at a bound",
        "Now cut the bowl along β. What will β's gradient be at the lowest allowed point?",
        lambda: GradientPicture(hemoglobin_from_hematocrit().solve(), "β"),
        choices={
            "Negative": "Then raising β would lower SE, and that is allowed.",
            "Zero": "The curve is level only at its bottom, which is on the red side.",
            "Positive": "It is 12.32. SE would go on falling, if only β could go below 0.",
        },
        answer="Positive",
        task="Drag β to the lowest allowed point.",
        done=Goal(lambda picture: picture.value == 0, sliding(0)),
        then="This gradient is the price of the bound, and is called its **multiplier**.",
    ),
    Step(
        "The KKT conditions",
        """You have seen both ways for a coefficient to be at its best. Its gradient is 0; or it is at 0 itself, with a
        positive gradient. These are the Karush–Kuhn–Tucker (**KKT**) conditions.

        Either way, value × gradient is 0. That is called complementary **slackness**.""",
        lambda: workbench(["se", "alpha", "beta", "fit", "KKT"], hemoglobin_from_hematocrit(), beta=[0.1]),
        task="See how low you can bring SE by hand. Then press **Fit**.",
        done=FITTED,
        then="In the best fit's table, α's gradient is 0, and β's value is 0. No allowed move can lower SE.",
    ),
]
