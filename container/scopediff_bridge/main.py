"""The life of the bridge process, which ends with its standard input."""

from __future__ import annotations

import os
import re
import signal
import sys
import threading
import traceback
from typing import NoReturn

from Scopediff.protocol import environment
from Scopediff.protocol.call import wait_until
from Scopediff.protocol.errors import ToolError
from Scopediff.protocol.log import log
from Scopediff.protocol.server import Server

from . import layout
from .connections import accept_attachments, attach, serve_lines
from .editor import Editor
from .tools import BridgeTools

# Requests that were piped in still get their answers, but a hung one cannot keep the container alive.
DRAIN_SECONDS = 5

_LOG_LINE = re.compile(r"\S+  [A-Z]+  \[\w+\]  req=")


def main(arguments: list[str]) -> None:
    if arguments == ["attach"]:
        attach()
    elif arguments:
        sys.exit("Usage: scopediff-bridge [attach]")
    else:
        _serve()


def _serve() -> NoReturn:
    layout.RUNTIME.mkdir(mode=0o700, parents=True, exist_ok=True)
    _open_log()
    editor = Editor()
    tools = BridgeTools(editor)
    server = Server(tools)
    leaving = threading.Lock()

    def leave(status: int) -> NoReturn:
        with leaving:
            editor.stop()
            # Other threads may be waiting on a Sublime that will never answer.
            os._exit(status)

    def start() -> None:
        try:
            tools.start()
        except Exception as error:
            if not leaving.locked():
                log.error(str(error) if isinstance(error, ToolError) else traceback.format_exc())
            leave(1)

    for ending in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(ending, lambda _signal, _frame: threading.Thread(target=leave, args=(0,)).start())
    accept_attachments(server)
    threading.Thread(target=start, name="start", daemon=True).start()

    serve_lines(server, sys.stdin.buffer, sys.stdout.buffer)
    if not server.is_idle(sys.stdin.buffer):
        tools.await_start()
        wait_until(lambda: server.is_idle(sys.stdin.buffer), DRAIN_SECONDS)
    log.info("Standard input is closed")
    leave(0)


def _open_log() -> None:
    log.component = "bridge"
    log.streams.append(sys.stderr)
    if not log.set_level(os.environ.get(environment.LOG_LEVEL) or "INFO"):
        log.warning(f"{environment.LOG_LEVEL} is not one of ERROR, WARNING, INFO and DEBUG")
    if file := os.environ.get("SUBLIME_MCP_LOG_FILE"):
        try:
            log.streams.append(open(file, "a", encoding="utf-8"))  # noqa: SIM115
        except OSError as error:
            log.warning(f"The log file cannot be written: {error}")

    # The plugin has no usable standard error. Opened for writing too, the pipe does not end when Sublime does.
    layout.LOG_PIPE.unlink(missing_ok=True)
    os.mkfifo(layout.LOG_PIPE, 0o600)
    descriptor = os.open(layout.LOG_PIPE, os.O_RDWR)

    def relay() -> None:
        with open(descriptor, encoding="utf-8", errors="replace") as pipe:
            for line in pipe:
                if _LOG_LINE.match(line):
                    log.append(line.rstrip("\n"))
                elif line.strip():
                    log.warning(f"Sublime printed: {line.rstrip()}")

    threading.Thread(target=relay, name="plugin log", daemon=True).start()
