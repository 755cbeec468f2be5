"""Finding the syntax that a request means. Assigning one that does not exist would open a dialog."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Callable

import sublime

from ..protocol.errors import ToolError, ToolValueError
from .links import links
from .temporary import PREFIX, packages_path, resource_of

PLAIN_TEXT = "text.plain"

TEST_HEADER = re.compile(r'(?P<token>.*?)SYNTAX TEST(?P<options>[^"\n]*)"(?P<syntax>[^"\n]+)"(?P<end_token>.*)')


def as_resource(name: str) -> str:
    """A file in the packages folder, or in a folder that is linked from there, as a `Packages/` path."""
    if not os.path.isabs(name):
        return name
    path = Path(name).resolve()
    for link in reversed(list(links.values())):
        if link.original in path.parents:
            return resource_of(link.package / path.relative_to(link.original))
    for package in packages_path().iterdir():
        if package.resolve() in path.parents:
            return resource_of(package / path.relative_to(package.resolve()))
    return name


def find_syntax(requested: str) -> sublime.Syntax:
    """By path, scope, name or file name. Of several, the one loaded last."""
    name = as_resource(requested)
    found = sublime.syntax_from_path(name) if name.startswith("Packages/") else _search(name)
    if found is None:
        advice = "Call list_syntaxes to see those that it has."
        if os.path.isabs(name):
            advice = "Sublime uses only syntaxes in its packages: pass the source of this one as syntax_yaml."
        raise ToolValueError("syntax-not-found", f'Sublime has no syntax "{requested}". {advice}')
    return found


def syntax_for_file(path: Path, text: str) -> sublime.Syntax:
    return sublime.find_syntax_for_file(str(path), text.partition("\n")[0]) or find_syntax(PLAIN_TEXT)


def detect_syntax(path: Path, text: str) -> sublime.Syntax:
    """Sublime's own choice for a file, which must not be its last resort."""
    syntax = syntax_for_file(path, text)
    if syntax.scope == PLAIN_TEXT and path.suffix.lower() != ".txt":
        raise ToolError("syntax-not-found", f"Sublime has no syntax for {path.name}. Name one.")
    return syntax


def _search(name: str) -> sublime.Syntax | None:
    # Other requests' inline syntaxes are listed too, for a moment even after they are gone.
    syntaxes = [each for each in sublime.list_syntaxes() if not each.path.rpartition("/")[2].startswith(PREFIX)]
    tests: list[Callable[[sublime.Syntax], bool]] = [
        lambda syntax: name in (syntax.scope, f"scope:{syntax.scope}"),
        lambda syntax: syntax.name == name,
        lambda syntax: syntax.path.endswith(f"/{name}"),
    ]
    for test in tests:
        matches = [syntax for syntax in syntaxes if test(syntax)]
        if matches:
            return ([syntax for syntax in matches if not syntax.hidden] or matches)[-1]
    return None
