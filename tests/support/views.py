"""Reading and working a view in the kernel alone, as its scripts and its user would."""

import html
import io
import re
from unittest import mock

import ipywidgets
from ipywidgets.widgets import widget as registry

import dsdwidgets as dsd
from dsdwidgets.widgets.building.widget_tree import held_by
from dsdwidgets.widgets.catalogue import VIEWS as CATALOGUE

TABS = [entry.tab for entry in CATALOGUE if entry.tab]


def everything_in(widget):
    yield widget
    for held in held_by(widget):
        yield from everything_in(held)


def text_of(view):
    return " ".join(w.value for w in everything_in(view) if isinstance(w, ipywidgets.HTML) and "<style>" not in w.value)


def words_of(view):
    """Its text with one space for each run of tags and spaces. Entities stay escaped."""
    return " ".join(re.sub(r"<[^>]*>", " ", text_of(view)).split())


def plain_text_of(view):
    """Its text with no tags and no entities."""
    return html.unescape(re.sub(r"<[^>]*>", "", text_of(view)))


def click(view, label):
    next(w for w in everything_in(view) if isinstance(w, ipywidgets.Button) and w.description == label).click()


def control(view, label):
    return next(w for w in everything_in(view) if getattr(w, "description", None) == label)


def from_browser(widget, **message):
    widget._handle_custom_msg(message, [])


def messages_from(widget, **message):
    """What a widget sends its script in answer to a message, with any buffers."""
    with mock.patch.object(widget, "send") as send:
        from_browser(widget, **message, sender="page", serial=widget.acknowledged.get("page", 0) + 1)
    return [call.args for call in send.call_args_list]


def ask(view, request, held=False, **details):
    """Make a request as the screen does. Gives the reason if it is refused."""
    return " ".join(answer["refused"] for answer, *_ in messages_from(view.link, do=request, held=held, **details))


def slide(view, slopes, gamma, held=False, **switches):
    guess = view.link.guess | {"slopes": list(slopes), "gamma": gamma} | switches
    return ask(view, "move", held, guess=guess, problem=view.link.scene["problem"])


def drag_bins(view, edges, weights, held=False, **other):
    """An edit of the first predictor of the unit on view."""
    unit, (variable, *_) = view.link.scene["unit"], view.link.scene["predictors"]
    cell = {"unit": unit["name"], "variable": variable, "before": unit["cells"][1]}
    return ask(
        view, "edit", held, **cell | {"histogram": {"edges": edges, "weights": weights}, "gesture": None} | other
    )


def open_every_tab(bench):
    for name in TABS:
        bench.open_tab(name)


def downloaded(view, choice):
    """The file, or None if it was refused."""
    answers = messages_from(view._downloads, label=choice, download=True)
    return next((io.BytesIO(content) for _, (content,) in answers), None)


def live_widgets():
    """ipywidgets 7 keeps them in another place."""
    return len(registry._instances if hasattr(registry, "_instances") else ipywidgets.Widget.widgets)


def repeated(view):
    """What the Python on show gives."""
    names = {"dsd": dsd}
    exec(html.unescape(re.sub(r"<[^>]*>", "", view._call.value)), names)
    return names["table"]
