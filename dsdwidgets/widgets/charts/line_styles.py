"""One colour and line style for each role, the same in every view."""

from dataclasses import dataclass

from ... import palette


@dataclass(frozen=True)
class LineStyle:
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


OBSERVED = LineStyle(*palette.OBSERVED)
GUESS = LineStyle(*palette.GUESS)
BEST = LineStyle(*palette.BEST)
NEUTRAL = LineStyle(*palette.NEUTRAL)
MIRROR = LineStyle("#c46ba0", "dash_dotted")
OWN_TERM = LineStyle("#7d828b", "solid", 2)
INVALID = LineStyle("#e5482e", "dotted")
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
    """CSS variables for the colours and dashes, such as --dsd-guess, and a class for each role: dsd-pen-guess.

    The projector makes every stroke bolder, through --dsd-bold.
    """

    def bold(*lengths: float) -> str:
        return " ".join(f"calc({length}px * var(--dsd-bold, 1))" for length in lengths) or "none"

    values = {role: style.colour for role, style in _BY_ROLE.items()} | palette.PART_COLOURS
    values |= {line: bold(*lengths) for line, lengths in palette.DASHES.items()}
    rules = [".dsd { " + " ".join(f"--dsd-{name}: {value};" for name, value in values.items()) + " }"]
    for role, style in _BY_ROLE.items():
        dashes = f"var(--dsd-{style.line})"
        stroke = f"stroke: var(--dsd-{role}); stroke-width: {bold(style.width)}; stroke-dasharray: {dashes}"
        rules.append(f".dsd-pen-{role} {{ color: var(--dsd-{role}); fill: none; {stroke}; }}")
    return "\n".join(rules)
