"""Packages that mirror a folder elsewhere. They are copies: references between symlinked syntaxes become plain text."""

from __future__ import annotations

import os
import re
import shutil
import threading
from contextlib import suppress
from pathlib import Path

from ..protocol.log import log
from .temporary import await_index, packages_path
from .wedges import preflight_wedge_check

# Copied plugins would run, and the rest is only bulk.
_NOT_COPIED = re.compile(r"\..*|node_modules|(?!syntax_test_).*\.pyc?")


class Link:
    def __init__(self, original: Path, name: str) -> None:
        self.original = original
        self.package = packages_path() / name
        self.copied: dict[Path, tuple[int, int]] = {}
        """The time and size that each file had when it was copied, by its path within the folder."""
        self._lock = threading.Lock()

    def update(self) -> bool:
        """Brings the copy up to date, and returns whether anything changed."""
        with self._lock:
            current = self._stamps()
            if current == self.copied:
                return False
            for file in self.copied.keys() - current.keys():
                (self.package / file).unlink(missing_ok=True)
            for file, stamp in current.items():
                if self.copied.get(file) != stamp:
                    self._copy(file)
            self.copied = current
            # Sublime can keep an old compilation of a syntax whose base has changed, until that syntax is saved too.
            for syntax in self.package.rglob("*.sublime-syntax"):
                os.utime(syntax)
            return True

    def _stamps(self) -> dict[Path, tuple[int, int]]:
        stamps: dict[Path, tuple[int, int]] = {}
        for folder, folders, names in os.walk(self.original):
            folders[:] = [name for name in folders if not _NOT_COPIED.fullmatch(name)]
            for path in (Path(folder, name) for name in names if not _NOT_COPIED.fullmatch(name)):
                with suppress(FileNotFoundError):
                    if path.is_file():
                        status = path.stat()
                        stamps[path.relative_to(self.original)] = (status.st_ctime_ns, status.st_size)
        return stamps

    def _copy(self, file: Path) -> None:
        target = self.package / file
        target.parent.mkdir(parents=True, exist_ok=True)
        # Contents only: a copy of a read-only file could not be updated.
        shutil.copyfile(self.original / file, target)
        if target.suffix == ".sublime-syntax":
            for finding in preflight_wedge_check(target.read_text(encoding="utf-8", errors="replace")):
                log.warning(f"{target.name}:{finding['line']}: {finding['message']}")


# By the name of the package.
links: dict[str, Link] = {}


def update_links() -> None:
    """Returns once Sublime uses what the linked folders now hold, as it would with real links."""
    changed = [link.update() for link in list(links.values())]
    if any(changed):
        await_index()
