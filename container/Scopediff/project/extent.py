"""The lines of a whole definition, given where its name is.

Syntaxes for languages with braces put a `meta.function`-like scope on the whole of it. Others, such as Python's, mark
only the header, and some mark nothing. So scopes give a start, and brackets and indentation carry it to the end.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from typing import NamedTuple, Sequence

from ..editor.tokens import Token

_DEFINITION_SCOPE = re.compile(
    r"meta\.(?:function|method|class|struct|enum|union|interface|trait|impl|namespace|module)(?=\.|$)"
)
_WORD_OR_SIGN = re.compile(r"\w+|\S")

# These stand at the definition's own indentation, and yet are inside it.
_CONTINUING_KEYWORDS = ("where", "requires", "throws", "begin", "rescue", "else", "ensure")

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
    begins_at = min(scope_end - len(scoped.lstrip()), name_at)
    start = text.rfind("\n", 0, begins_at) + 1
    indent = _indent(text, start)

    end = _statement_end(code, start, max(scope_start + len(scoped.rstrip()), name_at))
    while following := _WORD_OR_SIGN.search(code, end):
        line_start = code.rfind("\n", 0, following.start()) + 1
        depth = _indent(text, line_start) - indent
        keyword = following[0].lower() if depth == 0 and _is_keyword(tokens, following.start()) else ""
        opens_body = following[0] == "{" and code[start:end].rstrip()[-1:] not in ("}", ";")
        if not (depth > 0 or opens_body or keyword in _CONTINUING_KEYWORDS or keyword.startswith("end")):
            break
        end = _statement_end(code, line_start, following.start())
        if keyword.startswith("end"):
            break
    return Extent(start, end, bool(re.search(r"[{};]", code[start:begins_at])) or _runs_on(code[begins_at:end]))


def _is_keyword(tokens: Sequence[Token], point: int) -> bool:
    return re.search(r"(?:^| )(?:keyword|storage)\.\S* ?$", tokens[_index_at(tokens, point)].scope) is not None


def _index_at(tokens: Sequence[Token], point: int) -> int:
    return bisect_left(tokens, (point + 1,)) - 1


def _runs_on(code: str) -> bool:
    """Whether the last line goes on after the definition, with another statement or an enclosing block's end."""
    depth = 0
    last_line = code.rfind("\n")
    for mark in re.finditer(r"[][(){};]", code):
        depth += 1 if mark[0] in "([{" else -1 if mark[0] in ")]}" else 0
        ends_statement = depth == 0 and mark[0] in "};" and mark.start() > last_line
        if depth < 0 or (ends_statement and re.fullmatch(r"\s*\w.*(?<!\bend)", code[mark.end() :].rstrip())):
            return True
    return False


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
    index = _index_at(tokens, name_at)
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
    # Tokens that reach back over a block's start or a sibling's end belong to an enclosing definition.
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
