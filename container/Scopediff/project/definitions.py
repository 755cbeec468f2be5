"""The symbols that a view defines."""

from __future__ import annotations

from typing import NamedTuple

import sublime

from ..editor.tokens import read_tokens
from ..protocol.errors import ToolError
from .extent import Extent, find_extent
from .views import buffer_text

# In the order of Sublime's `KindId`.
_KINDS = ("ambiguous", "keyword", "type", "function", "namespace", "navigation", "markup", "variable", "snippet")


class Definition(NamedTuple):
    name: str
    kind: str
    point: int
    row: int
    col: int
    """Both 1-based."""


def kind_name(kind: tuple[int, str, str]) -> str:
    return _KINDS[kind[0]] if 0 <= kind[0] < len(_KINDS) else _KINDS[0]


def list_definitions(view: sublime.View) -> list[Definition]:
    """The index has bare names. The symbol list decorates them, but also has those that are not indexed."""
    indexed = view.indexed_symbol_regions(sublime.SYMBOL_TYPE_DEFINITION)
    others = [each for each in view.symbol_regions() if not any(each.region.intersects(i.region) for i in indexed)]
    definitions: list[Definition] = []
    for symbol in sorted(indexed + others, key=lambda symbol: symbol.region.begin()):
        row, col = view.rowcol(symbol.region.begin())
        definitions.append(
            Definition(symbol.name.strip(), kind_name(symbol.kind), symbol.region.begin(), row + 1, col + 1)
        )
    return definitions


def find_definition(view: sublime.View, name: str, row: int | None) -> tuple[Definition, Extent]:
    named = [each for each in list_definitions(view) if name in (each.name, each.name.partition("(")[0].strip())]
    chosen = [each for each in named if row in (None, each.row)]
    rows = ", ".join(str(each.row) for each in named)
    if not chosen:
        advice = f"It is defined at row {rows}." if named else "Call list_functions_in_file to see what it does."
        raise ToolError("not-found", f"The file does not define {name}{f' at row {row}' if row else ''}. {advice}")
    if chosen[0].row != chosen[-1].row:
        raise ToolError("ambiguous", f"{name} is defined at rows {rows}. Pass one of them as row.")
    return chosen[0], find_extent(buffer_text(view), read_tokens(view), chosen[0].point)
