"""The bridge's own tools, which need nothing of Sublime, and the plugin's, which are passed on."""

from __future__ import annotations

import os
import threading
import time
from contextlib import suppress
from typing import Sequence

from Scopediff.protocol import environment
from Scopediff.protocol.call import wait_until
from Scopediff.protocol.errors import ToolError
from Scopediff.protocol.json_values import JsonObject
from Scopediff.protocol.log import log
from Scopediff.protocol.server import READ_LOG
from Scopediff.protocol.tool import TIMEOUT_ARGUMENT, Timeout, Tool

from . import data_directory, plugin_client, processes
from .editor import START_SECONDS, Editor, plugin_host_pid

# The plugin keeps each deadline itself, and says more when it passes. This margin is for a frozen plugin host.
GRACE_SECONDS = 5

DIALOG_CLOSE_SECONDS = 1
INDEX_SECONDS = 25


class BridgeTools:
    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._started_at = time.monotonic()
        self._started = threading.Event()
        self._updating = threading.Lock()
        self._tools = self._own_tools()

    def start(self) -> None:
        self._editor.start()
        not_passed_on = {"await_index", *(tool.name for tool in self._tools)}
        listed = plugin_client.request("tools/list", {}, START_SECONDS)["tools"]
        self._tools += [self._passed_on(tool) for tool in listed if tool["name"] not in not_passed_on]
        self._started.set()

    def await_start(self) -> None:
        self._started.wait()

    def tools(self) -> Sequence[Tool]:
        return self._tools

    def identity(self) -> JsonObject:
        return {**self._editor.build, **environment.container_identity()}

    def log_level_changed(self) -> None:
        # A plugin that cannot be reached gets the level when it is restarted.
        with suppress(ToolError):
            plugin_client.request("logging/setLevel", {"level": log.level})

    def _own_tools(self) -> list[Tool]:
        return [
            Tool(
                "health_check",
                "Whether Sublime's main thread responds. Call it first after a timeout: it always answers.",
                self._health_check,
                timeout=None,
                quiet=True,
            ),
            Tool(
                "inspect_environment",
                "The processes, the display and its windows. Call it when the main thread does not respond.",
                self._inspect_environment,
                timeout=None,
            ),
            Tool(
                "dismiss_dialog",
                "Presses a key in each stray window. An unseen dialog blocks Sublime: try Escape, then Return.",
                self._dismiss_dialog,
                {"key": {"type": "string", "enum": ["Escape", "Return"]}},
                required=["key"],
                timeout=None,
                read_only=False,
            ),
            Tool(
                "restart_st",
                "Ends Sublime and starts it again. Open views and temporary packages are lost.",
                self._editor.restart,
                timeout=None,
                read_only=False,
            ),
            Tool(
                "update_resources",
                "Writes and deletes files in Sublime's packages, and returns once Sublime uses them.",
                self._update_resources,
                {
                    "write": {"type": "object", "additionalProperties": {"type": "string"}},
                    "delete": {"type": "array", "items": {"type": "string"}},
                },
                timeout=Timeout(default=180),
                read_only=False,
            ),
            READ_LOG,
        ]

    def _passed_on(self, listed: JsonObject) -> Tool:
        name, schema = listed["name"], listed["inputSchema"]
        timeout = Timeout(default=schema["properties"][TIMEOUT_ARGUMENT]["default"])

        def run(**arguments: object) -> JsonObject:
            requested = arguments.get(TIMEOUT_ARGUMENT)
            seconds = timeout.seconds(requested if isinstance(requested, (int, float)) else None)
            self._editor.settled.wait()
            try:
                return plugin_client.call_tool(name, arguments, seconds + GRACE_SECONDS)
            except ToolError as error:
                log.error(f"{name} failed ({error.code}): {error}")
                raise

        read_only = listed["annotations"]["readOnlyHint"]
        return Tool(name, listed["description"], run, schema["properties"], schema["required"], None, read_only, True)

    def _uptime(self) -> float:
        return round(time.monotonic() - self._started_at, 1)

    def _health_check(self) -> JsonObject:
        asked = time.monotonic()
        state = "restarting"
        if self._editor.settled.is_set():
            try:
                return plugin_client.call_tool("health_check", {})
            except ToolError as error:
                state = "blocked" if error.code == "timeout" else "unreachable"
        return {
            "state": state,
            "main_thread_responsive": False,
            "main_thread_probe_elapsed_s": round(time.monotonic() - asked, 3),
            "has_window": None,
            "plugin_host_pid": plugin_host_pid(),
            "uptime_s": self._uptime(),
        }

    def _inspect_environment(self) -> JsonObject:
        asked, probe_error = time.monotonic(), None
        try:
            plugin_client.request("ping", {})
        except ToolError as error:
            probe_error = str(error)
        probe_seconds = round(time.monotonic() - asked, 3)
        display = self._editor.display
        tree = display.window_tree()
        return {
            "bridge_pid": os.getpid(),
            "sublime_text_pids": processes.editor_pids(),
            "plugin_host_pid": plugin_host_pid(),
            "xvfb_pid": display.pid,
            "http_server_listening": probe_error is None,
            "http_probe_elapsed_s": probe_seconds,
            "http_probe_error": probe_error,
            "display_reachable": tree is not None,
            "x_windows": tree or "",
            "stray_windows": [] if tree is None else display.stray_windows(),
            "uptime_s": self._uptime(),
        }

    def _dismiss_dialog(self, key: str) -> JsonObject:
        display = self._editor.display
        if display.window_tree() is None:
            raise ToolError("display-unreachable", "The display does not answer. Call restart_st.")
        windows = display.press(key)
        wait_until(lambda: not display.stray_windows(), DIALOG_CLOSE_SECONDS)
        return {"windows": windows, "stray_windows": display.stray_windows()}

    def _update_resources(self, write: dict[str, str] | None = None, delete: Sequence[str] = ()) -> JsonObject:
        with self._updating:
            self._editor.settled.wait()
            data_directory.update(write or {}, delete)
            with suppress(ToolError):
                limit = {TIMEOUT_ARGUMENT: INDEX_SECONDS}
                if "code" not in plugin_client.call_tool("await_index", limit, INDEX_SECONDS + GRACE_SECONDS):
                    return {"restarted": False}
            log.warning("Sublime did not take in the changed files")
            report = self._editor.restart()
            if not report["success"]:
                raise ToolError("restart-failed", report["error"])
            return {"restarted": True}
