"""The typed tools about scopes, tests and resources."""

from __future__ import annotations

import hashlib
import re
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Callable, Generator, Mapping, NamedTuple

import sublime

from ..editor.inline_syntaxes import inline_syntax, inline_syntaxes
from ..editor.panel import read_document
from ..editor.syntax_tests import parse_header, run_test
from ..editor.syntaxes import TEST_HEADER, detect_syntax, find_syntax
from ..editor.text import for_buffer, read_text
from ..editor.tokens import backtrace, locate
from ..protocol.call import current_call
from ..protocol.errors import ToolError
from ..protocol.json_values import JsonObject
from ..protocol.tool import Timeout, Tool, integer, string

# A file of 14,000 assertions has been seen to take over a minute.
TEST_TIMEOUT = Timeout(default=600)

_SYNTAX_RESOURCE = re.compile(r"Packages/.+\.sublime-syntax")

_DOCUMENT = {
    "text": string("The text to read. Give this or `path`."),
    "path": string("A file to read from disk."),
    "syntax": string("A Packages/ path, a scope, a name or a file name. By default, Sublime's choice for the file."),
    "syntax_yaml": string("The source of a .sublime-syntax file, in place of `syntax`."),
    "syntax_files": {
        "type": "object",
        "additionalProperties": {"type": "string"},
        "description": "Sources by Packages/ path, for syntaxes that name one another. `syntax` picks one.",
    },
}


class Document(NamedTuple):
    text: str
    syntax: sublime.Syntax
    sent_as: Mapping[str, str]
    """For the temporary file of each of `syntax_files`, the path that it stands for."""


class ScopeTools:
    def __init__(self, resolve_path: Callable[[str], Path]) -> None:
        self._resolve_path = resolve_path

    def tools(self) -> list[Tool]:
        return [
            Tool(
                "get_tokens",
                "The scopes of a whole document. A token is [start, end, index into stacks], in code points.",
                self._get_tokens,
                _DOCUMENT,
            ),
            Tool(
                "scope_at",
                "The scopes at one position. `overflow` and `clamped` flag a column past its line or the text.",
                self._scope_at,
                {**_DOCUMENT, "row": integer("0-based.", 0), "col": integer("0-based, in code points.", 0)},
                required=["row", "col"],
            ),
            Tool(
                "context_backtrace",
                "The open contexts at some points, with their files and lines. Use it to find the rule behind a scope.",
                self._context_backtrace,
                {**_DOCUMENT, "points": {"type": "array", "items": integer("An offset in code points.", 0)}},
                required=["points"],
            ),
            Tool(
                "run_syntax_tests",
                "Runs one syntax test file in Sublime's own runner. The text need not be saved or lie in a package.",
                self._run_syntax_tests,
                {**_DOCUMENT, "name": string("The name of the test file, for messages.")},
                timeout=TEST_TIMEOUT,
            ),
            Tool(
                "find_resources",
                "The Packages/ paths of the resources with a matching base name, in load order.",
                _find_resources,
                {"pattern": string("A glob for the base name, such as *.sublime-syntax.")},
                required=["pattern"],
            ),
            Tool(
                "digest_resources",
                "The SHA-256 of each resource's text, or null. It shows whether Sublime has your version of a file.",
                _digest_resources,
                {"paths": {"type": "array", "items": string("A Packages/ path.")}},
                required=["paths"],
            ),
            Tool("list_syntaxes", "Every syntax that Sublime has, hidden ones included.", _list_syntaxes),
        ]

    def _get_tokens(self, **source: object) -> JsonObject:
        with self._open(source) as document, read_document(document.text, document.syntax) as reading:
            stacks: dict[str, int] = {}
            tokens = [[start, end, stacks.setdefault(scope, len(stacks))] for start, end, scope in reading.tokens]
            return {"size": len(document.text), "stacks": [scope.split() for scope in stacks], "tokens": tokens}

    def _scope_at(self, row: int, col: int, **source: object) -> JsonObject:
        with self._open(source) as document, read_document(document.text, document.syntax) as reading:
            # Both are bounded, because Sublime's API takes only machine integers.
            position = locate(reading.view, min(row, len(document.text) + 1), min(col, len(document.text) + 1))
            return {"scopes": reading.view.scope_name(position.point).split(), **position._asdict()}

    def _context_backtrace(self, points: list[int], **source: object) -> JsonObject:
        with self._open(source) as document, read_document(document.text, document.syntax) as reading:
            backtraces: list[list[JsonObject]] = []
            for point in points:
                current_call.get().check()
                if point > len(document.text):
                    raise ToolError("invalid-argument", f"{point} is past the end of the text, {len(document.text)}.")
                frames = backtrace(reading.view, point)
                for frame in frames:
                    frame["source"] = document.sent_as.get(frame["source"], frame["source"])
                backtraces.append(frames)
            return {"backtraces": backtraces}

    def _run_syntax_tests(self, name: str | None = None, **source: object) -> JsonObject:
        with self._open(source, is_test=True) as document:
            return run_test(document.text, document.syntax, name or str(source.get("path", "syntax_test_inline")))

    @contextmanager
    def _open(self, source: JsonObject, is_test: bool = False) -> Generator[Document, None, None]:
        """Puts the requested and the resolved syntax into the answer, whatever becomes of the call."""
        names: JsonObject = {"requested_syntax": source.get("syntax"), "resolved_syntax": None}
        current_call.get().report(lambda: names)
        if ("text" in source) == ("path" in source):
            raise ToolError("invalid-argument", "Give either text or path.")
        if "syntax" in source and "syntax_yaml" in source:
            raise ToolError("invalid-argument", "Give either syntax or syntax_yaml.")
        files: dict[str, str] = source.get("syntax_files", {})
        if files and (source.get("syntax") not in files or not all(map(_SYNTAX_RESOURCE.fullmatch, files))):
            raise ToolError("invalid-argument", "syntax_files takes Packages/ paths of syntaxes, and syntax names one.")
        path = self._resolve_path(source["path"]) if "path" in source else None
        text = read_text(path) if path else for_buffer(source["text"])
        header = parse_header(text) if is_test else TEST_HEADER.match(text)

        with ExitStack() as cleanup:
            sent_as: dict[str, str] = {}
            if files:
                sent = cleanup.enter_context(inline_syntaxes({name: for_buffer(files[name]) for name in files}))
                syntax, sent_as = sent[source["syntax"]], {each.path: name for name, each in sent.items()}
            elif "syntax_yaml" in source:
                syntax = cleanup.enter_context(inline_syntax(for_buffer(source["syntax_yaml"])))
                names["requested_syntax"] = syntax.path
            elif "syntax" in source:
                syntax = find_syntax(source["syntax"])
            elif header:
                names["requested_syntax"] = header["syntax"]
                syntax = find_syntax(header["syntax"])
            elif path:
                syntax = detect_syntax(path, text)
            else:
                raise ToolError("invalid-argument", "Give syntax or syntax_yaml to say how the text is to be read.")
            names["resolved_syntax"] = syntax.path
            yield Document(text, syntax, sent_as)


def _find_resources(pattern: str) -> JsonObject:
    if "/" in pattern:
        raise ToolError("invalid-argument", "Sublime matches the pattern against base names, so it can have no slash.")
    return {"resources": sublime.find_resources(pattern)}


def _digest_resources(paths: list[str]) -> JsonObject:
    def digest(resource: str) -> str | None:
        if not resource.startswith("Packages/") or ".." in resource.replace("\\", "/").split("/"):
            raise ToolError("invalid-argument", f'"{resource}" is not a Packages/ path.')
        try:
            text = sublime.load_resource(resource)
        except (OSError, UnicodeError):
            return None
        return hashlib.sha256(for_buffer(text).lstrip("\ufeff").encode()).hexdigest()

    return {"digests": {resource: digest(resource) for resource in paths}}


def _list_syntaxes() -> JsonObject:
    return {
        "syntaxes": [
            {"path": syntax.path, "name": syntax.name, "scope": syntax.scope, "hidden": syntax.hidden}
            for syntax in sublime.list_syntaxes()
        ]
    }
