"""Text as a Sublime buffer holds it."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from ..protocol.errors import ToolError

# Sublime opens larger files as plain text.
MAX_FILE_BYTES = 16 * 1024 * 1024


def for_buffer(text: str) -> str:
    """Only `\\n` ends a line, and half of a surrogate pair cannot cross Sublime's API."""
    return re.sub("[\ud800-\udfff]", "\ufffd", text.replace("\r\n", "\n").replace("\r", "\n"))


def read_text(path: Path) -> str:
    try:
        if not path.is_file():
            raise ToolError("not-found", f"There is no file {path}.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise ToolError("invalid-argument", f"{path} is over {MAX_FILE_BYTES >> 20} MiB.")
        data = path.read_bytes()
    except OSError as error:
        raise ToolError("not-found", f"Cannot read {path}: {error.strerror}.") from error
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return for_buffer(data.decode("utf-16", "replace"))
    if b"\0" in data:
        raise ToolError("invalid-argument", f"{path} is a binary file.")
    try:
        return for_buffer(data.decode("utf-8-sig"))
    except UnicodeDecodeError:
        # Sublime's default `fallback_encoding`.
        return for_buffer(data.decode("cp1252", "replace"))


def split_lines(text: str) -> list[str]:
    """With their ends. `str.splitlines` also breaks at form feeds and other characters at which Sublime does not."""
    return re.findall(r"[^\n]*\n|[^\n]+", text)
