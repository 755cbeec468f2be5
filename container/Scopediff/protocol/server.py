"""MCP's methods, whatever the transport. Sublime's Python has no MCP library and cannot install one."""

from __future__ import annotations

import json
import re
import threading
import traceback
from typing import Callable, Hashable, Protocol, Sequence

from .call import Call, current_call
from .errors import INTERNAL_ERROR, INVALID_PARAMS, INVALID_REQUEST, METHOD_NOT_FOUND, PARSE_ERROR, ProtocolError
from .execution import execute
from .json_values import JsonObject, as_object
from .log import log
from .tool import Tool, integer

PROTOCOL_VERSIONS = ("2025-11-25", "2025-06-18", "2025-03-26", "2024-11-05")
SERVER_INFO = {"name": "scopediff-sublime", "version": "1"}
REQUEST_ID_KEY = "scopediff/request"

# Sublime opens files of up to 16 MiB with a syntax, and JSON's escapes make text a few times longer.
MAX_MESSAGE_BYTES = 64 * 1024 * 1024

Send = Callable[[JsonObject], None]
Respond = Callable[[Send], None]


class Backend(Protocol):
    """What the plugin and the bridge process each put behind the protocol."""

    def await_start(self) -> None: ...

    def tools(self) -> Sequence[Tool]: ...

    def identity(self) -> JsonObject:
        """The fields that every answer carries."""
        ...

    def log_level_changed(self) -> None: ...


def parse_message(data: bytes) -> JsonObject:
    try:
        message = as_object(json.loads(data))
    except (ValueError, RecursionError) as error:
        raise ProtocolError(PARSE_ERROR, f"The message is not JSON: {error}") from error
    if message is None or not isinstance(message.get("id"), (str, int, type(None))):
        raise ProtocolError(INVALID_REQUEST, "A message is one JSON object, whose id is a string or an integer.")
    return message


def error_response(request_id: object, error: ProtocolError) -> JsonObject:
    return {"jsonrpc": "2.0", "id": request_id, "error": {"code": error.code, "message": str(error)}}


def progress_token(message: JsonObject) -> object:
    return _meta(message).get("progressToken")


class Server:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._calls: dict[tuple[Hashable, object], Call] = {}
        self._lock = threading.Lock()

    def accept(self, message: JsonObject, session: Hashable) -> Respond | None:
        """Returns at once: for a request, with the slow function that answers it.

        Two steps, so that a cancellation finds its request even if the thread that answers has yet to start.
        """
        if message.get("method") == "notifications/cancelled":
            self._cancel(lambda key: key == (session, _params(message).get("requestId")))
        if message.get("id") is None or "method" not in message:
            return None
        key = (session, message["id"])
        call = Call(re.sub(r"[^A-Za-z0-9._:-]", "_", str(_meta(message).get(REQUEST_ID_KEY) or message["id"])[:64]))
        with self._lock:
            self._calls[key] = call

        def respond(send: Send) -> None:
            current_call.set(call)
            try:
                response = self._response(message, call, send)
                if response is not None:
                    send(response)
            finally:
                with self._lock:
                    self._calls.pop(key, None)

        return respond

    def is_idle(self, session: Hashable) -> bool:
        with self._lock:
            return all(owner != session for owner, _ in self._calls)

    def end_session(self, session: Hashable) -> None:
        self._cancel(lambda key: key[0] == session)

    def cancel_all(self) -> None:
        self._cancel(lambda _: True)

    def _cancel(self, chosen: Callable[[tuple[Hashable, object]], bool]) -> None:
        with self._lock:
            calls = [call for key, call in self._calls.items() if chosen(key)]
        for call in calls:
            call.abandon()

    def _response(self, message: JsonObject, call: Call, send: Send) -> JsonObject | None:
        try:
            result = self._result(message, call, send)
        except ProtocolError as error:
            log.warning(str(error))
            return error_response(message["id"], error)
        except Exception as error:
            log.error(traceback.format_exc())
            return error_response(message["id"], ProtocolError(INTERNAL_ERROR, repr(error)))
        return None if result is None else {"jsonrpc": "2.0", "id": message["id"], "result": result}

    def _result(self, message: JsonObject, call: Call, send: Send) -> JsonObject | None:
        method, params = message["method"], _params(message)
        if method == "ping":
            return {}
        self._backend.await_start()
        if method == "initialize":
            asked = params.get("protocolVersion")
            return {
                "protocolVersion": asked if asked in PROTOCOL_VERSIONS else PROTOCOL_VERSIONS[0],
                "capabilities": {"tools": {"listChanged": False}, "logging": {}},
                "serverInfo": SERVER_INFO,
            }
        if method == "tools/list":
            return {"tools": [tool.describe() for tool in self._backend.tools()]}
        if method == "tools/call":
            return self._call_tool(message, call, send)
        if method == "logging/setLevel":
            if not log.set_level(str(params.get("level"))):
                raise ProtocolError(INVALID_PARAMS, "The level must be debug, info, warning or error.")
            self._backend.log_level_changed()
            return {}
        raise ProtocolError(METHOD_NOT_FOUND, f"There is no method {method}.")

    def _call_tool(self, message: JsonObject, call: Call, send: Send) -> JsonObject | None:
        params, token = _params(message), progress_token(message)
        tool = next((tool for tool in self._backend.tools() if tool.name == params.get("name")), None)
        if tool is None:
            raise ProtocolError(INVALID_PARAMS, f"There is no tool {params.get('name')}.")
        arguments = as_object(params.get("arguments") or {})
        if arguments is None:
            raise ProtocolError(INVALID_PARAMS, "The arguments must be an object.")

        def progress(seconds: float) -> None:
            if token is not None:
                update = {"progressToken": token, "progress": round(seconds, 1), "message": f"{tool.name} is running"}
                send({"jsonrpc": "2.0", "method": "notifications/progress", "params": update})

        answer = execute(tool, tool.check(arguments), call, progress)
        if answer is None:
            return None
        text = json.dumps({**self._backend.identity(), **answer}, separators=(",", ":"))
        return {"content": [{"type": "text", "text": text}], "isError": "code" in answer}


def _params(message: JsonObject) -> JsonObject:
    return as_object(message.get("params")) or {}


def _meta(message: JsonObject) -> JsonObject:
    return as_object(_params(message).get("_meta")) or {}


def _read_log(after: int = 0) -> JsonObject:
    lines, count = log.read(after)
    return {"lines": lines, "next": count}


READ_LOG = Tool(
    "read_log",
    "Recent log lines. Use it to see why a request failed: its lines have req=<its id>.",
    _read_log,
    {"after": integer("The `next` of an earlier answer, to get only newer lines.", 0)},
    timeout=None,
    quiet=True,
)
