"""The lines of a whole definition, given where its name is.

Syntaxes for languages with braces put a `meta.function`-like scope on the whole of it. Others, such as Python's, mark
only the header, and some mark nothing. So scopes give a start, and brackets and indentation carry it to the end.
"""

from __future__ import annotations

import re
from typing import NamedTuple, Sequence

from ..editor.tokens import Token

_DEFINITION_SCOPE = re.compile(
    r"meta\.(?:function|method|class|struct|enum|union|interface|trait|impl|namespace|module)(?=\.|$)"
)
_END_KEYWORD = re.compile(r"end(?:function|def|sub)?\b\W*|end\s+\w+\W*", re.IGNORECASE)

# Stands for each character of a string, newlines included, so that a string's lines stay with the line it starts on.
_STRING = '"'


class Extent(NamedTuple):
    start: int
    end: int
    """Before the last line's newline."""
    shares_lines: bool
    """Whether these lines also hold code that is not part of the definition."""


def find_extent(text: str, tokens: Sequence[Token], name_at: int) -> Extent:
    code = _without_strings_and_comments(text, tokens)
    scope_start, scope_end = _scope_run(tokens, name_at)
    scoped = code[scope_start:scope_end]
    scope_start, scope_end = scope_end - len(scoped.lstrip()), scope_start + len(scoped.rstrip())
    start = text.rfind("\n", 0, min(scope_start, name_at)) + 1
    indent = _indent(text, start)

    end = _statement_end(code, start, max(scope_end, name_at))
    while True:
        following = re.compile(r"\S").search(code, end)
        if following is None:
            break
        line_start = code.rfind("\n", 0, following.start()) + 1
        line_end = _statement_end(code, line_start, following.start())
        is_open = code[start:end].rstrip()[-1:] not in ("}", ";")
        if _indent(text, line_start) > indent or (is_open and following[0] == "{"):
            end = line_end
            continue
        if _indent(text, line_start) == indent and _END_KEYWORD.fullmatch(code[line_start:line_end].strip()):
            end = line_end
        break

    before = code[start : min(scope_start, name_at)]
    after = code[scope_end:end] if scoped.rstrip().endswith("}") and "\n" not in code[scope_end:end] else ""
    unbalanced = code.count("}", start, end) != code.count("{", start, end)
    return Extent(start, end, unbalanced or bool(re.search(r"[{};]", before) or after.strip(" \t;,")))


def _without_strings_and_comments(text: str, tokens: Sequence[Token]) -> str:
    parts: list[str] = []
    for start, end, scope in tokens:
        kinds = {name.partition(".")[0] for name in scope.split()}
        if "comment" in kinds:
            parts.append(re.sub(r"[^\n]", " ", text[start:end]))
        elif "string" in kinds or " constant.character." in scope:
            parts.append(_STRING * (end - start))
        else:
            parts.append(text[start:end])
    # A string can take in the newline that ends it, as a here-document does.
    code = "".join(parts)
    return re.sub(f"{_STRING}(?!{_STRING})", lambda last: "\n" if text[last.start()] == "\n" else _STRING, code)


def _scope_run(tokens: Sequence[Token], name_at: int) -> tuple[int, int]:
    """The neighbouring tokens that lie in the same definition scope as the name."""
    index = next(index for index, token in enumerate(tokens) if token.end > name_at)
    stack = tokens[index].scope.split()
    kinds = [(depth, match[0]) for depth, match in enumerate(map(_DEFINITION_SCOPE.match, stack)) if match]
    # Inside a block, the innermost such scope is that of whatever encloses the name.
    if not kinds or any(name.startswith("meta.block") for name in stack[kinds[-1][0] :]):
        return name_at, name_at
    depth, kind = kinds[-1]

    def belongs(token: Token) -> bool:
        names = token.scope.split()
        return names[:depth] == stack[:depth] and len(names) > depth and f"{names[depth]}.".startswith(f"{kind}.")

    first = last = index
    while first > 0 and belongs(tokens[first - 1]):
        first -= 1
    while last + 1 < len(tokens) and belongs(tokens[last + 1]):
        last += 1
    # A run that began before a block or a sibling's end is that of a parent.
    if any("punctuation.section.block" in token.scope for token in tokens[first:index]):
        return name_at, name_at
    return tokens[first].start, tokens[last].end


def _statement_end(code: str, start: int, at_least: int) -> int:
    """The first line end from `at_least` on at which every bracket opened since `start` is closed."""
    depth = 0
    for mark in re.compile(r"[][(){}\n]").finditer(code, start):
        if mark[0] != "\n":
            depth = depth + 1 if mark[0] in "([{" else max(depth - 1, 0)
        elif depth == 0 and mark.start() >= at_least:
            return mark.start()
    return len(code.rstrip("\n"))


def _indent(text: str, line_start: int) -> int:
    blank = re.compile(r"[ \t]*").match(text, line_start)
    return len(blank[0].expandtabs(4)) if blank else 0
