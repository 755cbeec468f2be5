"""Text in a hidden output panel: it has no tab, takes no focus and never asks to be saved."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Generator, NamedTuple

import sublime

from ..protocol.errors import ToolError
from .fallback import await_syntax, check_references
from .inline_syntaxes import remove_impostors
from .main_thread import active_window, on_main
from .temporary import new_name
from .tokens import Token, read_tokens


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
