"""Desktop tools about symbols. "Function" in their names means any symbol that Sublime indexes."""

from __future__ import annotations

from functools import partial

import sublime

from ..editor.main_thread import active_window
from ..project.definitions import find_definition, kind_name, list_definitions
from ..project.folders import project_path
from ..project.views import view_for_reading
from ..protocol.json_values import JsonObject
from ..protocol.tool import Tool, integer, string
from .files import FILE

DEFINITION = {
    "file_path": FILE,
    "name": string("The name of a function, class or other symbol."),
    "row": integer("The 1-based row of the name, if the file defines it more than once.", 1),
}


def _locate(source: int, symbol_type: int, symbol: str) -> JsonObject:
    locations = [
        {
            "path": location.path,
            "display_name": location.display_name,
            "row": location.row,
            "col": location.col,
            "kind": kind_name(location.kind),
        }
        for location in active_window().symbol_locations(symbol, source, symbol_type)
    ]
    return {"locations": locations}


def _list_functions(file_path: str) -> JsonObject:
    path = project_path(file_path)
    with view_for_reading(path) as view:
        symbols = [{"name": s.name, "kind": s.kind, "row": s.row, "col": s.col} for s in list_definitions(view)]
    return {"path": str(path), "symbols": symbols}


def _get_function_content(file_path: str, name: str, row: int | None = None) -> JsonObject:
    path = project_path(file_path)
    with view_for_reading(path) as view:
        definition, extent = find_definition(view, name, row)
        return {
            "path": str(path),
            "name": definition.name,
            "kind": definition.kind,
            "start_line_number": view.rowcol(extent.start)[0] + 1,
            "stop_line_number": view.rowcol(extent.end)[0] + 1,
            "content": view.substr(sublime.Region(extent.start, extent.end)),
        }


def _locator(name: str, description: str, source: int, symbol_type: int) -> Tool:
    symbol = {"symbol": string("The exact name.")}
    return Tool(name, description, partial(_locate, source, symbol_type), symbol, required=["symbol"])


TOOLS = [
    _locator(
        "find_function_in_project",
        "Where a function, class or other symbol is defined, from Sublime's index and the open files.",
        sublime.SYMBOL_SOURCE_ANY,
        sublime.SYMBOL_TYPE_DEFINITION,
    ),
    _locator(
        "find_function_in_open_files",
        "Where a symbol is defined in the open files, unsaved text included.",
        sublime.SYMBOL_SOURCE_OPEN_FILES,
        sublime.SYMBOL_TYPE_DEFINITION,
    ),
    _locator(
        "find_function_usages_in_project",
        "Where a symbol is called or referred to.",
        sublime.SYMBOL_SOURCE_ANY,
        sublime.SYMBOL_TYPE_REFERENCE,
    ),
    Tool(
        "list_functions_in_file",
        "The symbols that a file defines, with 1-based positions. An open file's unsaved text counts.",
        _list_functions,
        {"file_path": FILE},
        required=["file_path"],
    ),
    Tool(
        "get_function_content",
        "The lines of a whole definition. These are the lines that set_function_content replaces.",
        _get_function_content,
        DEFINITION,
        required=["file_path", "name"],
    ),
]
