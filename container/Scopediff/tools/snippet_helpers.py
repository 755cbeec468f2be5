"""What a snippet finds preloaded. Names, arguments and fields are those of sublime-mcp's public helpers."""

from __future__ import annotations

from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Callable, Iterable, TypeVar

import sublime
import sublime_plugin

from ..editor.fallback import assign_syntax, await_syntax
from ..editor.inline_syntaxes import inline_syntax
from ..editor.links import update_links
from ..editor.main_thread import on_main
from ..editor.panel import kept_view, read_document
from ..editor.syntax_tests import parse_header, run_test
from ..editor.syntaxes import as_resource, find_syntax, syntax_for_file
from ..editor.text import for_buffer, read_text
from ..editor.tokens import locate
from ..editor.wedges import WedgeShape, preflight_wedge_check
from ..project.views import open_tab
from ..protocol.errors import ToolError
from ..protocol.json_values import JsonObject
from . import snippet_packages

T = TypeVar("T")


def scope_at(path: str, row: int, col: int) -> JsonObject:
    return _only(resolve_position(path, row, col), "scope", "resolved_syntax")


def scope_at_test(path: str, row: int, col: int) -> JsonObject:
    text = read_text(Path(path))
    requested = parse_header(text)["syntax"]
    answer = _position(text, _syntax(requested), row, col)
    return {**_only(answer, "scope", "resolved_syntax"), "requested_syntax": requested}


def resolve_position(path: str, row: int, col: int, syntax_path: str | None = None) -> JsonObject:
    """A file that Sublime has no syntax for is read as plain text: snippets look at `resolved_syntax` for that."""
    text = read_text(Path(path))
    update_links()
    syntax = syntax_for_file(Path(path), text) if syntax_path is None else find_syntax(syntax_path)
    return {**_position(text, syntax, row, col), "requested_syntax": syntax_path and as_resource(syntax_path)}


def probe_scopes(
    content: str,
    syntax_path: str | None = None,
    syntax_yaml: str | None = None,
    points: Iterable[int] | None = None,
    rstrip_scopes: bool = False,
) -> JsonObject:
    text = for_buffer(content)
    with ExitStack() as cleanup:
        if syntax_path is not None and syntax_yaml is None:
            syntax, requested = _syntax(syntax_path), as_resource(syntax_path)
        elif syntax_yaml is not None and syntax_path is None:
            syntax = cleanup.enter_context(inline_syntax(for_buffer(syntax_yaml)))
            requested = syntax.path
        else:
            raise ValueError("probe_scopes takes either syntax_path or syntax_yaml.")
        view, tokens = cleanup.enter_context(read_document(text, syntax))
        if points is None:
            scopes = {point: scope for start, end, scope in tokens for point in range(start, end)}
        else:
            scopes = {point: view.scope_name(point) for point in points}

    def shown(scope: str) -> str:
        return scope.rstrip() if rstrip_scopes else scope

    return {
        "scopes": {point: shown(scope) for point, scope in scopes.items()},
        "tokens": [{"region": [a, b], "text": text[a:b], "scope": shown(scope)} for a, b, scope in tokens],
        "view_size": len(text),
        "syntax": requested,
        "requested_syntax": requested,
        "resolved_syntax": syntax.path,
    }


def run_syntax_tests(path: str) -> JsonObject:
    update_links()
    text = sublime.load_resource(path) if path.startswith("Packages/") else read_text(Path(path))
    return _run_test(text, as_resource(path))


def run_inline_syntax_test(content: str, name: str) -> JsonObject:
    try:
        return _run_test(content, name)
    except ToolError as error:
        if error.code != "not-indexed":
            raise
        reason = str(error)
        return {"state": "inconclusive", "summary": reason, "output": reason, "failures": [], "failures_structured": []}


def run_on_main(fn: Callable[[], T], timeout: float = 2.0) -> T:
    return on_main(fn, timeout)


def open_view(path: str, timeout: float = 5.0) -> sublime.View:
    view = open_tab(Path(path), timeout)
    syntax = view.syntax()
    if syntax is not None:
        # The caller may be about to assign another syntax in place of a broken one.
        with suppress(ToolError):
            await_syntax(view, syntax)
    return view


def assign_syntax_and_wait(view: sublime.View, resource_path: str, timeout: float = 2.0) -> None:
    assign_syntax(view, _syntax(resource_path), timeout)


def dump_bytes(value: str | bytes | bytearray) -> str:
    return (value.encode("utf-8", "surrogatepass") if isinstance(value, str) else memoryview(value)).hex()


def _syntax(name: str) -> sublime.Syntax:
    update_links()
    return find_syntax(name)


def _position(text: str, syntax: sublime.Syntax, row: int, col: int) -> JsonObject:
    with kept_view(text, syntax) as view:
        position = locate(view, row, col)
        return {
            "scope": view.scope_name(position.point).rstrip(),
            "point": position.point,
            "requested": [row, col],
            "actual": [position.row, position.col],
            "overflow": position.overflow,
            "clamped": position.clamped,
            "resolved_syntax": syntax.path,
        }


def _only(answer: JsonObject, *names: str) -> JsonObject:
    return {name: answer[name] for name in names}


def _run_test(content: str, label: str) -> JsonObject:
    text = for_buffer(content)
    outcome = run_test(text, _syntax(parse_header(text)["syntax"]), label)
    # sublime-mcp gives both of these as Sublime prints them.
    for failure in outcome["failures_structured"]:
        for run in failure["actual"]:
            start, end = run["col_range"]
            run.update(col_range="^" * (end - start), scope_chain=" ".join(run["scope_chain"]))
    return {**outcome, "output": "\n".join(outcome["failures"]) or outcome["summary"]}


_FUNCTIONS = (
    scope_at,
    scope_at_test,
    resolve_position,
    probe_scopes,
    run_syntax_tests,
    run_inline_syntax_test,
    run_on_main,
    open_view,
    assign_syntax_and_wait,
    dump_bytes,
    preflight_wedge_check,
    WedgeShape,
    snippet_packages.find_resources,
    snippet_packages.wait_for_resource,
    snippet_packages.wait_for_scope,
    snippet_packages.reload_syntax,
    snippet_packages.temp_user_packages_dir,
    snippet_packages.release_user_packages_dir,
    snippet_packages.temp_packages_link,
    snippet_packages.release_packages_link,
)

HELPERS: dict[str, object] = {
    "sublime": sublime,
    "sublime_plugin": sublime_plugin,
    **{function.__name__: function for function in _FUNCTIONS},
}
