"""Driving Firefox with a real mouse, over WebDriver BiDi. Playwright's own Firefox is a patched build."""

import base64
import itertools
import json
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from websockets.sync.client import connect

from tests.support.processes import running, wait_until

# Downloads go to a folder without a question, and every address but loopback leads nowhere.
_SETTINGS = {
    "browser.download.folderList": 2,
    "browser.download.alwaysOpenPanel": False,
    "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}


def find_firefox():
    return shutil.which("firefox-esr") or shutil.which("firefox")


@contextmanager
def firefox(downloads):
    """A `Tab` of a new headless Firefox, which saves what it downloads in the folder `downloads`."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        settings = _SETTINGS | {"browser.download.dir": str(downloads)}
        lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});" for name, value in settings.items()]
        Path(profile, "user.js").write_text("\n".join(lines))
        command = [find_firefox(), "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
        with running(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
            announcement = Path(profile, "WebDriverBiDiServer.json")
            wait_until(lambda: announcement.exists() and announcement.read_text(), 90)
            port = json.loads(announcement.read_text())["ws_port"]
            with connect(f"ws://127.0.0.1:{port}/session", max_size=None, proxy=None) as link:
                yield Tab(link)


class Tab:
    """`problems` lists the page's script errors. A `selector` means the first visible match that has the `text`."""

    def __init__(self, link):
        self.problems, self._link, self._numbers = [], link, itertools.count()
        self._send("session.new", capabilities={})
        self._send("session.subscribe", events=["log.entryAdded"])
        self._context = self._send("browsingContext.create", type="tab")["context"]
        self._send("browsingContext.setViewport", context=self._context, viewport={"width": 1366, "height": 768})

    def _send(self, method, **parameters):
        number = next(self._numbers)
        self._link.send(json.dumps({"id": number, "method": method, "params": parameters}))
        while (message := json.loads(self._link.recv(120))).get("id") != number:
            if message["params"].get("type") == "javascript":
                self.problems.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]

    def visit(self, address):
        self._send("browsingContext.navigate", context=self._context, url=address, wait="complete")

    def reload(self):
        self._send("browsingContext.reload", context=self._context, wait="complete")

    def evaluate(self, expression):
        answer = self._send(
            "script.evaluate",
            expression=f"JSON.stringify(({expression}) ?? null)",
            target={"context": self._context},
            awaitPromise=False,
        )
        assert answer["type"] == "success", answer
        return json.loads(answer["result"]["value"])

    def ask(self, selector, expression, text=""):
        """Wait for an element, and evaluate `expression` with it as `element`."""
        found = f"""[...document.querySelectorAll({json.dumps(selector)})].find(
            (each) => each.getClientRects().length && ["", each.textContent.trim()].includes({json.dumps(text)}))"""
        wait_until(lambda: self.evaluate(f"Boolean({found})"), 90)
        return self.evaluate(f"((element) => {expression})({found})")

    def text(self, selector):
        return self.ask(selector, "element.textContent")

    def drag(self, selector, dx, dy=0, text="", steps=8):
        self.ask(selector, 'element.scrollIntoView({block: "nearest"})', text)
        box = self.ask(selector, "element.getBoundingClientRect()", text)
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        start, *moves = [
            {
                "type": "pointerMove",
                "x": round(x + dx * step / steps),
                "y": round(y + dy * step / steps),
                "duration": 20,
            }
            for step in range(steps + 1)
        ]
        press, release = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        mouse = {"type": "pointer", "id": "mouse", "actions": [start, press, *moves, release]}
        self._send("input.performActions", context=self._context, actions=[mouse])

    def click(self, selector, text=""):
        self.drag(selector, 0, text=text, steps=1)

    def screenshot(self, path):
        picture = self._send("browsingContext.captureScreenshot", context=self._context)
        Path(path).write_bytes(base64.b64decode(picture["data"]))
