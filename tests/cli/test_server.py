"""The server's access control, and its kernels. Every request goes to a server that these tests start, on loopback."""

import json
import os
import re
import socket
import subprocess
import sys
import webbrowser
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import psutil
import pytest
from voila.execute import VoilaExecutor

from dsdwidgets.cli import server as serving
from dsdwidgets.cli.launch import write_notebook
from dsdwidgets.cli.server import owner
from tests.support.processes import COMMAND, running, wait_until
from tests.support.surroundings import UNDER_WINE

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
# Sends its input to a port, as the given user, and prints the start of the answer.
CLIENT = """
import os, socket, sys
request, port, user = sys.stdin.buffer.read(), int(sys.argv[1]), int(sys.argv[2])
os.setuid(user)
connection = socket.socket()
connection.connect(("127.0.0.1", port))
connection.sendall(request)
sys.stdout.buffer.write(connection.recv(4096))
"""
as_root = pytest.mark.skipif(
    not hasattr(os, "geteuid") or os.geteuid() != 0, reason="only root can start a process as another account"
)


@dataclass
class Server:
    process: psutil.Process
    port: int
    token: str
    kernel: str = ""

    def request(self, path, headers):
        headers = {"Host": f"127.0.0.1:{self.port}", "Connection": "close"} | headers
        lines = [f"GET {path} HTTP/1.1", *(f"{name}: {value}" for name, value in headers.items()), "", ""]
        return "\r\n".join(lines).encode()

    def ask(self, path, **headers):
        with socket.create_connection(("127.0.0.1", self.port), timeout=90) as connection:
            connection.sendall(self.request(path, headers))
            stays_open = "Upgrade" in headers
            answer = connection.recv(4096) if stays_open else connection.makefile("rb").read()
        return answer.decode(errors="replace")

    def ask_as_another_account(self, path, **headers):
        command = [sys.executable, "-S", "-c", CLIENT, str(self.port), "65534"]
        answer = subprocess.run(command, input=self.request(path, headers), capture_output=True, check=True, timeout=90)
        return answer.stdout.decode(errors="replace")

    def routes(self):
        """A path, its headers, and the status that means it was let in."""
        return [
            ("/voila/static/voila.js", {}, 200),
            (f"/api/kernels/{self.kernel}", {}, 200),
            (f"/api/kernels/{self.kernel}/channels", UPGRADE, 101),
            (f"/tab/{self.kernel}", UPGRADE, 101),
            (f"/?tab={self.kernel}", {}, 200),
        ]


def status(answer):
    return int(answer.split()[1])


def start(process):
    port, token = re.search(r"http://127\.0\.0\.1:(\d+)/\?token=(\w{32,})", process.stdout.readline()).groups()
    started = psutil.Process(process.pid)
    # In a virtual environment on Windows, python.exe only passes its arguments on to the real Python.
    real = [child for child in started.children() if child.cmdline()[1:] == started.cmdline()[1:]]
    return Server(real[0] if sys.platform == "win32" and real else started, int(port), token)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Both the working folder and the user's Jupyter folder, with settings for Voilà in it."""
    folder = tmp_path_factory.mktemp("configured")
    (folder / "voila.json").write_text(json.dumps({"Voila": {"ip": "127.0.0.2", "base_url": "/moved/"}}))
    (folder / "voila.py").write_text(f"open({str(folder / 'ran')!r}, 'w')")
    return folder


@pytest.fixture(scope="module")
def server(folder):
    options = {"cwd": folder, "env": os.environ | {"JUPYTER_CONFIG_DIR": str(folder)}, "stdout": subprocess.PIPE}
    with running([*COMMAND, "--no-browser", "--port", "0"], **options) as process:
        server = start(process)
        server.kernel = re.search(r'"kernelId": "([\w-]+)"', server.ask("/"))[1]
        # An open connection to the kernel keeps it running, however slow the tests are.
        with socket.create_connection(("127.0.0.1", server.port)) as connection:
            connection.sendall(server.request(f"/api/kernels/{server.kernel}/channels?session_id=held", UPGRADE))
            yield server


def test_voilas_own_settings_are_ignored(server, folder):
    assert not (folder / "ran").exists()
    if UNDER_WINE:
        pytest.skip("Wine does not tell psutil which connections a process has")
    listening = [each.laddr for each in server.process.net_connections("tcp") if each.status == "LISTEN"]
    assert listening == [("127.0.0.1", server.port)]


@pytest.mark.parametrize("host", ["127.0.0.1:{}", "localhost:{}", "LOCALHOST:9000"])
def test_the_owner_needs_no_token_and_is_given_none(server, host):
    host = host.format(server.port)
    for path, headers, allowed_status in server.routes():
        answer = server.ask(path, **headers, Host=host.lower(), Origin=f"http://{host}")
        assert status(answer) == allowed_status, path
        assert server.token not in answer, path


@pytest.mark.parametrize(
    "foreign",
    [
        {"Host": "example.invalid"},
        {"Host": "localhost.example.invalid"},
        {"Host": "example.invalid", "Origin": "http://example.invalid"},
        {"Origin": "http://example.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"},
    ],
)
def test_another_site_is_refused_even_with_the_token(server, foreign):
    for path, headers, _ in server.routes():
        assert status(server.ask(path, **headers, **foreign, Authorization=f"token {server.token}")) == 403, path


def test_a_kernel_that_is_gone_is_not_found(server):
    assert status(server.ask("/api/kernels/0-0-0-0-0/channels", **UPGRADE)) == 404


def test_a_link_from_another_site_may_be_followed(server):
    following_a_link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert status(server.ask(f"/?tab={server.kernel}", **following_a_link)) == 200


@as_root
def test_another_account_is_told_that_it_needs_the_token(server):
    for path, headers, _ in [("/", {}, 200), ("/?token=", {}, 200), ("/?token=%FF0", {}, 200), *server.routes()]:
        answer = server.ask_as_another_account(path, **headers)
        assert status(answer) == 403, path
        assert "needs its token" in answer, path
        assert server.token not in answer, path
    assert len(server.process.children()) == 1


@as_root
def test_another_account_gets_in_with_the_token(server):
    page = server.ask_as_another_account(f"/?tab={server.kernel}&token={server.token}")
    cookie = re.search(r"Set-Cookie: (dsdwidgets-\w+=\w+); HttpOnly", page)[1]
    for path, headers, allowed_status in server.routes():
        assert status(server.ask_as_another_account(path, **headers, Cookie=cookie)) == allowed_status, path
        assert status(server.ask_as_another_account(path, **headers, Cookie=cookie[:-1])) == 403, path
    assert status(server.ask_as_another_account(server.routes()[1][0], Authorization=f"token {server.token}")) == 200


def test_the_kernels_own_ports_are_encrypted(server):
    words = server.process.children()[0].cmdline()
    assert json.loads(Path(words[words.index("-f") + 1]).read_text())["curve_publickey"]


@pytest.mark.parametrize("has_linux_table", [True, False])
@pytest.mark.parametrize("is_another_account", [False, pytest.param(True, marks=as_root)])
@pytest.mark.skipif(sys.platform == "win32", reason="the client sets its user id")
def test_a_connections_account_is_found_either_way(has_linux_table, is_another_account, monkeypatch, tmp_path):
    if not has_linux_table:
        monkeypatch.setattr(owner, "_LINUX_TABLE", tmp_path / "absent")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        user = 65534 if is_another_account else os.geteuid()
        command = [sys.executable, "-S", "-c", CLIENT, str(listener.getsockname()[1]), str(user)]
        with running(command) as client, listener.accept()[0] as connection:
            assert owner.is_this_account(connection) is not is_another_account
            client.kill()
            client.wait()
            assert not owner.is_this_account(connection)  # Linux lists a closed socket as root's


@pytest.mark.parametrize(("platform", "has_token"), [("linux", False), ("darwin", True), ("win32", True)])
def test_the_token_stays_off_a_browsers_command_line(platform, has_token, monkeypatch):
    opened, server = [], serving._Server(None, True)
    monkeypatch.setattr(webbrowser, "open", opened.append)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        server._announce("address", "secret")
    wait_until(lambda: opened)
    assert ("secret" in opened[0]) is has_token


@pytest.mark.slow
def test_stopping_while_a_page_loads_leaves_no_kernel():
    with running([*COMMAND, "--no-browser", "--port", "0"], stdout=subprocess.PIPE) as process:
        server = start(process)
        with socket.create_connection(("127.0.0.1", server.port)) as connection:
            connection.sendall(server.request("/", {}))
            wait_until(server.process.children)
            [kernel] = server.process.children()
            process.terminate()
            assert process.wait(60) == 0
            assert not kernel.is_running()


@pytest.mark.slow
def test_pages_that_never_finish_loading_leave_no_kernels():
    with running([*COMMAND, "--no-browser", "--port", "0"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        server, most = start(process), 0
        for _ in range(5):
            # Only two kernels start at once, so some of these four requests are abandoned while they still wait.
            with ExitStack() as tabs:
                address = ("127.0.0.1", server.port)
                connections = [tabs.enter_context(socket.create_connection(address, timeout=90)) for _ in range(4)]
                for connection in connections:
                    connection.sendall(server.request("/", {}))
                connections[0].recv(1)  # its page has begun, so a kernel is starting for it
            most = max(most, len(server.process.children()))
        wait_until(lambda: not server.process.children(), 30)
        process.terminate()
        assert 0 < most < 10
        assert process.stderr.read() == ""


def test_voila_leaves_a_slow_kernel_to_the_pages_own_deadlines():
    executor = VoilaExecutor(None, config=serving._config(dark=False))
    assert executor.startup_timeout > sum(serving.DEADLINE_SECONDS)


def test_the_first_tab_gets_the_kernel_that_was_started_with_the_server(server):
    [kernel] = server.process.children()
    assert any(word.startswith("--config=") for word in kernel.cmdline())
    assert "image/png" not in server.ask(f"/?tab={server.kernel}")  # a saved notebook's picture would take a second


@pytest.mark.slow
def test_a_kernel_that_dies_or_hangs_is_replaced_and_a_second_is_explained(tmp_path):
    """Each kernel finds from a file how many started before it, and then dies, lags, hangs or works, as listed."""
    cell = """
import os, signal, sys, time
with open("started", "a+") as file:
    file.write(".")
    file.seek(0)
    behaviour = ["die", "lag", "hang", "die", "hang", "hang", "live"][min(len(file.read()) - 1, 6)]
if behaviour == "die":
    os.kill(os.getpid(), signal.SIGKILL)
if behaviour == "lag":  # its output comes long after its reply, as on a busy machine
    sys.stdout.flush = sys.stderr.flush = lambda: None
    get_ipython().kernel.iopub_thread.schedule(lambda: time.sleep(5))
time.sleep(1000 if behaviour == "hang" else 0)
display(os.environ["SERVER_SOFTWARE"].upper() + " DREW")
"""
    notebook = write_notebook(tmp_path / "cell.ipynb", cell)
    code = f"""
from dsdwidgets.cli.server import Path, page_handler, serve, tabs
page_handler.DEADLINE_SECONDS = (10, 60)
tabs._SLOW_START_SECONDS = 1
serve(Path({str(notebook)!r}), 0, browser=False, dark=False)
"""
    with running([sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        server = start(process)
        page = server.ask("/")
        assert "VOILA DREW" in page
        assert page.count("<body") == 1
        assert "could not start" not in page
        page = server.ask("/")
        assert "could not start" in page
        assert "Reload" in page
        assert '"kernelId"' not in page
        assert len(server.process.children()) == 1

        with ExitStack() as waiting:  # two tabs that hang do not hold up a third
            for _ in range(2):
                connection = waiting.enter_context(socket.create_connection(("127.0.0.1", server.port)))
                connection.sendall(server.request("/", {}))
            wait_until(lambda: len((tmp_path / "started").read_text()) == 6)
            assert '"kernelId"' in server.ask("/")
        wait_until(lambda: len(server.process.children()) <= 2)
        process.terminate()
        assert process.wait(60) == 0
        assert process.stderr.read() == ""
