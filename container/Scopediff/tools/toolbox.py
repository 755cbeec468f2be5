"""Which tools there are, behind the bridge and on a desktop."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Sequence

import sublime

from ..editor.temporary import await_index
from ..project.folders import project_path
from ..protocol import environment
from ..protocol.errors import ToolError
from ..protocol.json_values import JsonObject, strings_in
from ..protocol.server import READ_LOG
from ..protocol.tool import Tool
from . import edits, files, search, symbols
from .health import Health
from .python import EXEC_PYTHON
from .scopes import ScopeTools

SETTINGS = "Scopediff.sublime-settings"


class Toolbox:
    def __init__(self) -> None:
        # Read once, so that an answer about a blocked Sublime does not have to ask it.
        self._identity: JsonObject = {"st_version": int(sublime.version()), "st_channel": sublime.channel()}
        if environment.log_pipe():
            self._identity.update(environment.container_identity())
            self._tools = [*ScopeTools(Path).tools(), EXEC_PYTHON, _AWAIT_INDEX]
        else:
            self._identity.update(container_id=None, workspace_path=None)
            self._tools = [*ScopeTools(project_path).tools(), *files.TOOLS, *search.TOOLS, *symbols.TOOLS, READ_LOG]
            self._tools += [_off_until_enabled(tool) for tool in (*edits.TOOLS, EXEC_PYTHON)]
        self._tools.append(Health().tool())

    def tools(self) -> Sequence[Tool]:
        return self._tools

    def identity(self) -> JsonObject:
        return self._identity

    def await_start(self) -> None:
        """The plugin listens only once it has started."""

    def log_level_changed(self) -> None:
        """The plugin has nobody to pass the level on to."""


def _off_until_enabled(tool: Tool) -> Tool:
    """The tool stays listed, so that a client can tell its user how to turn it on."""

    def run(**arguments: object) -> JsonObject:
        if tool.name not in strings_in(sublime.load_settings(SETTINGS).get("enabled_tools")):
            raise ToolError(
                "tool-disabled",
                f'{tool.name} is switched off. To allow it, choose "Preferences: Scopediff Settings" in '
                "Sublime's command palette and add it to enabled_tools.",
            )
        return tool.run(**arguments)

    return replace(tool, run=run, description=f"{tool.description} Off until the user enables it in Sublime.")


def _await_index() -> JsonObject:
    await_index()
    return {}


_AWAIT_INDEX = Tool("await_index", "For the bridge: returns once Sublime has taken in changed files.", _await_index)
