"""The log of one process, in sublime-mcp's line format."""

from __future__ import annotations

import sys
import threading
import traceback
from collections import deque
from contextlib import suppress
from datetime import datetime, timezone
from typing import TextIO

from .call import current_call

LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")

# With the line limit, this bounds the memory that the log can take.
KEPT_LINES = 2_000
MAX_LINE_LENGTH = 2_000


class Log:
    def __init__(self) -> None:
        self.component = "plugin"
        self.level = "INFO"
        self.streams: list[TextIO] = []
        self._lines: deque[str] = deque(maxlen=KEPT_LINES)
        self._count = 0
        self._lock = threading.Lock()

    def set_level(self, name: str) -> bool:
        """Takes our level names and MCP's. Returns whether the name is one of them."""
        level = name.strip().upper()
        level = {"NOTICE": "INFO", "CRITICAL": "ERROR", "ALERT": "ERROR", "EMERGENCY": "ERROR"}.get(level, level)
        if level in LEVELS:
            self.level = level
        return level in LEVELS

    def debug(self, message: str) -> None:
        self._write("DEBUG", message)

    def info(self, message: str) -> None:
        self._write("INFO", message)

    def warning(self, message: str) -> None:
        self._write("WARNING", message)

    def error(self, message: str) -> None:
        self._write("ERROR", message)

    def dump_threads(self) -> None:
        names = {thread.ident: thread.name for thread in threading.enumerate()}
        frames = sys._current_frames()  # pyright: ignore[reportPrivateUsage] - documented, in spite of its name
        for ident, frame in frames.items():
            if ident != threading.get_ident():
                innermost = "".join(traceback.format_stack(frame, limit=6))
                self.warning(f"Thread {names.get(ident, ident)}:\n{innermost}")

    def append(self, line: str) -> None:
        """Adds a finished line, such as one of another process."""
        with self._lock:
            self._lines.append(line)
            self._count += 1
            for stream in self.streams:
                # A reader that has gone must not fail the request that is being logged.
                with suppress(OSError, ValueError):
                    stream.write(line + "\n")
                    stream.flush()

    def read(self, after: int) -> tuple[list[str], int]:
        """The kept lines after the first `after`, and the number written so far."""
        with self._lock:
            # A count above this log's own was given out by an earlier process.
            unread = self._count - after if after <= self._count else self._count
            return list(self._lines)[-unread:] if unread else [], self._count

    def _write(self, level: str, message: str) -> None:
        if LEVELS.index(level) < LEVELS.index(self.level):
            return
        now = datetime.now(timezone.utc).isoformat(timespec="milliseconds")
        prefix = f"{now}  {level}  [{self.component}]  req={current_call.get().request_id}"
        for line in message.encode("utf-8", "replace").decode("utf-8").splitlines():
            self.append(f"{prefix}  {line[:MAX_LINE_LENGTH]}")


log = Log()
