"""Finding and ending Sublime's processes. They detach from us, so they are known by the environment we gave them."""

from __future__ import annotations

import os
import signal
from contextlib import suppress
from pathlib import Path

from Scopediff.protocol import environment
from Scopediff.protocol.call import wait_until
from Scopediff.protocol.log import log

from . import layout

_MARK = os.fsencode(f"{environment.LOG_PIPE}={layout.LOG_PIPE}")

KILL_SECONDS = 5


def running() -> dict[int, str]:
    """Each process's name, by id. A zombie has no environment, so it is not among them."""
    found: dict[int, str] = {}
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if _MARK in (process / "environ").read_bytes().split(b"\0"):
                found[int(process.name)] = (process / "comm").read_bytes().decode(errors="replace").strip()
    return found


def editor_pids() -> list[int]:
    return sorted(pid for pid, name in running().items() if name == "sublime_text")


def end_all(grace_seconds: float) -> None:
    for ending, seconds in ((signal.SIGTERM, grace_seconds), (signal.SIGKILL, KILL_SECONDS)):
        pids = sorted(running())
        if not pids:
            return
        log.info(f"Sending {ending.name} to {', '.join(map(str, pids))}")
        for pid in pids:
            with suppress(ProcessLookupError):
                os.kill(pid, ending)
        wait_until(lambda: not running(), seconds)
