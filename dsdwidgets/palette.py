"""The colours and dashes that every chart, style sheet and figure shares.

They are mid-tones, legible on light and dark. Those that meet in one chart stay apart for colour-blind readers.
"""

from typing import NamedTuple


class Stroke(NamedTuple):
    """A colour, a name from `DASHES`, and a width in pixels."""

    colour: str
    line: str
    width: float


# Each line's dashes and gaps, in pixels, for a stroke with round ends.
DASHES = {"solid": (), "dashed": (5, 6), "dotted": (0.1, 5.5), "dash_dotted": (7, 5, 0.1, 5)}

OBSERVED = Stroke("#2f7fd6", "solid", 2.5)
GUESS = Stroke("#e08600", "dashed", 2.5)
BEST = Stroke("#009e73", "dotted", 4)
NEUTRAL = Stroke("#8a8f98", "solid", 1)

PART_COLOURS = {"centre": "#b535a5", "width": "#a6a55c", "lean": "#d2381c"}
