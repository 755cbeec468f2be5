"""The two ways in which a request fails."""

from __future__ import annotations

from typing import Literal

ErrorCode = Literal[
    "timeout",
    "plugin-unreachable",
    "syntax-not-found",
    "plain-text-fallback",
    "unresolved-reference",
    "not-indexed",
    "invalid-test",
    "invalid-argument",
    "not-found",
    "ambiguous",
    "outside-project",
    "tool-disabled",
    "edit-refused",
    "no-window",
    "python-error",
    "restart-failed",
    "display-unreachable",
    "internal",
]

PARSE_ERROR = -32700
INVALID_REQUEST = -32600
METHOD_NOT_FOUND = -32601
INVALID_PARAMS = -32602
INTERNAL_ERROR = -32603


class ToolError(RuntimeError):
    """A tool ran and could not answer. A `RuntimeError`, because that is what sublime-mcp's snippets catch."""

    def __init__(self, code: ErrorCode, message: str, **fields: object) -> None:
        super().__init__(message)
        self.code = code
        self.fields = fields


class ToolValueError(ToolError, ValueError):
    """For the bad arguments that sublime-mcp's snippets catch as `ValueError`."""


class ProtocolError(Exception):
    """The request itself is wrong: a JSON-RPC error."""

    def __init__(self, code: int, message: str) -> None:
        super().__init__(message)
        self.code = code
