"""Shapes of syntax that are known to hang Sublime. Sublime's Python has no YAML parser, so this reads lines."""

from __future__ import annotations

import re
from collections import Counter

from ..protocol.json_values import JsonObject

_ENTRY = re.compile(r"(?P<lead>[ -]*)(?P<key>[\w-]+):(?:\s+(?P<value>.*?))?\s*")
_REGEX_PART = re.compile(r"\\.|\[\^?\]?(?:\\.|\[:\w+:\]|[^\]\\])*\]|\(\?(?:[=!:>]|<[=!]|[a-z-]+[:)])?|.", re.DOTALL)
_LOOKAROUNDS = ("(?=", "(?!", "(?<=", "(?<!")
_CONSUMES_NOTHING = re.compile(r"[()^$|?*+]|\\[bBAzZG]|\(\?(?:[:>]|[a-z-]+[:)])")


class WedgeShape(RuntimeError):
    def __init__(self, warnings: list[JsonObject]) -> None:
        super().__init__(" ".join(f"Line {warning['line']}: {warning['message']}" for warning in warnings))
        self.warnings = warnings


def preflight_wedge_check(yaml_text: str, strict: bool = False) -> list[JsonObject]:
    """The shapes have sublime-mcp's names."""
    findings: list[JsonObject] = []
    included: Counter[str] = Counter()
    # For each depth of nesting, the line of the open rule's match, if that can only be empty.
    empty_match: dict[int, int] = {}
    for number, line in enumerate(yaml_text.split("\n"), 1):
        entry = _ENTRY.fullmatch(line)
        if entry is None:
            continue
        depth, key, value = len(entry["lead"]), entry["key"], _scalar(entry["value"] or "")
        starts_rule = "-" in entry["lead"]
        empty_match = {at: row for at, row in empty_match.items() if at < depth or (at == depth and not starts_rule)}
        if key == "include" and value is not None and value.startswith(("scope:", "Packages/")):
            syntax = re.sub(r"#[^#/]*$", "", value)
            included[syntax] += 1
            if included[syntax] == 2:
                message = f"{syntax} is included more than once, which has been seen to hang Sublime."
                findings.append({"shape": "duplicate-cross-scope-include", "message": message, "line": number})
        elif key == "match" and value is not None and _only_matches_empty(value):
            empty_match[depth] = number
        elif key == "push" and depth in empty_match:
            message = "A match that consumes nothing pushes a context, which has been seen to hang Sublime."
            findings.append({"shape": "zero-width-match-with-push", "message": message, "line": empty_match[depth]})
    if strict and findings:
        raise WedgeShape(findings)
    return findings


def _scalar(text: str) -> str | None:
    """None for a value that goes on in later lines."""
    quoted = re.match(r"""'((?:[^']|'')*)'|"((?:[^"\\]|\\.)*)\"""", text)
    if quoted:
        return quoted[1].replace("''", "'") if quoted[1] is not None else quoted[2].replace("\\\\", "\\")
    return None if text[:1] in ("", "|", ">", "'", '"') else text.partition(" #")[0].strip()


def _only_matches_empty(pattern: str) -> bool:
    groups: list[str] = []
    for part in _REGEX_PART.findall(pattern):
        looking = any(group in _LOOKAROUNDS for group in groups)
        if not (looking or part in _LOOKAROUNDS or _CONSUMES_NOTHING.fullmatch(part)):
            return False
        if part == ")":
            del groups[-1:]
        elif part.startswith("(") and not part.endswith(")"):
            groups.append(part)
    return True
