"""The single-file pages as text. tests/browser/test_page.py opens them."""

import re

import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.widgets.files.single_file import symmetry_page, workbench_page
from tests.support.exercises import parts_of
from tests.support.samples import ROOT


def leaves(value):
    if isinstance(value, dict | list):
        for item in value.items() if isinstance(value, dict) else value:
            yield from leaves(list(item) if isinstance(item, tuple) else item)
    else:
        yield value


@pytest.mark.parametrize(
    ("name", "build"), [("workbench", lambda: workbench_page(dsd.State().snapshot)), ("symmetry", symmetry_page)]
)
def test_the_pages_in_the_manual_are_current(name, build):
    """If not, run `python -m scripts.pages`. The last digits of a fit may differ between machines."""
    kept = (ROOT / f"docs/{name}.html").read_bytes()
    (kept_code, kept_data), (code, data) = parts_of(kept), parts_of(build())
    expected = [approx(leaf, rel=1e-8, abs=1e-9) if isinstance(leaf, float) else leaf for leaf in leaves(data)]
    assert kept_code == code
    assert list(leaves(kept_data)) == expected
    assert len(kept) < 200_000
    assert not re.search(r"https?://(?!www\.w3\.org/2000/svg)", code)
