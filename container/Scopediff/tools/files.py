"""Desktop tools that read the project: its folders, files and selections."""

from __future__ import annotations

from ..editor.main_thread import active_window
from ..editor.text import read_text, split_lines
from ..project.folders import project_path
from ..project.views import find_open_view
from ..protocol.errors import ToolError
from ..protocol.json_values import JsonObject
from ..protocol.tool import Tool, integer, string

FILE = string("An absolute path, or one relative to a project folder.")
START_LINE = integer("The first line, 1-based.", 1)


def check_line_range(start: int, stop: int, last_start: int) -> None:
    if start > last_start:
        raise ToolError("invalid-argument", f"Line {start} is past the end of the file. The last is {last_start}.")
    if stop < start:
        raise ToolError("invalid-argument", f"The last line, {stop}, comes before the first, {start}.")


def _list_folders() -> JsonObject:
    window = active_window()
    return {"folders": window.folders(), "project_file": window.project_file_name()}


def _get_file_content(project_file: str, start_line_number: int, stop_line_number: int | None = None) -> JsonObject:
    path = project_path(project_file)
    lines = split_lines(read_text(path))
    stop = stop_line_number or max(len(lines), 1)
    check_line_range(start_line_number, stop, max(len(lines), 1))
    view = find_open_view(path)
    return {
        "path": str(path),
        "content": "".join(lines[start_line_number - 1 : stop]),
        "start_line_number": start_line_number,
        "stop_line_number": min(stop, len(lines)),
        "total_lines": len(lines),
        "has_unsaved_changes": view is not None and view.is_dirty(),
    }


def _get_current_selections() -> JsonObject:
    view = active_window().active_view()
    if view is None:
        return {"path": None, "selections": []}

    def place(point: int) -> JsonObject:
        row, col = view.rowcol(point)
        return {"row": row + 1, "col": col + 1}

    selections = [
        {"start": place(region.begin()), "end": place(region.end()), "text": view.substr(region)}
        for region in view.sel()
    ]
    return {"path": view.file_name(), "selections": selections}


TOOLS = [
    Tool("list_folders_in_project", "The root folders and the project file of the active window.", _list_folders),
    Tool(
        "get_file_content",
        "A range of a file's lines, as saved on disk.",
        _get_file_content,
        {
            "project_file": FILE,
            "start_line_number": START_LINE,
            "stop_line_number": integer("The last line, inclusive. By default, the end of the file.", 1),
        },
        required=["project_file", "start_line_number"],
    ),
    Tool(
        "get_current_selections",
        "The active file and what the user has selected in it. Rows and columns are 1-based, and ends exclusive.",
        _get_current_selections,
    ),
]
