"""Commands do nothing, silently, unless they run on Sublime's main thread."""

from __future__ import annotations

import math
import threading
import time
from concurrent.futures import Future, wait
from typing import Callable, TypeVar

import sublime

from ..protocol.call import LONGEST_PAUSE_SECONDS, current_call
from ..protocol.errors import ToolError

T = TypeVar("T")

# Sublime imports plugins on its main thread.
_MAIN_THREAD = threading.get_ident()


def on_main(action: Callable[[], T], seconds: float = math.inf) -> T:
    """Runs a short action that does no I/O. If the caller gives up before it starts, it never does."""
    if threading.get_ident() == _MAIN_THREAD:
        return action()
    call = current_call.get()
    deadline = time.monotonic() + seconds
    future: Future[T] = Future()

    def run() -> None:
        if call.abandoned.is_set() or not future.set_running_or_notify_cancel():
            return
        try:
            future.set_result(action())
        except BaseException as error:
            future.set_exception(error)

    sublime.set_timeout(run)
    try:
        while not wait([future], LONGEST_PAUSE_SECONDS).done:
            call.check()
            if time.monotonic() >= deadline:
                raise TimeoutError(f"Sublime's main thread did not respond within {seconds:g} s.")
        return future.result()
    finally:
        future.cancel()


def active_window() -> sublime.Window:
    # With no window open, `active_window` gives an object on which every call does nothing.
    if not sublime.windows():
        raise ToolError("no-window", "Sublime has no window open. Open one and try again.")
    return sublime.active_window()
