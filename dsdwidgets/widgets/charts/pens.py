"""One colour and line style for each role, the same in every view."""

from dataclasses import dataclass

from ... import palette


@dataclass(frozen=True)
class Pen:
    colour: str
    line: str = "solid"
    width: float = 2.5

    def key(self, label: str) -> str:
        """A legend entry; `label` is HTML."""
        dashes = " ".join(map(str, palette.DASHES[self.line])) or "none"
        stroke = f'stroke="{self.colour}" stroke-width="3" stroke-linecap="round" stroke-dasharray="{dashes}"'
        return f'<span class="dsd-key"><svg width="20" height="6"><path d="M2 3H19" {stroke}/></svg>{label}</span>'

    def point_key(self, symbol: str, label: str) -> str:
        """The legend entry of a marker."""
        return f'<span class="dsd-key"><b style="color:{self.colour}">{symbol}</b> {label}</span>'


OBSERVED = Pen(*palette.OBSERVED)
GUESS = Pen(*palette.GUESS)
BEST = Pen(*palette.BEST)
NEUTRAL = Pen(*palette.NEUTRAL)
MIRROR = Pen("#c46ba0", "dash_dotted")
OWN_TERM = Pen("#7d828b", "solid", 2)
INVALID = Pen("#e5482e", "dotted")
_BY_ROLE = {
    "observed": OBSERVED,
    "guess": GUESS,
    "best": BEST,
    "neutral": NEUTRAL,
    "mirror": MIRROR,
    "own": OWN_TERM,
    "invalid": INVALID,
}


def as_css() -> str:
    """A variable for each colour and each dash, such as --dsd-guess, and a class for each pen, such as dsd-pen-guess.

    The projector makes every stroke bolder, through --dsd-bold.
    """

    def bold(*lengths: float) -> str:
        return " ".join(f"calc({length}px * var(--dsd-bold, 1))" for length in lengths) or "none"

    values = {role: pen.colour for role, pen in _BY_ROLE.items()} | palette.PART_COLOURS
    values |= {line: bold(*lengths) for line, lengths in palette.DASHES.items()}
    rules = [".dsd { " + " ".join(f"--dsd-{name}: {value};" for name, value in values.items()) + " }"]
    for role, pen in _BY_ROLE.items():
        stroke = f"stroke: var(--dsd-{role}); stroke-width: {bold(pen.width)}; stroke-dasharray: var(--dsd-{pen.line})"
        rules.append(f".dsd-pen-{role} {{ color: var(--dsd-{role}); fill: none; {stroke}; }}")
    return "\n".join(rules)
