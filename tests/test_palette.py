"""The charts' colours can be seen on light and dark pages, and told apart by colour-blind readers."""

import re
from itertools import combinations

import numpy as np
import pytest

from dsdwidgets import palette
from tests.support.samples import ROOT

BACKGROUNDS = {"white": "#ffffff", "JupyterLab's dark": "#111111", "the app's dark": "#212121"}
# Linear RGB as seen with no red or no green cones: Machado, Oliveira and Fernandes (2009), at severity 1.
VISIONS = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def linear_rgb(colour):
    channels = np.array(list(bytes.fromhex(colour[1:]))) / 255
    return np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)


def contrast(*colours):
    """As WCAG defines it."""
    darker, lighter = sorted(TO_XYZ[1] @ linear_rgb(colour) for colour in colours)
    return (lighter + 0.05) / (darker + 0.05)


def cielab(colour, vision):
    x, y, z = np.cbrt(TO_XYZ @ np.clip(vision @ linear_rgb(colour), 0, 1) / TO_XYZ.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def test_contrast_gives_the_known_values():
    assert contrast("#000000", "#ffffff") == pytest.approx(21)
    assert contrast("#ffffff", "#767676") == pytest.approx(4.54, abs=0.005)


@pytest.mark.parametrize("background", BACKGROUNDS)
def test_each_colour_that_a_chart_draws_with_has_a_contrast_of_3(background):
    sources = [ROOT / "dsdwidgets/palette.py", *(ROOT / "dsdwidgets/widgets").rglob("*.py")]
    colours = {colour for path in sources for colour in re.findall(r'"(#[0-9a-f]{6})"', path.read_text("utf-8"))}
    assert colours > {palette.GUESS.colour, *palette.PART_COLOURS.values()}
    assert [colour for colour in colours if contrast(colour, BACKGROUNDS[background]) < 3] == []


@pytest.mark.parametrize("vision", VISIONS)
def test_colours_that_meet_in_one_chart_stay_apart(vision):
    lines = [palette.GUESS.colour, palette.BEST.colour]
    for together in ([*lines, palette.OBSERVED.colour], [*lines, *palette.PART_COLOURS.values()]):
        for pair in combinations(together, 2):
            first, second = (cielab(colour, VISIONS[vision]) for colour in pair)
            assert np.linalg.norm(first - second) > 15, pair
