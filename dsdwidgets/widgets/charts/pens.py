"""One colour and line style for each role, the same in every view."""

from dataclasses import dataclass

_DASHES = {"solid": "none", "dashed": "5 6", "dotted": "0.1 5.5", "dash_dotted": "7 5 0.1 5"}


@dataclass(frozen=True)
class Pen:
    colour: str
    line: str = "solid"
    width: float = 2.5

    def key(self, label: str) -> str:
        """A legend entry; `label` is HTML."""
        stroke = (
            f'stroke="{self.colour}" stroke-width="3" stroke-linecap="round" stroke-dasharray="{_DASHES[self.line]}"'
        )
        return f'<span class="dsd-key"><svg width="20" height="6"><path d="M2 3H19" {stroke}/></svg>{label}</span>'

    def area_key(self, label: str) -> str:
        """The legend entry of a shaded region."""
        patch = f'<rect width="20" height="10" fill="{self.colour}" opacity="0.25"/>'
        return f'<span class="dsd-key"><svg width="20" height="10">{patch}</svg>{label}</span>'

    def point_key(self, symbol: str, label: str) -> str:
        """The legend entry of a marker."""
        return f'<span class="dsd-key"><b style="color:{self.colour}">{symbol}</b> {label}</span>'


# Mid-tone hues after Okabe and Ito: apart for colour-blind readers, and legible on light and dark.
OBSERVED = Pen("#2f7fd6")
GUESS = Pen("#e08600", "dashed")
BEST = Pen("#009e73", "dotted", 4)
MIRROR = Pen("#c46ba0", "dash_dotted")
OWN_TERM = Pen("#7d828b", "solid", 2)
INVALID = Pen("#e5482e", "dotted")
NEUTRAL = Pen("#8a8f98", "solid", 1)
