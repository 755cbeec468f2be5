"""Sublime's own test runner, on text that need not be saved or lie in a package."""

from __future__ import annotations

import re

import sublime
import sublime_api

from ..protocol.call import wait_until
from ..protocol.errors import ToolError, ToolValueError
from ..protocol.json_values import JsonObject
from .failure_messages import parse_failure
from .panel import read_document
from .syntaxes import TEST_HEADER
from .temporary import SYNTAX_SECONDS, temporary_resource


def parse_header(text: str) -> re.Match[str]:
    header = TEST_HEADER.match(text)
    if header is None:
        example = '# SYNTAX TEST "Packages/Python/Python.sublime-syntax"'
        raise ToolValueError("invalid-test", f"The first line is not a test header, such as: {example}")
    return header


def run_test(text: str, syntax: sublime.Syntax, label: str) -> JsonObject:
    """`label` names the file in messages."""
    header = parse_header(text)
    # The test runs from a folder of ours, where a bare file name would mean nothing.
    text = text[: header.start("syntax")] + syntax.path + text[header.end("syntax") :]
    # The runner would report a fallback to plain text as failed assertions, or pass the negative ones.
    with read_document(text, syntax):
        pass
    with temporary_resource(_file_name(label), text) as resource:
        count, messages = _run(resource)
    failures = [message.replace(resource, label) for message in messages]
    token, end_token = header["token"].strip(), header["end_token"].strip()
    structured = [parse_failure(failure, token, end_token) for failure in failures]

    if count == 0 and "reindent" not in header["options"] and all(each["row"] is None for each in structured):
        reason = " ".join(failures) or "It has no assertions."
        raise ToolError("invalid-test", f"Sublime checked nothing in {label}. {reason}")
    summary = f"FAILED: {len(failures)} of {count} assertions failed" if failures else f"{count} assertions passed"
    return {
        "state": "failed" if failures else "passed",
        "assertions": count,
        "summary": summary,
        "failures": failures,
        "failures_structured": structured,
    }


def _file_name(label: str) -> str:
    name = re.sub(r"[^\w.-]", "_", re.split(r"[\\/]", label)[-1], flags=re.ASCII)[-100:]
    return name if name.startswith("syntax_test_") else f"syntax_test_{name}"


def _run(resource: str) -> tuple[int, list[str]]:
    if not hasattr(sublime_api, "run_syntax_test"):
        raise ToolError("invalid-test", f"Build {sublime.version()} does not let plugins run syntax tests.")
    count = 0
    messages: list[str] = []

    def attempt() -> bool:
        nonlocal count, messages
        count, messages = sublime_api.run_syntax_test(resource)
        return count > 0 or not any("unable to read file" in message for message in messages)

    if not wait_until(attempt, SYNTAX_SECONDS):
        raise ToolError("not-indexed", "Sublime's test runner could not read the test. Try again.")
    return count, list(messages)
