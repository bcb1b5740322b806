"""The fragments of HTML that views share."""

import base64
from html import escape

from ...text import as_html
from ..charts.line_styles import LineStyle

MEANINGS = {
    "α": "The weight of the predictor's own quantile function. It cannot be negative.",
    "β": "The weight of the predictor's mirror image, −Q(1 − t). It cannot be negative.",
    "γ": "A constant that moves the whole prediction up or down.",
    "equation": (
        "Ŷ(t) is the predicted quantile function. Q(t) is the predictor's: the value below which a share t of its "
        "weight lies. −Q(1 − t) is its mirror image. α and β weigh those two, and cannot be negative. γ moves the "
        "whole prediction up or down."
    ),
    "parts": (
        "A histogram's centre is its mean. Its width is its upper half's mean minus its lower half's. Its lean is its "
        "mean minus its median. Each dot is a unit, and the line is where its prediction lies. The leans must take the "
        "centres' slope, so lean dots far from their line count against the model. With several predictors, the other "
        "predictors' terms are first taken off the response."
    ),
    "lean": "The mean minus the median. Above 0 a histogram leans to the right, and below 0 to the left.",
    "ε(t)": "The error function: observed minus predicted, at each level t.",
    "SE": "The area under the squared gap between the observed and the predicted curve, summed over the units.",
    "Ω": "The share of SST that the best fit explains, from 0 to 1.",
    "baseline": "What is earned with no predictor at all, by giving every unit the response's average histogram.",
    "prediction band": "Where a new unit's whole quantile function is likely to lie, judged by leaving each unit out.",
    "KKT": "The Karush–Kuhn–Tucker conditions: they hold exactly when no allowed move would lower SE.",
    "gradient": "How fast SE rises as this parameter rises, with the others held still.",
    "multiplier": "At the optimum, how hard the parameter presses on its bound: how fast SE would fall below 0.",
    "bound": "α and β must be 0 or more. The bound is active where the value is exactly 0.",
    "slackness": "Value × gradient. Complementary slackness requires it to be 0.",
    "H": "The second derivatives of SE: twice the inner products of the model's terms.",
    "F": "Minus twice the inner products of the model's terms with the response.",
    "C": "The integral of the squared response, summed over the units.",
    "RMSE_L": "The typical error in the bins' lower bounds.",
    "RMSE_U": "The typical error in the bins' upper bounds.",
    "RMSE_M": "The root mean squared Mallows distance, √(SE / units).",
    "pseudo-R²": "The share explained of the variation about the response's barycentre.",
    "leave-one-out": "RMSE_M when each unit is predicted by a fit to the others.",
    "influence": "How far leaving this unit out moves all the predictions, as a share of SE.",
    "skewness": "The third standardised moment: positive for a long right tail, negative for a long left one.",
    "Mallows": "The root of the area under the squared gap between two quantile functions.",
    "Wasserstein": "The area between two quantile functions.",
}


def term(symbol: str, shown: str | None = None) -> str:
    """A symbol that explains itself when pointed at, tapped or tabbed to.

    α₂ has the meaning of α; other text comes back plain.
    """
    meaning, text = MEANINGS.get(symbol.rstrip("₀₁₂₃₄₅₆₇₈₉")), as_html(shown or symbol)
    return f'<abbr tabindex="0" title="{escape(meaning)}">{text}</abbr>' if meaning else text


def styled(kind: str, content: str) -> str:
    """`content` is HTML."""
    return f'<span class="dsd-{kind}">{content}</span>'


def paragraph(text: str, kind: str = "plain") -> str:
    return f'<p class="dsd-{kind}">{as_html(text)}</p>'


def download_link(name: str, content: bytes) -> str:
    """A link that saves `content` as a file, with no server."""
    address = "data:application/octet-stream;base64," + base64.b64encode(content).decode()
    size = f"{max(len(content) / 1000, 1):,.0f} kB"
    return f'<a class="dsd-download" download="{escape(name)}" href="{address}">Download {escape(name)} ({size})</a>'


def bar(*parts: tuple[float, LineStyle]) -> str:
    """A track, filled by these shares of its length."""
    fills = "".join(
        f'<div style="width:{100 * share:.1f}%;background:{line_style.colour}"></div>' for share, line_style in parts
    )
    return f'<div class="dsd-bar">{fills}</div>'


STALE = paragraph("The data have changed since this fit. Press Fit again.", "bad")
