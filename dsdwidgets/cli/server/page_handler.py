"""Answering a request for the app. A reloaded tab gets its old page and kernel back, and any other gets new ones."""

import html
import time
from collections.abc import AsyncIterator

from voila.tornado.handler import TornadoVoilaHandler

from .tabs import Tabs

# How long a kernel may take to draw the app. If the first one fails, a second is started and given longer.
DEADLINE_SECONDS = (30, 120)
_FAILURE_HTML = """</div></div><style>#loading {{ display: none !important; }}</style>
<dialog id="dsd-stopped" open style="top: 30vh"><h2>dsdwidgets could not start this page</h2>
<p>It tried two Python kernels. The last one {why}. Reload to try again. If that fails too, look for an error in the
terminal, and run the dsdwidgets command again. Any kept work is still there.</p>
<button type="button" onclick="location.reload()">Reload</button></dialog></body></html>"""


class PageHandler(TornadoVoilaHandler):
    """A page's HTML only names its widgets, so the same HTML sent again shows them as its kernel now has them."""

    _client_has_left = False  # the user may reload or close the tab while its kernel is starting

    def on_connection_close(self) -> None:
        self._client_has_left = True

    def _should_give_up(self) -> bool:
        return self._client_has_left or self.settings["tabs"].is_closing

    async def get_generator(self, path: str | None = None) -> AsyncIterator[str]:
        """Yield the page in pieces, so that the browser shows a spinner while the kernel starts."""
        if path:
            self.redirect_to_file(path)
            return
        tabs: Tabs = self.settings["tabs"]
        self.settings["access"].set_token_cookie(self)
        self.set_header("Cache-Control", "no-store")
        if tab := await tabs.find_reloaded_tab(self.get_argument("tab", "")):
            yield tab.html
            return
        sent = why = ""
        for seconds in DEADLINE_SECONDS:
            await tabs.wait_until_a_kernel_may_start()
            if self._should_give_up():
                return
            async with tabs.starting(self.get_argument("theme", None)) as start:
                deadline = time.monotonic() + seconds
                why = f"did not answer within {seconds} seconds"
                while time.monotonic() < deadline and not self._should_give_up():
                    await start.wait(0.1)
                    if start.html_up_to_spinner and not sent:
                        sent = start.html_up_to_spinner
                        yield sent
                    if await start.has_failed():
                        why = f"failed with {start.error.rstrip('.')}" if start.error else "stopped as it started"
                        break
                    if start.html:
                        tabs.add(start)
                        yield start.html.removeprefix(sent)
                        return
        yield _FAILURE_HTML.format(why=html.escape(why))
