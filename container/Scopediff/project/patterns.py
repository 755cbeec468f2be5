"""Sublime's file patterns, which are not shell globs: see sublimetext.com/docs/file_patterns.html."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Iterable


class FilePatterns:
    def __init__(self, patterns: Iterable[str], root: Path) -> None:
        sources = [_translate(pattern, root) for pattern in patterns if pattern]
        self._regex = re.compile("|".join(sources), re.IGNORECASE if os.name == "nt" else 0) if sources else None

    def __bool__(self) -> bool:
        return self._regex is not None

    def match(self, path: Path) -> bool:
        return self._regex is not None and self._regex.fullmatch(path.as_posix()) is not None


def _translate(pattern: str, root: Path) -> str:
    if "/" not in pattern:
        return f"(?:.*/)?{_wildcards(pattern)}"
    if pattern.startswith("//"):
        start, pattern = re.escape(root.as_posix().rstrip("/")), pattern[1:]
    elif pattern.startswith("/"):
        start = ""
    else:
        start, pattern = "(?:.*/)?", pattern[2:] if pattern.startswith("*/") else pattern
    # A path pattern also matches whatever lies below it.
    return f"{start}{_wildcards(pattern.rstrip('/'))}(?:/.*)?"


def _wildcards(pattern: str) -> str:
    return re.sub(r"(\\\*)+", "[^/]*", re.escape(pattern)).replace(r"\?", "[^/]")
