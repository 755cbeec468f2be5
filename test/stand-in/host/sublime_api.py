"""The plugin host's line to the editor process. Each call is a round trip, and waits while the editor is blocked."""

import json
import os
import socket
import threading

_editor = socket.socket(fileno=3).makefile("rwb")
_lock = threading.Lock()


def call(target, method, *arguments):
    # Sublime's API takes UTF-8, so half of a surrogate pair raises here too.
    request = json.dumps([target, method, arguments], ensure_ascii=False).encode("utf-8") + b"\n"
    with _lock:
        try:
            _editor.write(request)
            _editor.flush()
            line = _editor.readline()
        except OSError:
            line = b""
    if not line:
        os._exit(0)
    reply = json.loads(line)
    if "error" in reply:
        raise RuntimeError(f"The stand-in failed in {method}: {reply['error']}")
    return reply.get("value")


def run_syntax_test(resource_path):
    return tuple(call("application", "runSyntaxTest", resource_path))
