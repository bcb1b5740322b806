"""Voilà, on this machine only, serving one notebook with this Python."""

import asyncio
import errno
import logging
import signal
import socket
import threading
import webbrowser
from pathlib import Path

import zmq
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager
from traitlets.config import Config
from voila.app import Voila

from ..errors import DataError

_HOST, _USUAL_PORT = "127.0.0.1", 8866
# Voilà's page links to icon fonts on the internet. The app needs none, and must not wait for them.
_PAGE = """{%- extends 'voila/templates/lab/index.html.j2' -%}
{%- block notebook_css -%}
{{ super() | string | replace('<link rel="stylesheet" href="https:' | safe, '<meta data-unused="' | safe) | safe }}
<style>
body.jp-Notebook { padding: 2px 8px; } .jp-Cell { padding: 0 !important; } .jp-Collapser { display: none; }
</style>
{%- endblock notebook_css -%}
"""


class _ThisPython(KernelSpecManager):
    """Ignores installed kernels: a user's "python3" may belong to an environment without dsdwidgets."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


class _Server(Voila):
    def setup_template_dirs(self) -> None:
        super().setup_template_dirs()
        folder = Path(self.notebook_path).parent / "template"
        folder.mkdir()
        (folder / "index.html.j2").write_text(_PAGE)
        self.template_paths.insert(0, str(folder))

    def launch_browser(self) -> None:
        """Voilà calls this once it is listening."""
        print(f"dsdwidgets is at http://{_HOST}:{self.port}/  (Ctrl-C stops it)", flush=True)
        loop = asyncio.get_event_loop()
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if hasattr(signal, name):  # a second Ctrl-C then cannot cut the kernels' shutdown short
                signal.signal(getattr(signal, name), lambda *_: loop.call_soon_threadsafe(loop.stop))
        if self.wants_browser:
            threading.Thread(target=webbrowser.open, args=[f"http://{_HOST}:{self.port}/"], daemon=True).start()


def _free_port(wanted: int | None) -> int:
    try:
        with socket.create_server((_HOST, _USUAL_PORT if wanted is None else wanted)) as probe:
            return probe.getsockname()[1]
    except (OSError, OverflowError) as error:
        if wanted is None:
            return _free_port(0)
        why = "it is already in use" if getattr(error, "errno", None) == errno.EADDRINUSE else str(error)
        raise DataError(
            f"Cannot listen on port {wanted}: {why}. Choose another with --port, or leave it out."
        ) from None


def serve(notebook: Path, port: int | None, *, browser: bool, dark: bool) -> None:
    """Run until interrupted, then stop every kernel."""
    config = Config()
    config.Voila.update(ip=_HOST, port=_free_port(port), port_retries=0, open_browser=True, log_level=logging.ERROR)
    config.VoilaConfiguration.update(
        theme="dark" if dark else "light",
        show_tracebacks=True,
        kernel_spec_manager_class=_ThisPython,
        extension_allowlist=[
            "@jupyter-widgets/jupyterlab-manager",
            "@voila-dashboards/widgets-manager8",
            "anywidget",
            "bqplot",
            "bqscales",
        ],
    )
    # Tornado misreads Jupyter's keep-alive settings and warns. Changing them to please it drops idle pages.
    logging.getLogger("tornado.general").addFilter(lambda record: "websocket_ping_timeout" not in record.getMessage())
    if zmq.has("curve") and KernelManager.class_traits().get("transport_encryption"):
        config.KernelManager.transport_encryption = "auto"
    server = _Server(config=config)
    server.wants_browser = browser
    server.initialize([str(notebook)])
    server.start()
