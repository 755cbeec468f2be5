"""Sublime falls back to plain text silently, for a whole syntax or for a reference to another. Both are errors."""

from __future__ import annotations

import re
from typing import Iterable

import sublime

from ..protocol.call import wait_until
from ..protocol.errors import ToolError
from .main_thread import on_main
from .syntaxes import PLAIN_TEXT
from .tokens import Token, backtrace

# A new syntax has been seen to take 200 ms to show. Only a broken one waits this long.
SETTLE_SECONDS = 2.0

_NAMES_PLAIN_TEXT = re.compile(r"^(?!\s*#).*(?<![\w.-])text\.plain(?![\w.-])", re.MULTILINE)
_EXTENDS = re.compile(r"^extends:(.*(?:\n[ \t-].*)*)", re.MULTILINE)
_SYNTAX_PATH = re.compile(r"[^\s\"',\[-][^\n\"',]*?\.sublime-syntax")
_SCOPE_REFERENCE = re.compile(r"^(?!\s*#).*?[\s\[\"']scope:([\w.+-]+)", re.MULTILINE)


def assign_syntax(view: sublime.View, syntax: sublime.Syntax, seconds: float = SETTLE_SECONDS) -> None:
    on_main(lambda: view.assign_syntax(syntax.path))
    await_syntax(view, syntax, seconds)


def await_syntax(view: sublime.View, syntax: sublime.Syntax, seconds: float = SETTLE_SECONDS) -> None:
    """The syntax of a view and its scopes change a moment after it is assigned, in either order."""

    def is_assigned() -> bool:
        current = view.syntax()
        return current is not None and current.path == syntax.path

    def ends() -> list[list[str]]:
        # The last point comes first, because asking for it makes Sublime read the whole buffer.
        return [view.scope_name(point).split() for point in (max(view.size() - 1, 0), 0)]

    base = syntax.scope.split()[:1]
    if wait_until(lambda: is_assigned() and any(scopes[:1] == base for scopes in ends()), seconds):
        return
    # A syntax may clear its own base scope, so only plain text proves a failure.
    if not is_assigned() or all(scopes == [PLAIN_TEXT] for scopes in ends()):
        raise ToolError(
            "plain-text-fallback",
            f"Sublime lists {syntax.path} but read the text as plain text, so it could not compile that syntax. "
            "`scopediff lint` may say why.",
        )


def check_references(view: sublime.View, syntax: sublime.Syntax, tokens: Iterable[Token]) -> None:
    """Plain text inside a stack is a reference that did not resolve, unless a syntax in use there asks for it."""
    checked: set[str] = set()
    for token in tokens:
        outer, found, _ = f"{token.scope} ".partition(f" {PLAIN_TEXT} ")
        if not found or outer in checked:
            continue
        checked.add(outer)
        in_use = [frame["source"] for frame in backtrace(view, token.start) if frame["source"]]
        sources = _with_ancestors([syntax.path, *in_use])
        if any(_NAMES_PLAIN_TEXT.search(source) for source in sources):
            continue
        references = {scope for source in sources for scope in _SCOPE_REFERENCE.findall(source)}
        missing = sorted(references - {known.scope for known in sublime.list_syntaxes()})
        cause = f"Sublime has no syntax for {', '.join(missing)}" if missing else "a syntax is missing or broken"
        row, col = view.rowcol(token.start)
        raise ToolError(
            "unresolved-reference",
            f"At line {row + 1}, {syntax.path} fell back to plain text: {cause}. Add the package that has it.",
            row=row,
            col=col,
        )


def _with_ancestors(resources: list[str]) -> list[str]:
    """The sources of these syntaxes and of those that they extend."""
    sources: dict[str, str] = {}
    while resources:
        resource = resources.pop()
        # Plain Text's own file names its scope, and is what a broken reference leads to.
        if resource in sources or getattr(sublime.syntax_from_path(resource), "scope", None) == PLAIN_TEXT:
            continue
        try:
            sources[resource] = sublime.load_resource(resource)
        except OSError:
            continue
        for parent in _SYNTAX_PATH.findall("".join(_EXTENDS.findall(sources[resource]))):
            resources.append(parent if parent.startswith("Packages/") else f"{resource.rpartition('/')[0]}/{parent}")
    return list(sources.values())
