"""A file chooser and a paste box that work whatever the server's websocket limit.

ipywidgets' own FileUpload sends a file as one message. Past about 10 MB the server drops it without a
word, and the widget then ignores every later file.
"""

from collections.abc import Callable

from ...errors import DataError
from ...io.files import NamedBytes, check_size
from ..building.actions import Actions
from ..building.script_widget import ScriptMessage, ScriptWidget, listen


class Upload(ScriptWidget):
    def __init__(self, actions: Actions, received: Callable[[NamedBytes], object]) -> None:
        super().__init__("kit/upload.js", "upload")
        self._received, self._content = received, bytearray()
        listen(self, actions, self._take_piece)

    def _take_piece(self, piece: ScriptMessage) -> None:
        content, self._content = self._content, bytearray()
        try:
            check_size(piece["name"], piece["size"])
            if piece["offset"] == 0:
                content.clear()
            if piece["offset"] != len(content):
                raise DataError(f"Part of {piece['name']} was lost on the way. Choose it again.")
            content += b"".join(piece["buffers"])
            if len(content) < piece["size"]:
                self._content = content
        finally:  # ask for the next piece, or say that no more are wanted
            self.send({"id": piece["id"], "next": len(self._content) or None})
        if len(content) >= piece["size"]:
            self._received(NamedBytes(piece["name"], bytes(content)))
