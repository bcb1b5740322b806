"""Starting a kernel and having Voilà write its page. Voilà's own handler waits for ever if the kernel dies or hangs."""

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

# Voilà's page reaches the first of these before it needs a kernel, and the second just before it runs the notebook.
_SPINNER_IS_WRITTEN, _KERNEL_IS_READY = 'id="rendered_cells"', 'id="jupyter-config-data"'
_SILENT = logging.Logger("silent", logging.CRITICAL)  # the page reports what goes wrong


class Start:
    """One new kernel. Once it `go`es, it runs the notebook; until then it does all that can be done beforehand."""

    def __init__(self, voila: Any, kernel_id: str, theme: str | None) -> None:
        self.kernel_id, self._voila, self._kernel = kernel_id, voila, voila.kernel_manager.get_kernel(kernel_id)
        self.opening = ""  # the page as far as its spinner, which is the same for any kernel
        self.html, self.error = "", ""
        self.go = asyncio.Event()
        self._writing = asyncio.create_task(self._write(theme))

    @classmethod
    async def new(cls, voila: Any, theme: str | None) -> Start:
        kernel_id = await voila.kernel_manager.start_kernel(kernel_name="python3", path="", env=kernel_environment())
        return cls(voila, kernel_id, theme)

    async def has_failed(self) -> bool:
        return bool(self.error) or not await self._kernel.is_alive()

    async def wait(self, seconds: float) -> None:
        await asyncio.wait([self._writing], timeout=seconds)

    async def kill(self) -> None:
        """It holds no work yet, and would print a traceback if it were asked to stop."""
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
                    self.opening = html
                if _KERNEL_IS_READY in piece:
                    await self.go.wait()
            self.html = html
        except Exception as error:
            self.error = f"{type(error).__name__}: {error}"
        finally:
            if client := getattr(getattr(renderer, "executor", None), "kc", None):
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


class Kernels(AsyncMappingKernelManager):
    """The next kernel that it starts is `first`, if there is one, whose process is running already."""

    first: FirstKernel | None = None

    def pre_start_kernel(self, kernel_name: str | None, kwargs: Any) -> tuple[Any, str, str]:
        kernel, name, kernel_id = super().pre_start_kernel(kernel_name, kwargs)
        kernel.client_factory = _Client
        if self.first is not None:
            kernel.connection_file = str(self.first.connection_file)
            kernel.provisioner = adopter = _Adopter(kernel_id=kernel_id, kernel_spec=kernel.kernel_spec, parent=kernel)
            adopter.first, self.first = self.first, None
        return kernel, name, kernel_id


class _Client(AsyncKernelClient):
    def start_channels(self, *_: bool, **__: bool) -> None:
        """No heartbeat: we watch the process, and its thread runs wild if it is stopped just as it starts."""
        super().start_channels(hb=False)


class _Adopter(LocalProvisioner):
    first: FirstKernel

    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        self.process = self.first.process
        self.pid = self.first.process.pid
        self.pgid = self.pid if hasattr(os, "killpg") else None  # it leads a group, which is signalled with it
        self.first.go_on()
        return self.connection_info
