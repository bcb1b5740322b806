"""Parts of the workbench's toolbar, for other views."""

from .screen import LiveView


class UnitPicker(LiveView):
    """The menu of units."""

    _shows = ("unit",)


class DataBar(LiveView):
    """The choice of the data, the response and the predictors."""

    _shows = ("problem", "data")
