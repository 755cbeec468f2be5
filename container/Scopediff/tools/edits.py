"""Desktop tools that change things. An edit is one undo step, made in the buffer and never behind Sublime's back."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path
from typing import Callable, NamedTuple

import sublime

from ..editor.fallback import await_syntax
from ..editor.main_thread import active_window, on_main
from ..editor.text import for_buffer, read_text, split_lines
from ..project.definitions import find_definition
from ..project.folders import project_path
from ..project.views import borrowed_tab, buffer_text, find_open_view, open_tab
from ..protocol.call import wait_until
from ..protocol.errors import ToolError
from ..protocol.json_values import JsonObject
from ..protocol.tool import Tool, boolean, integer, string
from .files import FILE, START_LINE, check_line_range
from .symbols import DEFINITION

SAVE_SECONDS = 10


class Replacement(NamedTuple):
    start: int
    end: int
    text: str


def _edit(path: Path, plan: Callable[[sublime.View], Replacement], save: bool) -> JsonObject:
    with ExitStack() as cleanup:
        view = find_open_view(path)
        if view is None:
            # Refuses a binary file, which Sublime would show, and save, as hexadecimal text.
            read_text(path)
            view, save = cleanup.enter_context(borrowed_tab(path)), True
        version = view.change_count()
        replacement = plan(view)
        on_main(lambda: _apply(view, version, replacement))
        if save:
            on_main(lambda: view.run_command("save", {"async": True}))
            if not wait_until(lambda: not view.is_dirty(), SAVE_SECONDS):
                raise ToolError("edit-refused", f"Sublime could not save {path}. The edit is in its tab, unsaved.")
        return {"path": str(path), "saved": save, "start_line_number": view.rowcol(replacement.start)[0] + 1}


def _apply(view: sublime.View, version: int, replacement: Replacement) -> None:
    if view.is_read_only():
        raise ToolError("edit-refused", "The view is read-only.")
    if view.change_count() != version:
        raise ToolError("edit-refused", "The buffer changed while the edit was being prepared. Read it again.")
    start, end, text = replacement
    size = view.size() - (end - start) + len(text)
    # The command checks again: the user can type between two calls to the API, but not during a command.
    view.run_command("scopediff_replace", {**replacement._asdict(), "version": version})
    if view.size() != size or view.substr(sublime.Region(start, start + len(text))) != text:
        raise ToolError("edit-refused", "Sublime did not make the edit as it was asked to. Read the buffer again.")


def _set_file_content(
    project_file: str,
    content: str,
    start_line_number: int,
    stop_line_number: int | None = None,
    save: bool = False,
    expected_content: str | None = None,
) -> JsonObject:
    path = project_path(project_file)
    chosen = slice(start_line_number - 1, stop_line_number or start_line_number)

    def plan(view: sublime.View) -> Replacement:
        lines = split_lines(buffer_text(view))
        check_line_range(start_line_number, chosen.stop, len(lines) + 1)
        old = "".join(lines[chosen])
        # The caller read these lines from disk, so in a modified buffer they may be other lines, or unsaved work.
        expected = old if expected_content is None else for_buffer(expected_content)
        if expected_content is None and view.is_dirty():
            expected = "".join(split_lines(read_text(path))[chosen]) if path.exists() else ""
        if old.rstrip("\n") != expected.rstrip("\n"):
            raise ToolError(
                "edit-refused",
                "In Sublime's buffer these lines are current_content, which is not what you have read. "
                "To replace them all the same, pass it as expected_content.",
                current_content=old,
            )
        before, new = "".join(lines[: chosen.start]), for_buffer(content)
        if new and not new.endswith("\n") and (old or before).endswith("\n"):
            new += "\n"
        if new and before and not before.endswith("\n"):
            new = "\n" + new
        return Replacement(len(before), len(before) + len(old), new)

    return _edit(path, plan, save)


def _set_function_content(
    file_path: str, name: str, new_text: str, save: bool = False, row: int | None = None
) -> JsonObject:
    def plan(view: sublime.View) -> Replacement:
        syntax = view.syntax()
        if syntax is not None:
            await_syntax(view, syntax)
        _, extent = find_definition(view, name, row)
        if extent.shares_lines:
            raise ToolError("edit-refused", f"{name} shares its lines with other code. Use set_file_content.")
        return Replacement(extent.start, extent.end, for_buffer(new_text).rstrip("\n"))

    return _edit(project_path(file_path), plan, save)


def _run_command(command: str, args: JsonObject | None = None, file_path: str | None = None) -> JsonObject:
    window = active_window()
    if file_path is not None:
        path = project_path(file_path)
        view = find_open_view(path) or open_tab(path)
        window = view.window() or window
        on_main(lambda: window.focus_view(view))
    # A window passes on text commands to its focused view, and application commands to the application.
    on_main(lambda: window.run_command(command, args))
    return {"command": command}


_SAVE = boolean("Whether to save an open file, with all its unsaved text. A closed file is always saved.")

TOOLS = [
    Tool(
        "set_file_content",
        "Replaces whole lines, as one undo step. Empty content deletes them. The line after the last one appends.",
        _set_file_content,
        {
            "project_file": FILE,
            "content": string("The new lines."),
            "start_line_number": START_LINE,
            "stop_line_number": integer("The last line, inclusive. By default, only the first is replaced.", 1),
            "save": _SAVE,
            "expected_content": string("The lines as they now are. Needed if they have unsaved changes."),
        },
        required=["project_file", "content", "start_line_number"],
        read_only=False,
    ),
    Tool(
        "set_function_content",
        "Replaces the lines that get_function_content gives, as one undo step.",
        _set_function_content,
        {**DEFINITION, "new_text": string("The new lines, with their indentation."), "save": _SAVE},
        required=["file_path", "name", "new_text"],
        read_only=False,
    ),
    Tool(
        "run_sublime_command",
        "Runs any Sublime command. Sublime does not say whether the command exists or did anything.",
        _run_command,
        {
            "command": string("Its name, such as toggle_comment."),
            "args": {"type": "object", "description": "Its arguments."},
            "file_path": string("A file to open and focus first."),
        },
        required=["command"],
        read_only=False,
    ),
]
