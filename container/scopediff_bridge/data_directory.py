"""Sublime's data directory: the packages that it starts with, and later changes to them."""

from __future__ import annotations

import json
import os
import shutil
import zipfile
from pathlib import Path
from typing import Iterable, Mapping

from Scopediff.protocol.errors import ToolError
from Scopediff.protocol.log import log

from . import layout

_PACKAGES = layout.DATA / "Packages"

# Never hidden, only added to: Sublime needs `Default` to run, and `User` holds the preferences below.
_ADDED_TO = ("Default", "User")

_PREFERENCES = {
    # A view that crashed Sublime would be restored, and crash it again.
    "hot_exit": False,
    "index_files": False,
    "close_windows_when_empty": False,
    "hardware_acceleration": "none",
    "detect_indentation": False,
    "translate_tabs_to_spaces": False,
    "update_check": False,
}


def create() -> None:
    """Copies the packages before Sublime starts: references between symlinked or later ones can become plain text."""
    shutil.rmtree(layout.HOME, ignore_errors=True)
    for folder in (_PACKAGES / "User", layout.DATA / "Installed Packages", layout.DATA / "Local", layout.EMPTY_FOLDER):
        folder.mkdir(parents=True, exist_ok=True)
    copied = sorted(path for path in layout.COPIED_PACKAGES.glob("*") if path.is_dir())
    for package in copied:
        if package.name != layout.PLUGIN.name:
            _copy_contents(package, _PACKAGES / package.name)
    _copy_contents(layout.PLUGIN, _PACKAGES / layout.PLUGIN.name)
    (_PACKAGES / "User" / "Preferences.sublime-settings").write_text(json.dumps(_PREFERENCES), encoding="ascii")
    hidden = _hide_shipped({package.name for package in copied})
    if layout.LICENSE.is_file():
        _install_license()
    log.info(f"Copied {len(copied)} packages, and hid {hidden} of those that Sublime ships")


def forget_session() -> None:
    for session in (layout.DATA / "Local").glob("*.sublime_session"):
        session.unlink()


def update(write: Mapping[str, str], delete: Iterable[str]) -> None:
    # Every path is checked before any file is touched.
    written = {_file_of(resource): text for resource, text in write.items()}
    deleted = [_file_of(resource) for resource in delete]
    try:
        for path in deleted:
            path.unlink(missing_ok=True)
        for path, text in written.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            # Moved into place, so that Sublime never compiles half of a file and opens a dialog about it.
            staged = layout.RUNTIME / "staged"
            staged.write_bytes(text.encode("utf-8", "replace"))
            staged.replace(path)
    except OSError as error:
        raise ToolError("invalid-argument", f"The resources could not be updated: {error}") from error


def _file_of(resource: str) -> Path:
    root, *parts = resource.split("/")
    if root != "Packages" or len(parts) < 2 or any(part in ("", ".", "..") or "\0" in part for part in parts):
        raise ToolError("invalid-argument", f'"{resource}" is not of the form Packages/<package>/<file>.')
    if parts[0] == layout.PLUGIN.name:
        raise ToolError("invalid-argument", f"{resource} would replace a part of the plugin. Rename the package.")
    return _PACKAGES.joinpath(*parts)


def _copy_contents(source: Path, target: Path) -> None:
    """Without modes, which `copytree` would keep: a read-only checkout must give a folder that can be updated."""
    for folder, _, files in os.walk(source):
        copy = target / Path(folder).relative_to(source)
        copy.mkdir(exist_ok=True)
        for name in files:
            if Path(folder, name).is_file():
                shutil.copyfile(Path(folder, name), copy / name)


def _hide_shipped(replaced: set[str]) -> int:
    """Loose files override an archive one by one, but an installed archive overrides a shipped one as a whole."""
    only_copied = os.environ.get("SCOPEDIFF_ONLY_COPIED_PACKAGES") == "1"
    hidden = [
        archive
        for archive in (layout.SUBLIME / "Packages").glob("*.sublime-package")
        if archive.stem not in _ADDED_TO
        and (archive.stem in replaced or (only_copied and archive.stem != "Text" and _has_syntaxes(archive)))
    ]
    for archive in hidden:
        with zipfile.ZipFile(layout.DATA / "Installed Packages" / archive.name, "w") as empty:
            empty.writestr(".replaced-by-scopediff", "")
    return len(hidden)


def _has_syntaxes(archive: Path) -> bool:
    with zipfile.ZipFile(archive) as package:
        return any(name.endswith((".sublime-syntax", "tmLanguage")) for name in package.namelist())


def _install_license() -> None:
    try:
        shutil.copyfile(layout.LICENSE, layout.DATA / "Local" / layout.LICENSE.name)
    except OSError as error:
        log.warning(f"The licence is mounted but cannot be read, so Sublime runs unregistered: {error}")
