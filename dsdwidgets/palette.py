"""The colours and dashes that every chart, style sheet and figure shares.

One set serves light and dark pages: each colour has a contrast of at least 3:1 with white and with Jupyter's dark
grey. Those that meet in one chart stay apart for colour-blind readers.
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
GUESS = Stroke("#dc7b00", "dashed", 2.5)
BEST = Stroke("#009e73", "dotted", 4)
NEUTRAL = Stroke("#8a8f98", "solid", 1)

PART_COLOURS = {"centre": "#b535a5", "width": "#8f9650", "lean": "#d2381c"}
