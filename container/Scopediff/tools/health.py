"""Whether Sublime's main thread responds."""

from __future__ import annotations

import os
import threading
import time
from concurrent.futures import Future, wait

import sublime

from ..protocol.json_values import JsonObject
from ..protocol.tool import Tool

PROBE_SECONDS = 2.0


class Health:
    def __init__(self) -> None:
        self._started = time.monotonic()
        self._probe: Future[bool] | None = None
        self._lock = threading.Lock()

    def tool(self) -> Tool:
        description = "Whether Sublime's main thread responds. Call it after a timeout: it answers even during a hang."
        return Tool("health_check", description, self._check, timeout=None, quiet=True)

    def _check(self) -> JsonObject:
        asked = time.monotonic()
        probe = self._pending_probe()
        responsive = bool(wait([probe], PROBE_SECONDS).done)
        return {
            "state": "ready" if responsive else "blocked",
            "main_thread_responsive": responsive,
            "main_thread_probe_elapsed_s": round(time.monotonic() - asked, 3),
            "has_window": probe.result() if responsive else None,
            "plugin_host_pid": os.getpid(),
            "uptime_s": round(time.monotonic() - self._started, 1),
        }

    def _pending_probe(self) -> Future[bool]:
        """Checks share one probe, so that polling a blocked Sublime piles nothing up."""
        with self._lock:
            if self._probe is None or self._probe.done():
                probe = self._probe = Future()

                def answer() -> None:
                    probe.set_result(bool(sublime.windows()))

                # Any call to the API may block along with the main thread, so even this one gets its own thread.
                threading.Thread(target=sublime.set_timeout, args=(answer,), name="probe", daemon=True).start()
            return self._probe
