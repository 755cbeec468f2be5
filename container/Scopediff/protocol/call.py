"""The tool call that the current thread works for."""

from __future__ import annotations

import threading
import time
from contextvars import ContextVar
from typing import Callable

from .json_values import JsonObject

# Sublime has no events for most of what we wait on. Most waits are over by the second or third look.
FIRST_PAUSE_SECONDS = 0.002
LONGEST_PAUSE_SECONDS = 0.05


class Abandoned(BaseException):
    """Nobody waits for this call any more. Not an `Exception`, so that a snippet's retry loop does not swallow it."""


class Call:
    def __init__(self, request_id: str) -> None:
        self.request_id = request_id
        self.abandoned = threading.Event()
        self._reporters: list[Callable[[], JsonObject]] = []
        self._on_abandon: list[Callable[[], None]] = []

    def report(self, reporter: Callable[[], JsonObject]) -> None:
        """Adds fields to the answer, even if the call goes on to fail or time out."""
        self._reporters.append(reporter)

    def reported(self) -> JsonObject:
        return {name: value for reporter in self._reporters for name, value in reporter().items()}

    def when_abandoned(self, callback: Callable[[], None]) -> None:
        self._on_abandon.append(callback)

    def abandon(self) -> None:
        self.abandoned.set()
        for callback in self._on_abandon:
            callback()

    def check(self) -> None:
        if self.abandoned.is_set():
            raise Abandoned


# Work outside any request, such as a thread that a snippet started, shares one call that is never abandoned.
current_call: ContextVar[Call] = ContextVar("current_call", default=Call("-"))  # noqa: B039


def wait_until(condition: Callable[[], object], seconds: float) -> bool:
    """Polls. The last look starts after the time is up, so that one slow look cannot use up the whole wait."""
    call = current_call.get()
    deadline = time.monotonic() + seconds
    pause = FIRST_PAUSE_SECONDS
    while True:
        call.check()
        expired = time.monotonic() >= deadline
        if condition():
            return True
        if expired:
            return False
        time.sleep(pause)
        pause = min(pause * 2, LONGEST_PAUSE_SECONDS)
