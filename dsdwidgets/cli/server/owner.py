"""Which operating-system account is at the other end of a connection on this machine."""

import os
import socket
import sys
from contextlib import suppress
from pathlib import Path

import psutil

Address = tuple[str, int]
_LINUX_TABLE = Path("/proc/net/tcp")
_ESTABLISHED = "01"
_last_client_process: list[psutil.Process] = []


def is_this_account(connection: socket.socket) -> bool:
    """Whether an accepted connection comes from the account that runs this process. If in doubt, it does not."""
    try:
        client, server = connection.getpeername(), connection.getsockname()
    except OSError:  # the client has already disconnected
        return False
    user = _user_in_linux_table(client, server)
    if user is not None:
        return user == os.geteuid()
    return _is_held_by_own_process(client, server)


def _user_in_linux_table(client: Address, server: Address) -> int | None:
    """Linux lists each socket's user, even for a sandboxed browser whose open files psutil may not read."""
    # Only an established connection counts, because Linux lists a closing socket as belonging to root.
    wanted = [_as_in_table(client), _as_in_table(server), _ESTABLISHED]
    with suppress(OSError):
        for line in _LINUX_TABLE.read_text(encoding="ascii").splitlines():
            _, local, remote, state, _, _, _, user, *_ = line.split()
            if [local, remote, state] == wanted:
                return int(user)
    return None


def _as_in_table(address: Address) -> str:
    host, port = address
    return f"{int.from_bytes(socket.inet_aton(host), sys.byteorder):08X}:{port:04X}"


def _is_held_by_own_process(client: Address, server: Address) -> bool:
    """Look through this account's processes one by one, as macOS lets only root list all connections at once."""
    me = psutil.Process().username()
    for process in [*_last_client_process, *psutil.process_iter()]:  # nearly always the same browser as last time
        with suppress(psutil.Error, OSError):
            if process.username() == me and (client, server) in _connections_of(process):
                _last_client_process[:] = [process]
                return True
    return False


def _connections_of(process: psutil.Process) -> list[tuple[Address, Address]]:
    list_them = getattr(process, "net_connections", None) or process.connections  # its name before psutil 6
    connections = [each for each in list_them("tcp") if each.raddr]
    return [(_as_ipv4(each.laddr), _as_ipv4(each.raddr)) for each in connections]


def _as_ipv4(address: Address) -> Address:
    host, port = address
    return host.removeprefix("::ffff:"), port
