"""Which account is at the other end of a connection on this machine."""

import os
import socket
import sys
from contextlib import suppress
from pathlib import Path

import psutil

Address = tuple[str, int]
_LINUX_TABLE = Path("/proc/net/tcp")
_ESTABLISHED = "01"
_last_found: list[psutil.Process] = []


def is_this_account(connection: socket.socket) -> bool:
    """Whether an accepted connection comes from the account that runs this process. If in doubt, it does not."""
    try:
        client, server = connection.getpeername(), connection.getsockname()
    except OSError:  # it has hung up already
        return False
    user = _user_in_linux_table(client, server)
    return _in_own_process(client, server) if user is None else user == os.geteuid()


def _user_in_linux_table(client: Address, server: Address) -> int | None:
    """Linux lists each socket's user, even for a sandboxed browser whose open files psutil may not read."""
    wanted = [_as_in_table(client), _as_in_table(server), _ESTABLISHED]  # a closing socket is listed as root's
    with suppress(OSError):
        for line in _LINUX_TABLE.read_text(encoding="ascii").splitlines():
            _, local, remote, state, _, _, _, user, *_ = line.split()
            if [local, remote, state] == wanted:
                return int(user)
    return None


def _as_in_table(address: Address) -> str:
    host, port = address
    return f"{int.from_bytes(socket.inet_aton(host), sys.byteorder):08X}:{port:04X}"


def _in_own_process(client: Address, server: Address) -> bool:
    """Ask one process at a time, since macOS lists the whole machine's connections to root alone."""
    me = psutil.Process().username()
    for process in [*_last_found, *psutil.process_iter()]:  # nearly always the same browser as last time
        with suppress(psutil.Error, OSError):
            if process.username() == me and (client, server) in _connections_of(process):
                _last_found[:] = [process]
                return True
    return False


def _connections_of(process: psutil.Process) -> list[tuple[Address, Address]]:
    list_them = getattr(process, "net_connections", None) or process.connections  # its name before psutil 6
    connections = [each for each in list_them("tcp") if each.raddr]
    return [(_as_ipv4(each.laddr), _as_ipv4(each.raddr)) for each in connections]


def _as_ipv4(address: Address) -> Address:
    host, port = address
    return host.removeprefix("::ffff:"), port
