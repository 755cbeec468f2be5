"""Text in a hidden output panel: it has no tab, takes no focus and never asks to be saved."""

from __future__ import annotations

from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Dict, Generator, NamedTuple, Tuple

import sublime

from ..protocol.errors import ToolError
from .fallback import await_syntax, check_references
from .inline_syntaxes import remove_impostors
from .main_thread import active_window, on_main
from .temporary import new_name
from .tokens import Token, read_tokens

# Enough for a snippet that compares a few files, or one file under a few syntaxes.
MAX_KEPT_VIEWS = 4

# By text and syntax, least recently used first. Each view comes with the stack that closes it.
_KeptViews = Dict[Tuple[str, str], Tuple[sublime.View, ExitStack]]
_kept: ContextVar[_KeptViews | None] = ContextVar("kept", default=None)


class Reading(NamedTuple):
    view: sublime.View
    tokens: list[Token]


@contextmanager
def hidden_view(text: str, syntax: sublime.Syntax) -> Generator[sublime.View, None, None]:
    remove_impostors()
    window, name = active_window(), new_name()

    def fill() -> sublime.View:
        view = window.create_output_panel(name, unlisted=True)
        view.settings().set("translate_tabs_to_spaces", False)
        view.settings().set("word_wrap", False)
        view.assign_syntax(syntax.path)
        # Not `insert`, which indents as it goes.
        view.run_command("append", {"characters": text, "force": True})
        return view

    try:
        view = on_main(fill)
        if view.size() != len(text):
            raise ToolError("invalid-argument", f"Sublime kept {view.size()} of the text's {len(text)} characters.")
        await_syntax(view, syntax)
        yield view
    finally:
        # Not waited for: the call may be ending because the main thread is blocked.
        sublime.set_timeout(lambda: window.destroy_output_panel(name))


@contextmanager
def read_document(text: str, syntax: sublime.Syntax) -> Generator[Reading, None, None]:
    """A hidden view in which no part of the text fell back to plain text."""
    with hidden_view(text, syntax) as view:
        tokens = read_tokens(view)
        check_references(view, syntax, tokens)
        yield Reading(view, tokens)


@contextmanager
def keeping_views() -> Generator[None, None, None]:
    """Within this block, `kept_view` gives Sublime each text to read only once."""
    kept: _KeptViews = {}
    token = _kept.set(kept)
    try:
        yield
    finally:
        _kept.reset(token)
        for _, closing in kept.values():
            closing.close()


@contextmanager
def kept_view(text: str, syntax: sublime.Syntax) -> Generator[sublime.View, None, None]:
    """The view of `read_document`. Like a tab, it follows later changes to its syntax."""
    kept, key = _kept.get(), (text, syntax.path)
    if kept is None:
        with read_document(text, syntax) as reading:
            yield reading.view
        return
    if key in kept:
        view, _ = kept[key] = kept.pop(key)
        await_syntax(view, syntax)
    else:
        if len(kept) == MAX_KEPT_VIEWS:
            kept.pop(next(iter(kept)))[1].close()
        closing = ExitStack()
        kept[key] = (closing.enter_context(read_document(text, syntax)).view, closing)
    yield kept[key][0]
