"""Lesson 4: the KKT conditions, and what it means for a bound to be active."""

from .... import datasets
from ....state import State
from ...parts import classed
from ...workbench.workbench import Workbench
from ..step import Step
from .scenes import bench, is_fitted


def swapped() -> State:
    state = State(datasets.hematocrit(), "hemoglobin")
    state.auto_gamma = True
    return state


def fitted_landscape() -> Workbench:
    return bench(["SE landscape"], swapped(), fitted=True)


STEPS = [
    Step(
        "The gradient",
        """Now we swap the roles, and predict hemoglobin from hematocrit.

        A coefficient's **gradient** is how fast SE rises as that coefficient rises. If it is negative, raising the
        coefficient helps. In least squares, the best fit is where every gradient is 0.""",
        lambda: classed(bench(["quantiles", "se", "alpha", "KKT"], swapped()), "only-alpha"),
        task="Follow the table's advice on α, until SE is under 1.",
        done=lambda view: view.state.se < 1,
        then="α's gradient passes through 0 at α = 0.284. Go further, and it turns positive.",
    ),
    Step(
        "A bowl with a fence",
        """SE is a bowl over α and β, and these rings are its contours. The red side, where one of them is negative,
        is forbidden.

        This bowl's bottom has β < 0. Where will the best allowed point be?""",
        lambda: bench(["SE landscape"], swapped(), alpha=[0.15], beta=[0.3]),
        choices={
            "At the bottom anyway": "A negative β could make a prediction go down, so it is not allowed.",
            "On the edge, at β = 0": "From any point inside you can go downhill, until the fence stops you.",
            "Somewhere inside": "A bowl has only one level place, so inside there is always a way down.",
        },
        answer="On the edge, at β = 0",
        task="Drag the orange point until SE is under 1.",
        done=lambda view: view.state.se < 1,
    ),
    Step(
        "A quadratic programme",
        """Finding the lowest point of a bowl within such bounds is a **quadratic programme**. A solver does it
        exactly.""",
        lambda: bench(["SE landscape", "fit"], swapped(), alpha=[0.25], beta=[0.03]),
        task="Press **Fit**. Then look closer, with **Zoom**.",
        done=is_fitted,
        then="""The green dot is where the smallest ring touches the allowed side. A bound that the best fit rests on is
        called **active**.""",
    ),
    Step(
        "A short cut?",
        """The bowl's bottom, the pink dot, is at α = 0.274 and β = −0.031. Press **Zoom** to see it.

        Could we have done without the solver, by setting that β to 0 and keeping its α?""",
        fitted_landscape,
        choices={
            "Yes: it is the nearest allowed point": "It is the nearest, but not the lowest. The rings are no circles.",
            "No: the best α depends on β": "The rings are tilted. Along the edge β = 0, the best α is 0.284.",
        },
        answer="No: the best α depends on β",
    ),
    Step(
        "The gradient at a bound",
        "The best fit has β = 0. What is β's gradient there?",
        fitted_landscape,
        choices={
            "Negative": "Then raising β would lower SE, and that is allowed.",
            "Zero": "It is 0 only at the bowl's bottom, which is out of reach.",
            "Positive": "SE would fall only if β could go below 0.",
        },
        answer="Positive",
    ),
    Step(
        "The KKT conditions",
        """A point is the best fit exactly when no allowed move lowers SE. Each gradient must be 0, or else positive
        with its coefficient at 0. These are the Karush–Kuhn–Tucker (**KKT**) conditions.

        See how near you can get by hand.""",
        lambda: bench(["alpha", "beta", "fit", "KKT"], swapped(), beta=[0.1]),
        task="Press **Fit**, and then **Move sliders to it**.",
        done=lambda view: view.state.kkt.satisfied,
        then="For α and for β, value × gradient = 0. That is called **complementary slackness**.",
    ),
    Step(
        "The price of a bound",
        """At the best fit, a bounded coefficient's gradient is called its **multiplier**. β's is 12.32.

        By about how much would SE fall if β were allowed to be −0.001?""",
        lambda: bench(["KKT"], swapped(), fitted=True),
        choices={
            "Not at all": "That is so only of an inactive bound, whose multiplier is 0.",
            "0.012": "12.32 for each unit of β, times 0.001. A multiplier is the price of its bound.",
            "12.32": "That is the rate, for each whole unit of β. This move is only 0.001.",
        },
        answer="0.012",
    ),
    Step(
        "Four bounds",
        """This fit predicts humidity in New York from two predictors, each with its own α and β.

        You may let one coefficient go a little below 0. Which would lower SE the most?""",
        lambda: bench(["KKT"], State(datasets.weather()), fitted=True),
        choices={
            "α₁": "Its bound is active, with a multiplier of 176.1. But another is dearer.",
            "β₁": "It is at 0.8452, well clear of its bound, which costs nothing.",
            "α₂": "It is at 0.9823, well clear of its bound, which costs nothing.",
            "β₂": "Its bound is active, and has the largest multiplier, 246.3.",
        },
        answer="β₂",
        then="Two gradients are not 0, and yet no allowed move helps: the conditions are met.",
    ),
]
