"""The sections of the workbench's screen, each as a view of its own.

Each takes a `State`, or makes one with the hematocrit data. Views that are given the same state move together.
"""

from .screen import CONTROLS, LiveView


class PredictorEditor(LiveView):
    """The histogram of a predictor in the `state`'s unit, to edit; with a menu if there are several predictors."""

    _shows = ("x",)


class ResponseEditor(LiveView):
    """The histogram of the response in the `state`'s unit, to edit, with the predicted ones over it."""

    _shows = ("y",)


class QuantileView(LiveView):
    """The observed, guessed and best-fit quantile functions of the `state`'s unit, with the guess's gap shaded.

    Its menu adds the guess's two terms, α Q(t) and −β Q(1 − t), and the best fit's prediction band.
    """

    _shows = ("quantiles",)


class Controls(LiveView):
    """Sliders for the `state`'s α, β and γ, with the equation, the squared error, Fit and Hint."""

    _shows = (*CONTROLS, "options")


class PartsView(LiveView):
    """The centres, the widths and the leans of the `state`'s units, each plotted against the predictor's.

    DSD gives the leans the centres' slope, so the third plot checks its assumption about symmetry by eye. The lines
    of the guess can be dragged. After a fit the plots describe it, until the guess next moves. Above 10,000 units,
    they show a sample.
    """

    _shows = ("parts",)


class UnitsView(LiveView):
    """Each of the `state`'s units in small, observed against predicted, with its share of SE. Click one to show it."""

    _shows = ("All units",)


class ErrorView(LiveView):
    """The error function ε(t) = Q_Y(t) − Ŷ(t) of the `state`'s unit, for the guess and the best fit."""

    _shows = ("error",)


class LandscapeView(LiveView):
    """The squared error over one predictor's α and β, with the `state`'s guess to drag. γ follows as for a slider.

    Other predictors are held at the best fit after Fit, and at the guess before that or once the guess has moved.
    """

    _shows = ("SE landscape",)


class KKTView(LiveView):
    """The Karush–Kuhn–Tucker conditions at the `state`'s guess and best fit: each gradient, bound and condition."""

    _shows = ("KKT",)


class BinsView(LiveView):
    """The bins of the `state`'s unit as numbers to type; and adding and removing units."""

    _shows = ("Bins",)


# These two are not public. They are the sections of the toolbar that the app's other pages need.


class UnitPicker(LiveView):
    """The menu of units."""

    _shows = ("unit",)


class DataBar(LiveView):
    """The choice of the data, the response and the predictors."""

    _shows = ("problem", "data")
