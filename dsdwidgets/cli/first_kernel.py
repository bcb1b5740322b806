"""The first tab's kernel. It is launched before the server is imported, so that both do their imports at once."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from jupyter_client.launcher import launch_kernel

# ipykernel runs its settings before it reads its connection file, which the server has yet to write.
_SETTINGS = """
import os, sys
import dsdwidgets.widgets.app, dsdwidgets.widgets.keeping.autosave, dsdwidgets.widgets.workbench.workbench

if not sys.stdin.readline():  # the server has gone
    os._exit(0)
c.IPKernelApp.extra_extensions = ["ipywidgets"]  # which was imported too early to find its kernel
"""


def kernel_environment() -> dict[str, str]:
    """With the mark that Voilà gives its kernels, by which a view knows that no notebook will be saved."""
    return {**os.environ, "SERVER_SOFTWARE": "voila"}


@dataclass
class FirstKernel:
    process: subprocess.Popen[bytes]
    connection_file: Path

    def go_on(self) -> None:
        """Tell it that its connection file is written."""
        assert self.process.stdin is not None
        with suppress(OSError), self.process.stdin as pipe:  # if it has died, the server will start another
            pipe.write(b"\n")


@contextmanager
def launched_in(folder: Path) -> Iterator[FirstKernel]:
    settings, connection_file = folder / "kernel_settings.py", folder / "kernel.json"
    settings.write_text(_SETTINGS, encoding="utf-8")
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", str(connection_file), f"--config={settings}"]
    with launch_kernel(command, stdin=subprocess.PIPE, cwd=str(folder), env=kernel_environment()) as process:
        try:
            yield FirstKernel(process, connection_file)
        finally:
            process.kill()  # it has ended already, unless the server never started
