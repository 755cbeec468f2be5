"""Getting a view of a file with the least disturbance to the user's tabs."""

from __future__ import annotations

from contextlib import contextmanager
from pathlib import Path
from typing import Generator

import sublime

from ..editor.main_thread import active_window, on_main
from ..editor.panel import hidden_view
from ..editor.syntaxes import detect_syntax
from ..editor.text import read_text
from ..protocol.call import wait_until
from ..protocol.errors import ToolError
from .folders import real_path

LOAD_SECONDS = 10.0


def buffer_text(view: sublime.View) -> str:
    return view.substr(sublime.Region(0, view.size()))


def find_open_view(path: Path) -> sublime.View | None:
    """In any window and under any name, since any of them may hold unsaved text."""
    target = real_path(path)
    for window in [active_window(), *sublime.windows()]:
        for view in window.views(include_transient=True):
            name = view.file_name()
            if name and real_path(Path(name)) == target:
                _await_load(view, LOAD_SECONDS)
                return view
    return None


def open_tab(path: Path, seconds: float = LOAD_SECONDS) -> sublime.View:
    window = active_window()
    view = on_main(lambda: window.open_file(str(path)))
    _await_load(view, seconds)
    return view


@contextmanager
def view_for_reading(path: Path) -> Generator[sublime.View, None, None]:
    """The open buffer with its unsaved text, else a hidden copy of the file."""
    view = find_open_view(path)
    if view is not None:
        yield view
        return
    text = read_text(path)
    with hidden_view(text, detect_syntax(path, text)) as hidden:
        yield hidden


@contextmanager
def borrowed_tab(path: Path) -> Generator[sublime.View, None, None]:
    """Opens a closed file, then closes it and gives the focus back. It stays open if it has unsaved text."""
    window = active_window()
    focused = window.active_view()
    view = open_tab(path)

    def give_back() -> None:
        if not view.is_dirty():
            view.close()
        if focused is not None:
            window.focus_view(focused)

    try:
        yield view
    finally:
        sublime.set_timeout(give_back)


def _await_load(view: sublime.View, seconds: float) -> None:
    if not wait_until(lambda: not view.is_loading(), seconds):
        raise ToolError("timeout", f"Sublime did not load {view.file_name()} within {seconds:g} s.")
