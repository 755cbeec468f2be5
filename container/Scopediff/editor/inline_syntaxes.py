"""Syntaxes that arrive as source. Sublime takes seconds to index one, so each is kept for the next request."""

from __future__ import annotations

import threading
from contextlib import ExitStack, contextmanager
from typing import Generator

import sublime

from ..protocol.call import wait_until
from ..protocol.errors import ToolError
from .temporary import INDEX_SECONDS, temporary_syntax

# Long enough for a pause in typing. Until then the syntax is in a desktop user's menu.
IDLE_SECONDS = 30
MAX_IDLE = 4


class _Kept:
    def __init__(self, source: str) -> None:
        self.source = source
        self.files = ExitStack()
        self.syntax = self.files.enter_context(temporary_syntax(source))
        self.expiry: threading.Timer | None = None


# A request takes a syntax out of here while it uses it, so nothing in use is ever removed.
_idle: list[_Kept] = []
_lock = threading.Lock()


@contextmanager
def inline_syntax(source: str) -> Generator[sublime.Syntax, None, None]:
    kept = next((each for each in list(_idle) if each.source == source and _take(each)), None)
    kept = kept or _Kept(source)
    try:
        yield kept.syntax
    finally:
        with _lock:
            kept.expiry = threading.Timer(IDLE_SECONDS, _remove, [kept])
            kept.expiry.daemon = True
            kept.expiry.start()
            _idle.append(kept)
        for oldest in _idle[:-MAX_IDLE]:
            _remove(oldest)


def remove_impostors() -> None:
    """A kept syntax with the scope of an installed one would take over other syntaxes' references to that scope."""
    gone = [
        kept.syntax.path
        for kept in list(_idle)
        if len(sublime.find_syntax_by_scope(kept.syntax.scope)) > 1 and _remove(kept)
    ]
    if not wait_until(lambda: not any(map(sublime.syntax_from_path, gone)), INDEX_SECONDS):
        raise ToolError("not-indexed", "Sublime still uses an inline syntax that has been removed. Try again.")


def _take(kept: _Kept) -> bool:
    with _lock:
        if kept not in _idle:
            return False
        _idle.remove(kept)
        if kept.expiry is not None:
            kept.expiry.cancel()
        return True


def _remove(kept: _Kept) -> bool:
    taken = _take(kept)
    if taken:
        kept.files.close()
    return taken
