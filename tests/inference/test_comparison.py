"""Which models `compare` takes."""

import pytest

import dsdwidgets as dsd
from dsdwidgets.models.fitting import MODELS
from tests.support.samples import WEATHER


def test_the_models_that_are_compared():
    assert len(dsd.compare(WEATHER, "humid")) == 5
    assert dsd.compare(WEATHER, "humid", models="all").index[-1] == "frechet"
    for models, cause in (([], "at least one"), ("best", "no model 'best'")):
        with pytest.raises(dsd.DataError, match=cause):
            dsd.compare(WEATHER, "humid", models=models)


def test_a_new_model_is_compared_once_it_is_listed(hematocrit, monkeypatch):
    class Another(MODELS["classical"]):
        model = "another"

    monkeypatch.setitem(MODELS, "another", Another)
    assert list(dsd.compare(hematocrit, "hematocrit").index) == [name for name in MODELS if name != "frechet"]
