"""Starting Sublime, and starting it again."""

from __future__ import annotations

import os
import subprocess
import threading
import time

from Scopediff.protocol import environment
from Scopediff.protocol.call import Call, current_call, wait_until
from Scopediff.protocol.errors import ToolError
from Scopediff.protocol.json_values import JsonObject
from Scopediff.protocol.log import log

from . import data_directory, layout, plugin_client, processes
from .display import Display

START_SECONDS = float(os.environ.get("SCOPEDIFF_START_SECONDS") or 60)
TERM_SECONDS = 5

# Sublime has nothing to save when the bridge exits, and a container runtime does not wait long.
EXIT_SECONDS = 0.5

# A start takes a few seconds. One that takes longer may be waiting behind a dialog about a broken syntax.
DIALOG_CHECK_SECONDS = 2


class Editor:
    def __init__(self) -> None:
        self.display = Display()
        self.settled = threading.Event()
        """Clear while Sublime starts or restarts."""
        self.build: JsonObject = {"st_version": None, "st_channel": None}
        self._restarting = threading.Lock()
        self._spawning = threading.Lock()
        self._stopped = False

    def start(self) -> None:
        data_directory.create()
        self._launch()
        self.settled.set()

    def restart(self) -> JsonObject:
        # A restart that is cancelled half way would leave no Sublime at all.
        current_call.set(Call(current_call.get().request_id))
        with self._restarting:
            started, first_line = time.monotonic(), log.read(0)[1]
            report: JsonObject = {"success": True, "http_ready_after_s": None}
            report.update(sublime_text_pids_before=processes.editor_pids(), plugin_host_pid_before=plugin_host_pid())
            self.settled.clear()
            try:
                log.info("Restarting Sublime")
                processes.end_all(TERM_SECONDS)
                report["http_ready_after_s"] = round(self._launch(), 2)
            except ToolError as error:
                report.update(success=False, code="restart-failed", error=str(error))
            finally:
                self.settled.set()
            report.update(sublime_text_pids_after=processes.editor_pids(), plugin_host_pid_after=plugin_host_pid())
            return {**report, "elapsed_s": round(time.monotonic() - started, 2), "log_lines": log.read(first_line)[0]}

    def stop(self) -> None:
        with self._spawning:
            self._stopped = True
            processes.end_all(EXIT_SECONDS)
            self.display.stop()

    def _launch(self) -> float:
        """Returns the seconds that it took."""
        started = time.monotonic()
        plugin_client.port_file.remove()
        data_directory.forget_session()
        launcher = self._spawn()
        keys = ["Escape", "Return"]
        while not wait_until(self._is_ready, min(DIALOG_CHECK_SECONDS, START_SECONDS)):
            if launcher.poll() is not None and not processes.running():
                raise ToolError("restart-failed", f"Sublime exited as it started (status {launcher.returncode}).")
            if time.monotonic() - started > START_SECONDS:
                stage = "opened no window or is blocked" if plugin_host_pid() else "did not load the plugin"
                raise ToolError("restart-failed", f"Sublime {stage} within {START_SECONDS:g} s.")
            if self.display.press(keys[0]):
                keys.reverse()
        launcher.poll()
        plugin_client.request("logging/setLevel", {"level": log.level}, START_SECONDS)
        seconds = time.monotonic() - started
        log.info(f"Sublime build {self.build['st_version']} is ready after {seconds:.1f} s")
        return seconds

    def _spawn(self) -> subprocess.Popen[bytes]:
        with self._spawning:
            if self._stopped:
                raise ToolError("restart-failed", "The bridge is exiting.")
            if self.display.window_tree() is None:
                self.display.start()
            variables = {name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "DISPLAY"))}
            variables.update({"HOME": str(layout.HOME), environment.LOG_PIPE: str(layout.LOG_PIPE)})
            variables.update({"DISPLAY": self.display.name} if self.display.name else {})
            variables[environment.LOG_LEVEL] = log.level
            # A folder makes Sublime open a window. The workspace would also make it scan and watch every file.
            command = [str(layout.SUBLIME / "sublime_text"), "--stay", str(layout.EMPTY_FOLDER)]
            try:
                # What the launcher prints, such as a library that it cannot load, goes to the log.
                with open(layout.LOG_PIPE, "wb") as pipe:
                    return subprocess.Popen(command, env=variables, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe)
            except OSError as error:
                raise ToolError("restart-failed", f"Sublime could not be run: {error}") from error

    def _is_ready(self) -> bool:
        try:
            health = plugin_client.call_tool("health_check", {})
        except ToolError:
            return False
        self.build = {name: health[name] for name in self.build}
        return bool(health["has_window"])


def plugin_host_pid() -> int | None:
    """Sublime has a host for each Python version, and the port file says which is ours."""
    address = plugin_client.port_file.read()
    return address.pid if address and address.pid in processes.running() else None
