"""The first tab's kernel, launched early so that the app appears sooner.

Importing the server and importing the widgets each take a while. Launching this kernel before the server is imported
lets the two processes do their imports at the same time.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from jupyter_client.launcher import launch_kernel

# ipykernel runs this configuration file before it reads its connection file, which the server has yet to write. So the
# file does the slow imports, and then waits for the line that `FirstKernel.resume` sends.
_SETTINGS = """
import os, sys
import dsdwidgets.widgets.app, dsdwidgets.widgets.keeping.autosave, dsdwidgets.widgets.workbench.workbench

if not sys.stdin.readline():  # the server has gone
    os._exit(0)
c.IPKernelApp.extra_extensions = ["ipywidgets"]  # it was imported before the kernel existed, so register it now
"""


def kernel_environment() -> dict[str, str]:
    """The environment, with the variable that Voilà sets. Views read it to learn that no notebook will be saved."""
    return {**os.environ, "SERVER_SOFTWARE": "voila"}


@dataclass
class FirstKernel:
    process: subprocess.Popen[bytes]
    connection_file: Path

    def resume(self) -> None:
        """Tell the waiting kernel that its connection file has been written."""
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
