"""What holds for every view: it works alone, draws awkward data, keeps names as text and frees its widgets."""

import functools
import json
import re

import numpy as np
import pytest

import dsdwidgets as dsd
from dsdwidgets.widgets.catalogue import VIEWS as CATALOGUE
from dsdwidgets.widgets.view import StateView
from tests.support import samples
from tests.support.samples import awkward_tables
from tests.support.views import (
    ask,
    live_widgets,
    open_every_tab,
    text_of,
)

VIEWS = [getattr(dsd.widgets, name) for name in dsd.widgets.__all__ if name not in ("Step", "QuantileFigure")]
STATE_VIEWS = [view for view in VIEWS if issubclass(view, StateView)]


@pytest.mark.parametrize("kind", VIEWS)
def test_each_view_works_alone_and_frees_everything(kind):
    before = live_widgets()
    view = kind()
    assert live_widgets() > before + 3
    assert 'class="dsd-error"' not in text_of(view)
    view.close()
    assert live_widgets() == before


def test_a_closed_app_leaves_no_widget_and_no_observer():
    before, state = live_widgets(), dsd.State()
    app = dsd.widgets.App(state)
    open_every_tab(app.tabs.select("Workbench"))
    for entry in CATALOGUE:
        functools.reduce(lambda view, name: view.select(name), entry.page, app.tabs)
    app.close()
    assert live_widgets() == before
    assert len(state._trait_notifiers["snapshot"]["change"]) == 1


@pytest.mark.parametrize("table", list(awkward_tables()))
def test_every_view_draws_awkward_data(table):
    state = dsd.State(table)
    views = [kind(state) for kind in STATE_VIEWS]
    quantiles = views[STATE_VIEWS.index(dsd.widgets.QuantileView)]
    ask(quantiles, "list units", page=0)
    state.solve()
    for unit in table.units[:3]:
        state.unit = unit
    state.move_to_fit()
    ask(quantiles, "band", on=True)
    state.alpha = [0] * len(state.predictors)
    link = quantiles.link
    json.dumps([link.scene, link.guess, link.listed, link.band, np.frombuffer(link.dots).tolist()], allow_nan=False)
    for view in views:
        assert not re.search(
            r"\b(nan|inf|None|Unexpected)\b", re.sub(r"<[^>]*>", " ", text_of(view)).replace("None is", "")
        )


def test_names_stay_text():
    names = ["<img src=x>", "$a$", "=1&_%"]
    source = samples.table(0, 3, 2)
    state = dsd.State(dsd.Table(dict(zip(names, (source[v] for v in source.variables), strict=True)), names))
    summary = state.solve().summary()
    for page in (*(text_of(kind(state)) for kind in STATE_VIEWS), summary.to_html(), state.table._repr_html_()):
        assert "<img" not in page
        assert "$a$" not in re.sub(r'on\w+="[^"]*"', "", page)
    assert all(text in summary.to_latex() for text in (r"\textless{}img", r"\$a\$", r"=1\&\_\%"))
    assert summary.to_latex().isascii()
