"""A file chooser and a paste box that work whatever the server's websocket limit.

ipywidgets' own FileUpload sends a file as one message. Past about 10 MB the server drops it without a
word, and the widget then ignores every later file.
"""

import base64
import json
from collections.abc import Callable
from html import escape

import ipywidgets as w

from ...errors import DataError
from ...io.files import MAX_FILE_BYTES, check_size
from ...io.forms import NamedBytes
from ..actions import Actions
from ..parts import classed, html, packaged

_SCRIPT = packaged("upload.js")


class Upload(w.VBox):
    def __init__(self, actions: Actions, received: Callable[[NamedBytes], object]) -> None:
        self._received, self._content = received, bytearray()
        self._pipe = classed(w.Text(), "pipe", "hidden")
        self._pipe.observe(lambda change: actions.act(self._piece, change["new"]) if change["new"] else None, "value")
        handler = escape(f"{_SCRIPT}(this, {MAX_FILE_BYTES})")
        chooser = html(
            f'<label class="dsd-choose"><b>Choose a file…</b>'
            f'<input type="file" onchange="{handler}"><output></output></label>'
            f'<textarea class="dsd-paste" rows="4" placeholder="…or paste cells here" oninput="{handler}"></textarea>'
        )
        super().__init__([chooser, self._pipe], _dom_classes=["dsd-upload"])

    def _piece(self, text: str) -> None:
        self._pipe.value = ""
        piece = json.loads(text)
        check_size(piece["name"], piece["size"])
        if piece["offset"] == 0:
            self._content.clear()
        if piece["offset"] != len(self._content):
            raise DataError(f"Part of {piece['name']} was lost on the way. Choose it again.")
        self._content += base64.b64decode(piece["data"])
        if len(self._content) >= piece["size"]:
            content, self._content = bytes(self._content), bytearray()
            self._received(NamedBytes(piece["name"], content))
