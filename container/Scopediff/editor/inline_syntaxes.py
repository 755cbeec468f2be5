"""Syntaxes that arrive as source. Sublime takes seconds to index one, so each is kept for the next request."""

from __future__ import annotations

import re
import threading
from contextlib import ExitStack, contextmanager
from typing import Generator, Mapping

import sublime

from ..protocol.call import wait_until
from ..protocol.errors import ToolError
from .temporary import INDEX_SECONDS, PREFIX, await_listed, new_name, resource_of, temporary_folder, write_resources

# Long enough for a pause in typing. Until then the syntax is in a desktop user's menu.
IDLE_SECONDS = 30
MAX_IDLE = 4

# The key of a syntax that was sent without a path.
_UNNAMED = f"Packages/User/{PREFIX}inline.sublime-syntax"


class _Kept:
    def __init__(self, sources: Mapping[str, str]) -> None:
        self.sources = sources
        self.expiry: threading.Timer | None = None
        with ExitStack() as cleanup:
            folder = cleanup.enter_context(temporary_folder())
            paths = {name: folder / f"{new_name()}.sublime-syntax" for name in sources}
            names = re.compile("|".join(map(re.escape, sorted(sources, key=len, reverse=True))))
            write_resources(
                {paths[name]: names.sub(lambda found: resource_of(paths[found[0]]), sources[name]) for name in sources}
            )
            self.syntaxes = {name: await_listed(resource_of(path)) for name, path in paths.items()}
            self.files = cleanup.pop_all()


# A request takes a syntax out of here while it uses it, so nothing in use is ever removed.
_idle: list[_Kept] = []
_lock = threading.Lock()


@contextmanager
def inline_syntax(source: str) -> Generator[sublime.Syntax, None, None]:
    with inline_syntaxes({_UNNAMED: source}) as syntaxes:
        yield syntaxes[_UNNAMED]


@contextmanager
def inline_syntaxes(sources: Mapping[str, str]) -> Generator[Mapping[str, sublime.Syntax], None, None]:
    """By `Packages/` path. Where one of them names another by that path, it gets the one that was sent."""
    kept = next((each for each in list(_idle) if each.sources == sources and _take(each)), None)
    kept = kept or _Kept(sources)
    try:
        yield kept.syntaxes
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
        syntax.path
        for kept in list(_idle)
        if any(len(sublime.find_syntax_by_scope(each.scope)) > 1 for each in kept.syntaxes.values()) and _remove(kept)
        for syntax in kept.syntaxes.values()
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
