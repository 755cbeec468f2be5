"""How a client finds the plugin: two files in Sublime's `Local` folder that only the user can read."""

from __future__ import annotations

import json
import os
import re
import secrets
import tempfile
from contextlib import suppress
from dataclasses import asdict, dataclass, fields
from pathlib import Path

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Address:
    url: str
    port: int
    token: str
    pid: int
    st_version: int


class PortFile:
    def __init__(self, data_directory: Path) -> None:
        self._path = data_directory / "Local" / "scopediff-port.json"
        self._token_path = self._path.with_name("scopediff-token")

    def token(self) -> str:
        """Kept between runs, so that a client's configuration stays valid."""
        with suppress(OSError, ValueError):
            exposed = os.name == "posix" and self._token_path.stat().st_mode & 0o077
            kept = self._token_path.read_text(encoding="ascii")
            if not exposed and re.fullmatch(r"[0-9a-f]{64}", kept):
                return kept
        token = secrets.token_hex(32)
        _write_privately(self._token_path, token)
        return token

    def write(self, address: Address) -> None:
        _write_privately(self._path, json.dumps({"version": FORMAT_VERSION, **asdict(address)}))

    def read(self) -> Address | None:
        try:
            stored = json.loads(self._path.read_bytes())
            return Address(**{field.name: stored[field.name] for field in fields(Address)})
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def remove(self) -> None:
        with suppress(FileNotFoundError):
            self._path.unlink()


def _write_privately(path: Path, text: str) -> None:
    """The file is private from its creation, and appears whole. On Windows it inherits the profile's access rules."""
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor, temporary = tempfile.mkstemp(dir=path.parent, prefix=path.name)
    with open(descriptor, "w", encoding="ascii") as file:
        file.write(text)
    os.replace(temporary, path)
