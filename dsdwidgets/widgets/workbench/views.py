"""The parts of the workbench's screen, each as a view of its own."""

from .screen import CONTROLS, LiveView


class PredictorEditor(LiveView):
    """The unit's histogram of a predictor, to edit; with a menu if there are several.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> view = dsd.widgets.PredictorEditor(dsd.State(dsd.datasets.weather()))
    """

    _shows = ("x",)


class ResponseEditor(LiveView):
    """The unit's histogram of the response, to edit, with the predicted ones over it.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> view = dsd.widgets.ResponseEditor(dsd.State(dsd.datasets.weather()))
    """

    _shows = ("y",)


class QuantileView(LiveView):
    """The observed, guessed and best-fit quantile functions, with the guess's gap shaded.

    Its menu adds the guess's two terms, α Q(t) and −β Q(1 − t), and the best fit's prediction band.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> state = dsd.State()
    >>> curves, sliders = dsd.widgets.QuantileView(state), dsd.widgets.Controls(state)
    """

    _shows = ("quantiles",)


class Controls(LiveView):
    """An α and a β slider for each predictor and one for γ, the equation, the squared error, Fit and Hint.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> controls = dsd.widgets.Controls(dsd.State(dsd.datasets.weather()))
    >>> controls.state.alpha = [0.1, 1.0]
    """

    _shows = (*CONTROLS, "options")


class PartsView(LiveView):
    """The model as three plain regressions: of the units' centres, of their widths and of their leans.

    DSD gives the leans the centres' slope, so the third plot checks its assumption about symmetry by eye. The lines
    of the guess can be dragged. After a fit the plots describe it, until the guess next moves. Above 10,000 units,
    they show a sample.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> state = dsd.State(dsd.datasets.skewed())
    >>> state.move_to_fit()
    >>> view = dsd.widgets.PartsView(state)
    """

    _shows = ("parts",)


class UnitsView(LiveView):
    """Each unit in small, observed against predicted, with its share of the error. Click one to show it.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> view = dsd.widgets.UnitsView(dsd.State(dsd.datasets.weather()))
    """

    _shows = ("All units",)


class ErrorView(LiveView):
    """The unit's error function ε(t) = Q_Y(t) − Ŷ(t), for the guess and the best fit.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> view = dsd.widgets.ErrorView(dsd.State(dsd.datasets.skewed()))
    """

    _shows = ("error",)


class LandscapeView(LiveView):
    """The squared error over one predictor's α and β, with γ at its best, and a guess that can be dragged.

    Other predictors are held at the best fit, or at the guess while there is none.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> view = dsd.widgets.LandscapeView(dsd.State(dsd.datasets.hematocrit(), "hemoglobin"))
    """

    _shows = ("SE landscape",)


class KKTView(LiveView):
    """The Karush–Kuhn–Tucker conditions at the guess and at the best fit: each gradient, bound and condition.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> view = dsd.widgets.KKTView(dsd.State(dsd.datasets.hematocrit(), "hemoglobin"))
    >>> fit = view.state.solve()
    """

    _shows = ("KKT",)


class BinsView(LiveView):
    """The unit's bins as numbers to type; and adding and removing units.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> view = dsd.widgets.BinsView(dsd.State(dsd.datasets.weather()))
    """

    _shows = ("Bins",)
