"""Where things are. The defaults are the image's."""

from __future__ import annotations

import os
from pathlib import Path

_INSTALLED = Path(__file__).resolve().parent.parent


def _folder(variable: str, default: Path) -> Path:
    return Path(os.path.abspath(os.environ.get(variable) or default))


PLUGIN = _INSTALLED / "Scopediff"
LICENSE = _INSTALLED / "License.sublime_license"
COPIED_PACKAGES = _folder("SCOPEDIFF_PACKAGES", _INSTALLED / "packages")
SUBLIME = _folder("SCOPEDIFF_SUBLIME_DIR", Path("/opt/sublime_text"))

# Everything that the bridge and Sublime write is below this, so the container can run as any user.
RUNTIME = _folder("SCOPEDIFF_RUNTIME_DIR", Path("/tmp/scopediff"))
SOCKET = RUNTIME / "bridge.sock"
LOG_PIPE = RUNTIME / "plugin.log"
HOME = RUNTIME / "home"
EMPTY_FOLDER = RUNTIME / "empty"
DATA = HOME / ".config" / "sublime-text"
