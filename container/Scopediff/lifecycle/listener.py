"""The server's thread, which does all the I/O of starting and stopping."""

from __future__ import annotations

import os
import socket
import threading
import traceback
from contextlib import ExitStack

import sublime

from ..editor.temporary import packages_path, remove_leftovers
from ..protocol import environment
from ..protocol.http_endpoint import listen
from ..protocol.json_values import as_list
from ..protocol.log import log
from ..protocol.port_file import Address, PortFile
from ..protocol.server import Server
from ..tools.toolbox import SETTINGS, Toolbox

# Stopping takes a millisecond. The wait lets a reloaded plugin have the same port, and the bound keeps it from hanging.
STOP_SECONDS = 1.0


class Listener:
    def __init__(self) -> None:
        self.address: Address | None = None
        self.problem = "The server is still starting."
        self._stopping = threading.Event()
        self._wake: socket.socket | None = None
        self._thread = threading.Thread(target=self._run, name="scopediff", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        if self._wake is not None:
            self._wake.close()
        self._thread.join(STOP_SECONDS)

    def _run(self) -> None:
        with ExitStack() as cleanup:
            try:
                self._serve(cleanup)
            except Exception as error:
                self.problem = f"The server could not start: {error}"
                log.error(traceback.format_exc())
                sublime.status_message(f"Scopediff: {self.problem}")
            finally:
                self.address = None

    def _serve(self, cleanup: ExitStack) -> None:
        pipe = environment.log_pipe()
        if pipe:
            log.streams.append(cleanup.enter_context(open(pipe, "a", encoding="utf-8")))  # noqa: SIM115
            log.set_level(os.environ.get(environment.LOG_LEVEL, ""))
            host, first = environment.container_address()
            last = first
        else:
            host, (first, last) = "127.0.0.1", _port_range()
        remove_leftovers()
        cleanup.callback(remove_leftovers)

        toolbox = Toolbox()
        server = Server(toolbox)
        cleanup.callback(server.cancel_all)
        port_file = PortFile(packages_path().parent)
        endpoint = listen(host, range(first, last + 1), port_file.token(), server)
        if endpoint is None:
            port_file.remove()
            raise OSError(f"ports {first} to {last} are all taken. Change port_range in the settings.")
        cleanup.enter_context(endpoint)

        stop, self._wake = socket.socketpair()
        cleanup.enter_context(stop)
        cleanup.enter_context(self._wake)
        if self._stopping.is_set():
            return
        build = toolbox.identity()["st_version"]
        self.address = Address(endpoint.url, endpoint.port, endpoint.token, os.getpid(), build)
        port_file.write(self.address)
        cleanup.callback(port_file.remove)
        log.info(f"Listening at {endpoint.url} in build {build}")
        endpoint.serve_until_readable(stop)


def _port_range() -> tuple[int, int]:
    given = as_list(sublime.load_settings(SETTINGS).get("port_range")) or []
    ports = [port for port in given if isinstance(port, int) and 0 <= port <= 65535]
    if len(given) != 2 or len(ports) != 2 or ports[0] > ports[1]:
        raise ValueError("port_range in the settings must be a first and a last port, such as [8765, 8774].")
    return ports[0], ports[1]
