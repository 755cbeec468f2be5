"""The virtual display, and the dialogs that nobody can see on it."""

from __future__ import annotations

import os
import re
import select
import subprocess

from Scopediff.protocol.json_values import JsonObject
from Scopediff.protocol.log import log

START_SECONDS = 30

# An X client waits for ever on a server that is stopped.
TOOL_SECONDS = 3

_CHILD = re.compile(r'^\s+(0x[0-9a-f]+) (?:"(.*)"|\(has no name\)):.*  (\d+)x(\d+)[+-]', re.MULTILINE)

# Sublime adds notes in brackets, such as "(UNREGISTERED)", and as root "(SUDO / UNREGISTERED)". Their words vary.
_EDITOR_TITLE = re.compile(r" - Sublime Text(?: *[(\[].*)?$")

# Toolkits keep tiny helper windows of their own.
MIN_DIALOG_PIXELS = 20


class Display:
    def __init__(self) -> None:
        self.name: str | None = None
        self._server: subprocess.Popen[bytes] | None = None

    @property
    def pid(self) -> int | None:
        return self._server.pid if self._server and self._server.poll() is None else None

    def start(self) -> None:
        """Xvfb picks a free display, and writes its number once it accepts clients."""
        self.stop()
        # Without `-noreset` it starts afresh whenever its last client leaves, and drops the next one.
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1024x768x24", "-nolisten", "tcp", "-noreset"]
        reading, writing = os.pipe()
        with open(reading, "rb") as number:
            try:
                self._server = subprocess.Popen(
                    command, stdin=subprocess.DEVNULL, stdout=writing, stderr=subprocess.DEVNULL
                )
            except OSError as error:
                log.warning(f"There is no display, because Xvfb could not be run: {error}")
                return
            finally:
                os.close(writing)
            answer = number.readline().strip() if select.select([number], [], [], START_SECONDS)[0] else b""
        if answer.isdigit():
            self.name = f":{answer.decode()}"
            log.info(f"Xvfb serves display {self.name}")
        else:
            log.warning(f"There is no display, because Xvfb did not start (exit status {self._server.poll()})")

    def stop(self) -> None:
        server, self._server, self.name = self._server, None, None
        if server is None:
            return
        server.terminate()
        try:
            server.wait(TOOL_SECONDS)
        except subprocess.TimeoutExpired:
            server.kill()
            server.wait()

    def window_tree(self) -> str | None:
        """None if the display does not answer."""
        return self._run("xwininfo", "-root", "-tree")

    def stray_windows(self) -> list[JsonObject]:
        """What is on screen and is not an editor window. With no window manager, each is a child of the root."""
        return [
            {"id": window, "title": title}
            for window, title, width, height in _CHILD.findall(self._run("xwininfo", "-root", "-children") or "")
            if min(int(width), int(height)) >= MIN_DIALOG_PIXELS
            and not _EDITOR_TITLE.search(title)
            and "IsViewable" in (self._run("xwininfo", "-id", window) or "")
        ]

    def press(self, key: str) -> list[JsonObject]:
        """Presses a key in each stray window, and returns them."""
        windows = self.stray_windows()
        for window in windows:
            log.info(f'Pressing {key} in window {window["id"]} "{window["title"]}"')
            # GTK ignores keys that are sent to a window, so it gets the focus, which nothing else here would give it.
            self._run("xdotool", "windowfocus", "--sync", str(int(window["id"], 16)), "key", key)
        return windows

    def _run(self, *command: str) -> str | None:
        if self.name is None or self.pid is None:
            return None
        try:
            return subprocess.run(
                command,
                env={**os.environ, "DISPLAY": self.name},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=TOOL_SECONDS,
                check=True,
            ).stdout
        except (OSError, subprocess.SubprocessError) as error:
            log.debug(str(error))
            return None
