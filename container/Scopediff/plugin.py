"""What Sublime loads: the two life-cycle functions and the commands."""

from __future__ import annotations

import json
import os
import sys
import traceback
from typing import TYPE_CHECKING

import sublime
import sublime_plugin

if TYPE_CHECKING:
    from .lifecycle.listener import Listener

_listener: Listener | None = None


def plugin_loaded() -> None:
    global _listener
    try:
        from .lifecycle.listener import Listener

        _listener = Listener()
    except Exception:
        # In the container nobody can see Sublime's console, and our own log may be what failed to import.
        if "SCOPEDIFF_LOG_PIPE" in os.environ:
            with open(os.environ["SCOPEDIFF_LOG_PIPE"], "a", encoding="utf-8") as pipe:
                traceback.print_exc(file=pipe)
        raise


def plugin_unloaded() -> None:
    global _listener
    if _listener is not None:
        _listener.stop()
        _listener = None
    # Sublime reloads only this file. After an upgrade it would go on with the old versions of the others.
    package = __name__.rpartition(".")[0]
    for name in [name for name in sys.modules if name.startswith(f"{package}.") and name != __name__]:
        del sys.modules[name]


class ScopediffShowConnectionCommand(sublime_plugin.WindowCommand):
    def run(self) -> None:
        address = _listener.address if _listener else None
        if address is None:
            text = _listener.problem if _listener else "The plugin did not load. Sublime's console says why."
        else:
            server = {"type": "http", "url": address.url, "headers": {"Authorization": f"Bearer {address.token}"}}
            configuration = json.dumps({"mcpServers": {"sublime": server}}, indent=2)
            text = f"Scopediff serves MCP at {address.url}\nKeep the token private. For a client:\n\n{configuration}"
        self.window.destroy_output_panel("scopediff")
        self.window.create_output_panel("scopediff").run_command("append", {"characters": text + "\n", "force": True})
        self.window.run_command("show_panel", {"panel": "output.scopediff"})


class ScopediffReplaceCommand(sublime_plugin.TextCommand):
    """One command is one undo step, and the only place where an `Edit` is valid."""

    def run(self, edit: sublime.Edit, start: int, end: int, text: str, version: int) -> None:
        if self.view.change_count() != version:
            return
        settings = self.view.settings()
        translates_tabs = settings.get("translate_tabs_to_spaces")
        if translates_tabs:
            settings.set("translate_tabs_to_spaces", False)
        try:
            self.view.replace(edit, sublime.Region(start, end), text)
        finally:
            if translates_tabs:
                settings.set("translate_tabs_to_spaces", True)
