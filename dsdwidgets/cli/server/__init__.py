"""The app's server: Voilà on 127.0.0.1, serving one notebook with this Python.

`access.py` decides which requests are allowed. `page_handler.py` answers a request for the app, for which
`kernel_start.py` starts a kernel and runs the notebook. `tabs.py` keeps that kernel running while its tab is open.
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
from .access import AccessControl
from .kernel_start import PrestartedKernelManager
from .page_handler import DEADLINE_SECONDS, PageHandler
from .tabs import Tabs, TabSocket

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
        config_file_paths=[],  # a voila.json would override these settings, and a voila.py would be run as code
        log_level=logging.ERROR,
        # No line for each request. An exception is still logged.
        tornado_settings={"log_function": lambda _: None, "jinja2_env": _ERROR_PAGES},
    )
    config.VoilaConfiguration.update(
        theme="dark" if dark else "light",
        show_tracebacks=True,
        allow_template_override="NO",
        kernel_spec_manager_class=_ThisPythonOnly,
        multi_kernel_manager_class=PrestartedKernelManager,
        extension_allowlist=_EXTENSIONS,
    )
    # By default Voilà waits only 4 seconds for a cell's output, and then sends the page without its widgets. A busy
    # machine can take longer than that.
    config.VoilaExecutor.iopub_timeout = max(DEADLINE_SECONDS)
    # After 60 seconds Voilà would itself begin to stop a slow kernel, and the page would then get no explanation.
    config.VoilaExecutor.startup_timeout = 10 * max(DEADLINE_SECONDS)
    config.KernelManager.autorestart = False  # a restarted kernel would hold none of its page's widgets
    if zmq.has("curve") and "transport_encryption" in KernelManager.class_traits():
        # A kernel listens on ports of its own, to which any account on this machine can connect.
        config.KernelManager.transport_encryption = "auto"
    return config


class _ThisPythonOnly(KernelSpecManager):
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
        self._access, self._tabs = AccessControl(self.app), Tabs(self)
        self.app.settings.update(access=self._access, tabs=self._tabs)
        # Voilà's last route sends the page for any other path. Ours takes its place.
        *others, (any_path, _, page_options) = super().init_handlers()
        return [*others, (r"/tab/([\w-]+)", TabSocket), (any_path, PageHandler, page_options)]

    def catch_stop_signals(self) -> None:
        """A signal only sets a flag, so that a second Ctrl-C cannot interrupt the kernels' shutdown."""
        for name in _STOP_SIGNALS:
            number = getattr(signal, name, None)
            if number is None:  # this system has no such signal
                continue
            is_under_nohup = name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN
            if not is_under_nohup:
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
            await self._tabs.start_spare_kernel()
        HTTPServer(self._access).add_socket(self._listener)
        self._announce(f"http://{_HOST}:{self._listener.getsockname()[1]}/", self._access.token)
        while not self._stopping:
            # Poll the flag, because on Windows a signal does not wake an event loop that is waiting.
            await asyncio.sleep(0.25)
            await self._tabs.stop_unused_kernels()
        self._access.close()
        await self._tabs.close_all()

    def _announce(self, address: str, token: str) -> None:
        with_token = f"{address}?token={token}"
        print(f"dsdwidgets is at {with_token}  (Ctrl-C stops it)", flush=True)
        if self._wants_browser:
            # Except on Windows and macOS, the address goes on the browser's command line, which every account can read.
            # So the token is left out there, and the user is recognised by their account.
            opened = with_token if sys.platform in ("win32", "darwin") else address
            threading.Thread(target=webbrowser.open, args=[opened], daemon=True).start()
