"""Running one tool call under a deadline.

A call into a blocked Sublime never returns, and Python cannot end a thread. So the work gets a thread of its own, and
the thread that owes the answer only waits for it.
"""

from __future__ import annotations

import contextvars
import math
import queue
import threading
import time
import traceback
from typing import Callable

from .call import Abandoned, Call
from .errors import ToolError
from .json_values import JsonObject
from .log import log
from .tool import TIMEOUT_ARGUMENT, Tool

PROGRESS_SECONDS = 1.0


def execute(tool: Tool, arguments: JsonObject, call: Call, progress: Callable[[float], None]) -> JsonObject | None:
    """The answer, which has a `code` if it is a failure, or None if the call was cancelled."""
    requested = arguments.pop(TIMEOUT_ARGUMENT, None) if tool.timeout else None
    seconds = tool.timeout.seconds(requested) if tool.timeout else math.inf
    outcome: queue.SimpleQueue[JsonObject | None] = queue.SimpleQueue()
    call.when_abandoned(lambda: outcome.put(None))
    if call.abandoned.is_set():
        return None

    log.debug(f"{tool.name} called with {', '.join(arguments) or 'no arguments'}")
    started = time.monotonic()
    context = contextvars.copy_context()
    work = threading.Thread(target=lambda: outcome.put(context.run(_run, tool, arguments)), daemon=True)
    work.name = f"{tool.name} {call.request_id}"
    work.start()

    while True:
        try:
            answer = outcome.get(timeout=max(0, min(PROGRESS_SECONDS, started + seconds - time.monotonic())))
            break
        except queue.Empty:
            elapsed = time.monotonic() - started
            if tool.timeout is None or elapsed < seconds:
                progress(elapsed)
                continue
            log.dump_threads()
            call.abandon()
            answer = {"code": "timeout", "error": tool.timeout.message(seconds, requested is not None)}
            break

    _log_outcome(tool, answer, round((time.monotonic() - started) * 1000))
    return None if answer is None else {**call.reported(), **answer}


def _run(tool: Tool, arguments: JsonObject) -> JsonObject | None:
    try:
        return tool.run(**arguments)
    except Abandoned:
        return None
    except ToolError as error:
        return {**error.fields, "code": error.code, "error": str(error)}
    except Exception as error:
        log.error(traceback.format_exc())
        return {"code": "internal", "error": f"{tool.name} failed with {error!r}. The log has the traceback."}


def _log_outcome(tool: Tool, answer: JsonObject | None, milliseconds: int) -> None:
    if answer is None:
        (log.debug if tool.quiet else log.info)(f"{tool.name} cancelled after {milliseconds} ms")
    elif "code" in answer:
        failure = f"{tool.name} failed after {milliseconds} ms ({answer['code']}): {answer['error']}"
        (log.debug if tool.quiet else log.error)(failure)
    else:
        (log.debug if tool.quiet else log.info)(f"{tool.name} answered in {milliseconds} ms")
