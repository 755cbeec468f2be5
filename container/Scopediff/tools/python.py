"""`exec_sublime_python`, as sublime-mcp's clients know it."""

from __future__ import annotations

import ast
import linecache
import traceback
import uuid
from functools import partial
from typing import Any

from ..editor.links import update_links
from ..editor.panel import keeping_views
from ..protocol.call import Abandoned, current_call
from ..protocol.errors import ToolError
from ..protocol.json_values import JsonObject
from ..protocol.tool import Timeout, Tool, string
from .snippet_helpers import HELPERS

# A snippet that prints in an endless loop cannot be stopped, and would fill the editor's memory.
MAX_OUTPUT_LENGTH = 16 * 1024 * 1024

_DESCRIPTION = """\
Runs Python inside Sublime, for what the typed tools cannot ask. `output` is what it printed, and `result` the repr of \
`_` or of a final expression. It runs on a worker thread, in a fresh namespace: wrap commands in run_on_main. Rows and \
columns are 0-based. Preloaded, beside sublime and sublime_plugin:
scope_at(path, row, col), scope_at_test(path, row, col), resolve_position(path, row, col, syntax_path=None),
probe_scopes(content, syntax_path=None, syntax_yaml=None, points=None, rstrip_scopes=False),
run_syntax_tests(path), run_inline_syntax_test(content, name), run_on_main(fn, timeout=2.0),
open_view(path, timeout=5.0), assign_syntax_and_wait(view, resource_path, timeout=2.0), reload_syntax(resource_path),
find_resources(pattern), wait_for_resource(pattern, timeout=3.0), wait_for_scope(scope, timeout=3.0),
temp_user_packages_dir(prefix), release_user_packages_dir(path), temp_packages_link(path), release_packages_link(name),
dump_bytes(value), preflight_wedge_check(yaml_text, strict=False)."""


class _Output:
    """Where a snippet's `print` writes. Redirecting `sys.stdout` would mix up snippets that run side by side."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self._room = MAX_OUTPUT_LENGTH

    def write(self, text: str) -> None:
        if self._room > 0:
            self.parts.append(text if len(text) < self._room else text[: self._room] + "\n[The output is cut here.]")
            self._room -= len(text)

    def flush(self) -> None:
        """For `print(..., flush=True)`."""


def _exec(code: str) -> JsonObject:
    output = _Output()
    current_call.get().report(lambda: {"output": "".join(output.parts), "result": None})
    namespace: dict[str, Any] = {**HELPERS, "__name__": "__snippet__", "print": partial(print, file=output)}
    # Registered as a file, so that a traceback can quote its lines.
    name = f"<snippet {uuid.uuid4().hex[:6]}>"
    linecache.cache[name] = (len(code), None, code.splitlines(keepends=True), name)
    try:
        update_links()
        with keeping_views():
            exec(compile(_keeping_last_value(ast.parse(code, name)), name, "exec", dont_inherit=True), namespace)
        value = namespace.get("_")
        return {"result": None if value is None else repr(value), "error": None}
    except Abandoned:
        raise
    except BaseException as error:
        below_us = error.__traceback__.tb_next if error.__traceback__ else None
        raise ToolError("python-error", "".join(traceback.format_exception(type(error), error, below_us))) from error
    finally:
        linecache.cache.pop(name, None)


def _keeping_last_value(module: ast.Module) -> ast.Module:
    """A final expression becomes `_`, unless the snippet's top level assigns that itself."""
    targets = [target for statement in module.body if isinstance(statement, ast.Assign) for target in statement.targets]
    last = module.body[-1] if module.body else None
    if isinstance(last, ast.Expr) and not any(isinstance(each, ast.Name) and each.id == "_" for each in targets):
        module.body[-1] = ast.copy_location(ast.Assign([ast.Name("_", ast.Store())], last.value), last)
    return ast.fix_missing_locations(module)


def _timed_out(seconds: float, requested: bool) -> str:
    """Clients of sublime-mcp match these words."""
    return f"snippet exceeded the per-call timeout of {seconds}s" if requested else f"exec timed out after {seconds}s"


EXEC_PYTHON = Tool(
    "exec_sublime_python",
    _DESCRIPTION,
    _exec,
    {"code": string("Python source.")},
    required=["code"],
    timeout=Timeout(default=60, maximum=60, message=_timed_out),
    read_only=False,
)
