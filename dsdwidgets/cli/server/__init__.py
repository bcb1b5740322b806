"""The app's server: Voilà on 127.0.0.1, serving one notebook with this Python.

`gate.py` decides who gets in, `page.py` sends the page that `starts.py` has a new kernel draw, and `tabs.py` keeps one
kernel for each open tab.
"""

import asyncio
import errno
import logging
import mimetypes
import signal
import socket
import sys
import threading
import webbrowser
from pathlib import Path
from typing import Any

import jinja2
import zmq
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager
from tornado.httpserver import HTTPServer
from traitlets.config import Config
from voila.app import Voila

from ...errors import DataError
from ..first_kernel import FirstKernel
from .gate import Gate
from .page import DEADLINES, Page
from .starts import Kernels
from .tabs import Lifeline, Tabs

_HOST, _USUAL_PORT = "127.0.0.1", 8866
_EXTENSIONS = [
    "@jupyter-widgets/jupyterlab-manager",
    "@voila-dashboards/widgets-manager7",
    "@voila-dashboards/widgets-manager8",
    "anywidget",
    "bqplot",
    "bqscales",
]
# Jupyter's own error page cannot be drawn under Voilà, which turns a 404 into a traceback.
_ERROR_PAGES = jinja2.Environment(loader=jinja2.DictLoader({"error.html": "{{ status_code }} {{ status_message }}"}))
# Ctrl-C, `kill`, a closed terminal, and Windows' Ctrl-Break.
_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


def serve(notebook: Path, port: int | None, *, browser: bool, dark: bool, first: FirstKernel | None = None) -> None:
    """Print the address and serve `notebook` until interrupted; then stop every kernel.

    Parameters
    ----------
    notebook : Path
        Run once for each tab.
    port : int or None
        With None, 8866 or any free port; with 0, any free port.
    browser : bool
        Whether to open the address.
    dark : bool
        Whether to use the dark theme, whatever the system prefers.
    first : FirstKernel, optional
        A kernel to make ready for the first tab.
    """
    # Tornado warns of each request for a kernel that is gone, and of keep-alive settings that idle pages need.
    logging.getLogger("tornado.general").setLevel(logging.ERROR)
    mimetypes.add_type("text/javascript", ".js")  # Windows' registry may call it plain text, which browsers refuse
    with _listen(port) as listener:
        server = _Server(listener, browser, first, config=_config(dark))
        server.initialize([str(notebook)])
        server.catch_stop_signals()
        server.start()


def _listen(wanted: int | None) -> socket.socket:
    try:
        listener = socket.create_server((_HOST, _USUAL_PORT if wanted is None else wanted))
    except (OSError, OverflowError) as error:
        if wanted is None:
            return _listen(0)
        why = "it is already in use" if getattr(error, "errno", None) == errno.EADDRINUSE else str(error)
        raise DataError(
            f"Cannot listen on port {wanted}: {why}. Choose another with --port, or leave it out."
        ) from None
    listener.setblocking(False)
    return listener


def _config(dark: bool) -> Config:
    config = Config()
    config.Voila.update(
        config_file_paths=[],  # a voila.json or voila.py would beat these settings, and the second is run as code
        log_level=logging.ERROR,
        # No line for each request. An exception is still logged.
        tornado_settings={"log_function": lambda _: None, "jinja2_env": _ERROR_PAGES},
    )
    config.VoilaConfiguration.update(
        theme="dark" if dark else "light",
        show_tracebacks=True,
        allow_template_override="NO",
        kernel_spec_manager_class=_ThisPython,
        multi_kernel_manager_class=Kernels,
        extension_allowlist=_EXTENSIONS,
    )
    # After 4 seconds, which a busy machine can need, Voilà would send the page without its widgets.
    config.VoilaExecutor.iopub_timeout = max(DEADLINES)
    config.KernelManager.autorestart = False  # a restarted kernel would hold none of its page's widgets
    if zmq.has("curve") and "transport_encryption" in KernelManager.class_traits():
        config.KernelManager.transport_encryption = "auto"  # any account can connect to a kernel's own ports
    return config


class _ThisPython(KernelSpecManager):
    """Ignores installed kernels: a user's "python3" may belong to an environment without dsdwidgets."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


class _Server(Voila):
    def __init__(
        self, listener: socket.socket, wants_browser: bool, first: FirstKernel | None = None, **options: Any
    ) -> None:
        super().__init__(**options)
        self._listener, self._wants_browser, self._stopping = listener, wants_browser, False
        self._first = first

    def setup_template_dirs(self) -> None:
        super().setup_template_dirs()
        self.template_paths.insert(0, str(Path(__file__).with_name("template")))

    def init_handlers(self) -> list[Any]:
        self._gate, self._tabs = Gate(self.app), Tabs(self)
        self.app.settings.update(gate=self._gate, tabs=self._tabs)
        *others, (any_path, _, page_options) = super().init_handlers()
        return [*others, (r"/tab/([\w-]+)", Lifeline), (any_path, Page, page_options)]

    def catch_stop_signals(self) -> None:
        """Only take note of them, so that a second Ctrl-C cannot cut the kernels' shutdown short."""
        for name in _STOP_SIGNALS:
            number = getattr(signal, name, None)
            under_nohup = name == "SIGHUP" and number and signal.getsignal(number) == signal.SIG_IGN
            if number and not under_nohup:
                signal.signal(number, self._note_stop)

    def _note_stop(self, *_: object) -> None:
        self._stopping = True

    def listen(self) -> None:
        try:
            asyncio.run(self._serve())
        finally:
            self.stop()

    async def _serve(self) -> None:
        if self._first is not None:
            self.kernel_manager.first = self._first
            await self._tabs.start_a_spare()
        HTTPServer(self._gate).add_socket(self._listener)
        self._announce(f"http://{_HOST}:{self._listener.getsockname()[1]}/", self._gate.token)
        while not self._stopping:
            # On Windows no signal wakes a waiting selector loop, so the loop must wake by itself.
            await asyncio.sleep(0.25)
            await self._tabs.tidy()
        self._gate.close()
        await self._tabs.close_all()

    def _announce(self, address: str, token: str) -> None:
        with_token = f"{address}?token={token}"
        print(f"dsdwidgets is at {with_token}  (Ctrl-C stops it)", flush=True)
        if self._wants_browser:
            # Elsewhere the address goes on the browser's command line, which every account can read.
            opened = with_token if sys.platform in ("win32", "darwin") else address
            threading.Thread(target=webbrowser.open, args=[opened], daemon=True).start()
