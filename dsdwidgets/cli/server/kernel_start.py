"""Starting a kernel and having Voilà render the app's page with it.

Voilà's own handler does this too, but waits for ever if the kernel dies or hangs. Here it runs as a task that can be
watched and cancelled.
"""

from __future__ import annotations

import asyncio
import logging
import os
from contextlib import suppress
from typing import Any

from jupyter_client import AsyncKernelClient
from jupyter_client.provisioning import LocalProvisioner
from jupyter_core.utils import ensure_async
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from voila.notebook_renderer import NotebookRenderer
from voila.utils import get_page_config

from ..first_kernel import FirstKernel, kernel_environment

# Voilà renders the page in pieces, and these two strings show how far it has got. It writes the first before it needs a
# kernel, and the second just before it runs the notebook.
_SPINNER_IS_WRITTEN, _KERNEL_IS_READY = 'id="rendered_cells"', 'id="jupyter-config-data"'
_SILENT = logging.Logger("silent", logging.CRITICAL)  # errors are shown in the page, and not in the terminal


class KernelStart:
    """One new kernel, and the task that renders its page.

    The task pauses just before running the notebook, until `may_run_notebook` is set. That lets the server prepare a
    kernel before any tab asks for one. It ends by setting either `html` or `error`.
    """

    def __init__(self, voila: Any, kernel_id: str, theme: str | None) -> None:
        self.kernel_id, self._voila, self._kernel = kernel_id, voila, voila.kernel_manager.get_kernel(kernel_id)
        self.html_up_to_spinner = ""  # the same for every kernel, so it need not be sent again after a failure
        self.html, self.error = "", ""
        self.may_run_notebook = asyncio.Event()
        self._writing = asyncio.create_task(self._write(theme))

    @classmethod
    async def new(cls, voila: Any, theme: str | None) -> KernelStart:
        kernel_id = await voila.kernel_manager.start_kernel(kernel_name="python3", path="", env=kernel_environment())
        return cls(voila, kernel_id, theme)

    async def has_failed(self) -> bool:
        return bool(self.error) or not await self._kernel.is_alive()

    async def wait(self, seconds: float) -> None:
        await asyncio.wait([self._writing], timeout=seconds)

    async def kill(self) -> None:
        """Kill the kernel outright. It holds no work yet, and would print a traceback if it were asked to stop."""
        self._writing.cancel()
        if self._kernel.has_kernel:
            with suppress(OSError):
                await self._kernel.provisioner.kill()
        await asyncio.wait([self._writing])
        await self._voila.kernel_manager.shutdown_kernel(self.kernel_id, now=True)

    async def _write(self, theme: str | None) -> None:
        renderer, html = _renderer(self._voila, theme), ""
        try:
            await renderer.initialize(theme=theme)
            async for piece, _ in renderer.generate_content_generator(self.kernel_id, self._kernel):
                html += piece
                if _SPINNER_IS_WRITTEN in piece:
                    self.html_up_to_spinner = html
                if _KERNEL_IS_READY in piece:
                    await self.may_run_notebook.wait()
            self.html = html
        except Exception as error:
            self.error = f"{type(error).__name__}: {error}"
        finally:
            executor = getattr(renderer, "executor", None)  # absent if rendering ended before the kernel was used
            if client := getattr(executor, "kc", None):
                await ensure_async(client.stop_channels())


def _renderer(voila: Any, theme: str | None) -> Any:
    options = voila.voila_configuration
    page_config = get_page_config(voila.base_url, voila.app.settings, voila.log, options)
    renderer = NotebookRenderer(
        voila_configuration=options,
        traitlet_config=voila.config,
        notebook_path=os.path.relpath(voila.notebook_path, voila.root_dir),
        template_paths=voila.template_paths,
        config_manager=voila.config_manager,
        contents_manager=voila.contents_manager,
        base_url=voila.base_url,
        kernel_spec_manager=voila.kernel_spec_manager,
        page_config=page_config | {"followsSystemTheme": theme is None and options.theme == "light"},
        mathjax_config=voila.mathjax_config,
        mathjax_url=voila.mathjax_url,
    )
    renderer.log = _SILENT
    return renderer


class PrestartedKernelManager(AsyncMappingKernelManager):
    """If `first` is set, the next kernel uses that process, which is already running, and no new one is launched."""

    first: FirstKernel | None = None

    def pre_start_kernel(self, kernel_name: str | None, kwargs: Any) -> tuple[Any, str, str]:
        kernel, name, kernel_id = super().pre_start_kernel(kernel_name, kwargs)
        kernel.client_factory = _ClientWithoutHeartbeat
        if self.first is not None:
            kernel.connection_file = str(self.first.connection_file)
            provisioner = _PrestartedProvisioner(kernel_id=kernel_id, kernel_spec=kernel.kernel_spec, parent=kernel)
            provisioner.first = self.first
            kernel.provisioner = provisioner
            self.first = None
        return kernel, name, kernel_id


class _ClientWithoutHeartbeat(AsyncKernelClient):
    def start_channels(self, *_: bool, **__: bool) -> None:
        """Leave out the heartbeat, whose thread misbehaves if it is stopped just as it starts.

        It is not needed, because the server watches the kernel's process itself.
        """
        super().start_channels(hb=False)


class _PrestartedProvisioner(LocalProvisioner):
    """Where Jupyter would launch a kernel's process, this gives it the one that is already running."""

    first: FirstKernel

    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        self.process = self.first.process
        self.pid = self.first.process.pid
        # The kernel leads its own process group, and Jupyter sends signals to the whole group.
        self.pgid = self.pid if hasattr(os, "killpg") else None
        self.first.resume()
        return self.connection_info
