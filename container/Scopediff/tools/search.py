"""Desktop tools that search file names, files and buffers."""

from __future__ import annotations

import fnmatch
import re
import time
from contextlib import suppress
from pathlib import Path
from typing import Callable, Iterable, Iterator

from ..editor.main_thread import active_window
from ..editor.text import read_text
from ..project.folders import Folder, project_folders
from ..project.views import buffer_text
from ..protocol.errors import ToolError
from ..protocol.json_values import JsonObject
from ..protocol.tool import Tool, boolean, integer, string

SEARCH_SECONDS = 30
DEFAULT_MATCHES = 200
MAX_FILES = 1_000

# A match in a minified file would otherwise bring the whole file with it.
EXCERPT_LENGTH = 300

# Python cannot interrupt a regex, and holds up every plugin while it runs. `(a+)+` is the usual one that never ends.
_ATOM = r"(?:\\.|\[(?:\\.|[^\]\\])+\]|[^\\()\[|+*?])"
_NESTED_REPEAT = re.compile(rf"(?<!\\)\((?:\?:)?(?:{_ATOM}[?*])*{_ATOM}[+*]\??(?:{_ATOM}[?*])*\)[+*{{]")


def _compile(pattern: str, regex: bool, case_sensitive: bool) -> re.Pattern[str]:
    if regex and _NESTED_REPEAT.search(pattern):
        raise ToolError("invalid-argument", "A repeat of a repeat, as in (a+)+, could freeze Sublime. Use one repeat.")
    try:
        return re.compile(pattern if regex else re.escape(pattern), 0 if case_sensitive else re.IGNORECASE)
    except re.error as error:
        raise ToolError("invalid-argument", f"The pattern is not a Python regex: {error}.") from error


def _project_files(glob: str | None) -> Iterator[tuple[Folder, Path]]:
    globs = [glob, glob.replace("**/", "")] if glob else ["*"]
    for folder in project_folders():
        for path in folder.files():
            name = path.relative_to(folder.root).as_posix() if "/" in globs[0] else path.name
            if any(fnmatch.fnmatch(name, each) for each in globs):
                yield folder, path


def _collect(name: str, candidates: Iterable[object | None], limit: int) -> JsonObject:
    """A candidate is None where nothing was found, so that the clock is also checked in a search without results."""
    deadline = time.monotonic() + SEARCH_SECONDS
    found: list[object] = []
    for candidate in candidates:
        if candidate is not None:
            found.append(candidate)
        if len(found) > limit or time.monotonic() > deadline:
            return {name: found[:limit], "truncated": True, "timed_out": len(found) <= limit}
    return {name: found, "truncated": False, "timed_out": False}


def _matches(text: str, pattern: re.Pattern[str], source: JsonObject) -> Iterator[JsonObject | None]:
    for row, line in enumerate(text.split("\n"), 1):
        match = pattern.search(line)
        if match is None:
            yield None
            continue
        start = max(0, match.start() - EXCERPT_LENGTH // 2) if len(line) > EXCERPT_LENGTH else 0
        yield {**source, "row": row, "col": match.start() + 1, "text": line[start : start + EXCERPT_LENGTH]}


def _find_files(pattern: str, regex: bool = False, glob: str | None = None) -> JsonObject:
    is_glob = not regex and any(wildcard in pattern for wildcard in "*?")
    test: Callable[[str], object] = (
        re.compile(fnmatch.translate(pattern), re.IGNORECASE).match
        if is_glob
        else _compile(pattern, regex, False).search
    )
    return _collect("files", (str(path) if test(path.name) else None for _, path in _project_files(glob)), MAX_FILES)


def _search_project(
    pattern: str,
    regex: bool = False,
    case_sensitive: bool = False,
    glob: str | None = None,
    max_results: int = DEFAULT_MATCHES,
) -> JsonObject:
    compiled = _compile(pattern, regex, case_sensitive)
    skipped: list[Path] = []

    def candidates() -> Iterator[JsonObject | None]:
        for folder, path in _project_files(glob):
            text = None
            if not folder.binary.match(path):
                with suppress(ToolError):
                    text = read_text(path)
            if text is None:
                skipped.append(path)
            yield from [None] if text is None else _matches(text, compiled, {"path": str(path)})

    return {**_collect("matches", candidates(), max_results), "skipped_files": len(skipped)}


def _search_open_files(
    pattern: str, regex: bool = False, case_sensitive: bool = False, max_results: int = DEFAULT_MATCHES
) -> JsonObject:
    compiled = _compile(pattern, regex, case_sensitive)
    buffers = {view.buffer_id(): view for view in active_window().views()}
    candidates = (
        match
        for view in buffers.values()
        for match in _matches(buffer_text(view), compiled, {"path": view.file_name(), "view_id": view.id()})
    )
    return _collect("matches", candidates, max_results)


_REGEX = boolean("Whether the pattern is a Python regex.")
_GLOB = string("Only files that match this glob: by name, or by path within their folder if it has a slash.")
_TEXT_SEARCH = {
    "pattern": string("What to find within a line."),
    "regex": _REGEX,
    "case_sensitive": boolean("Off by default."),
    "max_results": integer(f"{DEFAULT_MATCHES} by default.", 1),
}

TOOLS = [
    Tool(
        "find_files_in_project",
        "Files by base name, among those that the project's include and exclude patterns show.",
        _find_files,
        {"pattern": string("Part of a name, or a whole one with * and ?."), "regex": _REGEX, "glob": _GLOB},
        required=["pattern"],
    ),
    Tool(
        "search_text_in_project",
        f"Matching lines in the project's files on disk. After {SEARCH_SECONDS} s it gives what it has found.",
        _search_project,
        {**_TEXT_SEARCH, "glob": _GLOB},
        required=["pattern"],
    ),
    Tool(
        "search_text_in_open_files",
        "Matching lines in the window's open buffers, unsaved text included.",
        _search_open_files,
        _TEXT_SEARCH,
        required=["pattern"],
    ),
]
