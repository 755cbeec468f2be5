"""The bridge's side of the plugin's HTTP endpoint."""

from __future__ import annotations

import json
import socket
import threading
import uuid
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlsplit

from Scopediff.protocol.call import Abandoned, current_call
from Scopediff.protocol.errors import ToolError
from Scopediff.protocol.http_endpoint import SESSION_HEADER
from Scopediff.protocol.json_values import JsonObject
from Scopediff.protocol.port_file import PortFile
from Scopediff.protocol.server import REQUEST_ID_KEY

from . import layout

# For what the plugin answers without Sublime's main thread, or after its own two-second probe of it.
PROMPT_SECONDS = 2.9

port_file = PortFile(layout.DATA)


def request(method: str, params: JsonObject, seconds: float = PROMPT_SECONDS) -> JsonObject:
    return _exchange(uuid.uuid4().hex, method, params, seconds)


def call_tool(name: str, arguments: JsonObject, seconds: float = PROMPT_SECONDS) -> JsonObject:
    """The tool's answer, failures included. Cancelling the current call cancels this one."""
    request_id = uuid.uuid4().hex
    call = current_call.get()
    if call.request_id != "-":
        call.when_abandoned(lambda: threading.Thread(target=_cancel, args=(request_id,), daemon=True).start())
    call.check()
    result = _exchange(request_id, "tools/call", {"name": name, "arguments": arguments}, seconds)
    return json.loads(result["content"][0]["text"])


def _cancel(request_id: str) -> None:
    with suppress(ToolError):
        _post({"method": "notifications/cancelled", "params": {"requestId": request_id}}, PROMPT_SECONDS)


def _exchange(request_id: str, method: str, params: JsonObject, seconds: float) -> JsonObject:
    meta = {REQUEST_ID_KEY: current_call.get().request_id}
    body = _post({"id": request_id, "method": method, "params": {**params, "_meta": meta}}, seconds)
    if not body:
        if current_call.get().abandoned.is_set():
            raise Abandoned
        raise ToolError("plugin-unreachable", "The plugin was unloaded during the request. Try again.")
    response = json.loads(body)
    if "error" in response:
        raise ToolError("invalid-argument", f"The plugin refused the request: {response['error']['message']}")
    return response["result"]


def _post(message: JsonObject, seconds: float) -> bytes:
    address = port_file.read()
    if address is None:
        raise ToolError("plugin-unreachable", "The plugin is not listening. Call restart_st.")
    url = urlsplit(address.url)
    headers = {"Authorization": f"Bearer {address.token}", "Content-Type": "application/json", SESSION_HEADER: "bridge"}
    try:
        with closing(HTTPConnection(url.netloc, timeout=seconds)) as connection:
            connection.request("POST", url.path, json.dumps({"jsonrpc": "2.0", **message}).encode(), headers)
            return connection.getresponse().read()
    except socket.timeout as error:
        raise ToolError("timeout", f"The plugin host did not answer within {seconds:g} s. Call restart_st.") from error
    except (OSError, HTTPException) as error:
        raise ToolError("plugin-unreachable", f"The plugin did not answer ({error}). Call restart_st.") from error
