"""A chart's SVG and PNG buttons. They work in the page, without the kernel."""

from html import escape

import ipywidgets as w

from ..parts import html, packaged

_SCRIPT = packaged("save_figure.js")


def save_buttons(name: str) -> w.HTML:
    """`name` is that of the file, less its ending."""
    report = "(error) => alert(`Could not save the figure: ${error.message}`)"
    handler = f"event.target.value && {_SCRIPT}(event.target, event.target.value, {name!r}).catch({report})"
    buttons = "".join(
        f'<button class="jupyter-button dsd-small" value="{kind}" title="Save this figure as {kind}">{kind}</button>'
        for kind in ("SVG", "PNG")
    )
    return html(f'<div onclick="{escape(handler)}">{buttons}</div>', "save")
