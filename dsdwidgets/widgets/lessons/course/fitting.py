"""Lesson 3: fit by hand, then by machine."""

from .... import datasets
from ...explorers.baseline import BaselinePicture
from ...workbench.workbench import Workbench
from ..step import Step
from .scenes import bench, is_fitted

MIDDLING = "4"  # the unit whose mean hemoglobin is the overall mean, so that its curve tilts without moving


def tail_is_long(view: Workbench) -> bool:
    hematocrit = view.state.table[view.state.unit, "hematocrit"]
    return hematocrit is not None and hematocrit.edges[-1] > 42


STEPS = [
    Step(
        "Ten units",
        """Each unit has a histogram of hemoglobin (X) and one of hematocrit (Y). We predict Y from X. Blue is the
        observed Y, and orange is a first guess.

        A unit's error is its squared Mallows distance from its prediction. **SE** is the total over all ten, like the
        residual sum of squares.""",
        lambda: bench(["quantiles", "units"]),
        task="Click the small chart of the unit with the largest share of SE.",
        done=lambda view: view.state.unit == "9",
        then="Unit 9 has the widest gap, and so 23% of the SE. One equation has to serve all ten.",
    ),
    Step(
        "A score to beat",
        """How well can we do without hemoglobin? Every unit must then get the same prediction. The overall mean, a
        single number, has an SE of 217.0, which is called **SST**.

        Can any one prediction for all do better?""",
        lambda: BaselinePicture(datasets.hematocrit()["hematocrit"], "hematocrit"),
        choices={
            "No: the mean is best": "For single numbers it is. But every unit has a spread, and one number has none.",
            "Yes": "The average histogram has the usual spread as well as the usual position. Its SE is 146.3.",
        },
        answer="Yes",
        task="Drag **spread** until SE is as low as it goes.",
        done=lambda picture: picture.se < 147,
        then="This is the **baseline**. A predictor is of use only as far as it beats that.",
    ),
    Step(
        "What α does",
        """Q is hemoglobin's quantile function, and the prediction is

        **Ŷ(t) = γ + α Q(t) − β Q(1 − t)**

        γ moves it up and down; we keep γ at its best for you. What will a larger α do to the orange curve?""",
        lambda: bench(["quantiles", "equation", "alpha"], unit=MIDDLING, auto_gamma=True),
        choices={
            "Make it steeper": "α stretches Q, so the predicted histogram gets wider.",
            "Make it flatter": "A flatter curve is a narrower histogram, which takes less of Q.",
            "Only move it": "That is γ's work. α multiplies, so it changes high values more than low ones.",
        },
        answer="Make it steeper",
        task="Drag α to 4 or more.",
        done=lambda view: view.state.alpha[0] >= 4,
    ),
    Step(
        "What β does",
        """β is the weight of the mirror, and has a minus sign before it.

        What will a larger β do to the orange curve?""",
        lambda: bench(["quantiles", "equation", "beta"], unit=MIDDLING, auto_gamma=True),
        choices={
            "Make it steeper": "−Q(1 − t) rises too, so it adds to the width just as Q(t) does.",
            "Make it flatter": "The minus sign suggests it. But reading Q backwards turns its slope round again.",
        },
        answer="Make it steeper",
        task="Drag β to 2 or more.",
        done=lambda view: view.state.beta[0] >= 2,
        then="So **α + β** sets the width.",
    ),
    Step(
        "The slope of the mean",
        """The mean of Q(t) is X's mean, and so is the mean of Q(1 − t). Here α = 3 and β = 1.

        One unit's mean hemoglobin is 1 higher than another's. How much higher is its predicted mean hematocrit?""",
        lambda: bench(["quantiles", "units", "equation"], alpha=[3], beta=[1], auto_gamma=True),
        choices={
            "2": "Q(t) adds 3, and the mirror takes 1 away.",
            "3": "That counts α alone. The mirror moves too, the other way.",
            "4": "That is α + β, which sets the width. For the mean, β's minus sign counts.",
        },
        answer="2",
        then="So **α − β** is the slope of the mean: **direct** if α > β, and **inverse** if α < β.",
    ),
    Step(
        "Fit with α alone",
        "Start without the mirror, at β = 0. The bar shows your SE, which was 146.3 with no predictor.",
        lambda: bench(["quantiles", "se", "alpha"], auto_gamma=True),
        task="Drag α until SE is under 11.",
        done=lambda view: view.state.se < 11,
        then="""The best that α can do alone is 10.36, at α = 3.35. One number has to serve for both the slope and
        the width.""",
    ),
    Step(
        "Fit with both",
        """With β as well, the width and the slope can each be right. Raising β lowers the slope, so α must then go
        up a little too.

        If you are stuck, press **Hint**. Hold Shift to drag finely.""",
        lambda: bench(["quantiles", "se", "alpha", "beta", "hint"], alpha=[3.35], auto_gamma=True),
        task="Bring SE under 9.",
        done=lambda view: view.state.se < 9,
        then="No α could do that without the mirror.",
    ),
    Step(
        "Fit by machine",
        "Here is a good guess. A solver can find the very least SE that any allowed α, β and γ give.",
        lambda: bench(["quantiles", "equation", "se", "fit"], alpha=[3.4], beta=[0.2], auto_gamma=True),
        task="Press **Fit**.",
        done=is_fitted,
        then="""The best fit, in green, has α = 3.5598 and β = 0.4129, and an SE of 8.004. The mean's slope is 3.15,
        a direct relation.""",
    ),
    Step(
        "Ω and its baseline",
        """Beside the last two scores is 1 − SE/SST: the share of Y's variation about its overall mean that a prediction
        accounts for. For the best fit it is called **Ω** (omega).

        How much of this Ω is owed to hemoglobin?""",
        lambda: bench(["units", "se", "fit"], fitted=True),
        choices={
            "All 0.963": "Look at the last row: some of it is earned with no predictor at all.",
            "0.637": "The baseline earns 0.326 just by having a spread. Only the excess is hemoglobin's.",
            "0.326": "That is the baseline's: the part that hemoglobin does not earn.",
        },
        answer="0.637",
        then="So Ω, unlike R², does not start from 0. **Always read it beside its baseline.**",
    ),
    Step(
        "One long tail",
        """This is unit 1's hematocrit. The best fit, in green, is found again after each edit.

        What will Ω do if this one unit gets a long right tail?""",
        lambda: bench(["y", "se", "fit"], fitted=True, auto_fit=True),
        choices={
            "Rise": "Nothing in X predicts that tail, so it adds to the error.",
            "Stay as it is": "It is one unit in ten, but its error is squared.",
            "Fall": "The errors are squared, so one long tail can outweigh the rest, like an outlier.",
        },
        answer="Fall",
        task="Drag the right-hand ◆ past 42.",
        done=tail_is_long,
    ),
]
