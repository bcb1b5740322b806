"""The app's page: a reloaded tab's own, or a new kernel's."""

import html
import time
from collections.abc import AsyncIterator

from voila.tornado.handler import TornadoVoilaHandler

from .tabs import Tabs

# The seconds that a kernel has to draw the app, and that the one started in its place has.
DEADLINES = (30, 120)
_FAILURE = """</div></div><style>#loading {{ display: none !important; }}</style>
<dialog id="dsd-stopped" open style="top: 30vh"><h2>dsdwidgets could not start this page</h2>
<p>It tried two Python kernels. The last one {why}. Reload to try again. If that fails too, look for an error in the
terminal, and run the dsdwidgets command again. Any kept work is still there.</p>
<button type="button" onclick="location.reload()">Reload</button></dialog></body></html>"""


class Page(TornadoVoilaHandler):
    """Sent again, it draws the widgets as its kernel now has them."""

    _is_abandoned = False  # as by an impatient reload

    def on_connection_close(self) -> None:
        self._is_abandoned = True

    async def get_generator(self, path: str | None = None) -> AsyncIterator[str]:
        if path:
            self.redirect_to_file(path)
            return
        tabs: Tabs = self.settings["tabs"]
        self.settings["gate"].remember(self)
        self.set_header("Cache-Control", "no-store")
        if tab := await tabs.reloaded(self.get_argument("tab", "")):
            yield tab.html
            return
        sent = why = ""
        for seconds in DEADLINES:
            await tabs.wait_for_a_turn()
            if self._is_abandoned or tabs.is_closing:
                return
            async with tabs.starting(self.get_argument("theme", None)) as start:
                deadline, why = time.monotonic() + seconds, f"did not answer within {seconds} seconds"
                while time.monotonic() < deadline and not (self._is_abandoned or tabs.is_closing):
                    await start.wait(0.1)
                    if start.opening and not sent:
                        yield (sent := start.opening)
                    if await start.has_failed():
                        why = f"failed with {start.error.rstrip('.')}" if start.error else "stopped as it started"
                        break
                    if start.html:
                        tabs.add(start)
                        yield start.html.removeprefix(sent)
                        return
        yield _FAILURE.format(why=html.escape(why))
