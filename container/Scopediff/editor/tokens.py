"""Reading scopes out of a view."""

from __future__ import annotations

from typing import NamedTuple

import sublime

from ..protocol.errors import ToolError
from ..protocol.json_values import JsonObject


class Token(NamedTuple):
    start: int
    end: int
    scope: str
    """As Sublime gives it, with a trailing space."""


class Position(NamedTuple):
    point: int
    row: int
    col: int
    overflow: bool
    clamped: bool


def read_tokens(view: sublime.View) -> list[Token]:
    """Tokens that tile the buffer. Sublime's own may overhang it, or repeat their neighbour's scopes."""
    size = view.size()
    tokens: list[Token] = []
    covered = 0
    for region, scope in view.extract_tokens_with_scopes(sublime.Region(0, size)):
        end = min(region.end(), size)
        if region.begin() > covered:
            break
        if end <= covered:
            continue
        start = tokens.pop().start if tokens and tokens[-1].scope == scope else covered
        tokens.append(Token(start, end, scope))
        covered = end
    if covered < size:
        raise ToolError("internal", f"Sublime's tokens stop at {covered} of {size} characters.")
    return tokens


def locate(view: sublime.View, row: int, col: int) -> Position:
    """Sublime lets a column run on into later rows and stops it at the end of the buffer, and reports neither."""
    point = view.text_point(row, col)
    found_row, found_col = view.rowcol(point)
    clamped = point == view.size()
    return Position(point, found_row, found_col, overflow=found_row > row and not clamped, clamped=clamped)


def backtrace(view: sublime.View, point: int) -> list[JsonObject]:
    frames: list[JsonObject] = []
    for frame in view.context_backtrace(point):
        # Before build 4127 a frame is only a name.
        if isinstance(frame, str):
            frames.append({"context": frame, "source": None, "row": None, "col": None})
        else:
            row, col = frame.source_location if frame.source_location[0] > 0 else (None, None)
            frames.append({"context": frame.context_name, "source": frame.source_file or None, "row": row, "col": col})
    return frames
