"""Which files belong to the project, and the guard that keeps the tools inside it."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Iterator

import sublime

from ..editor.main_thread import active_window
from ..protocol.call import current_call
from ..protocol.errors import ToolError
from ..protocol.json_values import JsonObject, as_list, as_object, strings_in
from .patterns import FilePatterns


class Folder:
    def __init__(self, root: Path, entry: JsonObject, preferences: sublime.Settings) -> None:
        def patterns(key: str) -> FilePatterns:
            return FilePatterns(strings_in(entry.get(key)) + strings_in(preferences.get(key)), root)

        self.root = root
        self.binary = patterns("binary_file_patterns")
        self._follows_links = entry.get("follow_symlinks") is True
        self._files = patterns("file_include_patterns"), patterns("file_exclude_patterns")
        self._folders = patterns("folder_include_patterns"), patterns("folder_exclude_patterns")

    def holds(self, path: Path) -> bool:
        """A link leads out of the project, unless the project asks for links to be followed."""
        if self._follows_links and self.root in path.parents:
            return True
        return real_path(self.root) in real_path(path).parents

    def files(self) -> Iterator[Path]:
        visited: set[Path] = set()
        for parent, folders, files in os.walk(self.root, followlinks=self._follows_links):
            current_call.get().check()
            here = Path(parent)
            if real_path(here) in visited:
                folders.clear()
                continue
            visited.add(real_path(here))
            folders[:] = sorted(name for name in folders if _shown(here / name, *self._folders))
            for path in (here / name for name in sorted(files)):
                if _shown(path, *self._files) and (not path.is_symlink() or self.holds(path)):
                    yield path


def project_folders() -> list[Folder]:
    window = active_window()
    base = os.path.dirname(window.project_file_name() or "")
    entries: dict[Path, JsonObject] = {}
    for item in as_list((as_object(window.project_data()) or {}).get("folders")) or []:
        entry = as_object(item) or {}
        entries[real_path(Path(base, os.path.expanduser(str(entry.get("path")))))] = entry
    preferences = sublime.load_settings("Preferences.sublime-settings")
    return [Folder(Path(root), entries.get(real_path(Path(root)), {}), preferences) for root in window.folders()]


def project_path(name: str) -> Path:
    """A file that is in a project folder or open in the window. A relative name is tried in each folder."""
    if "\0" in name:
        raise ToolError("invalid-argument", "A path cannot hold a null character.")
    folders = project_folders()
    bases = [Path()] if os.path.isabs(name) else [folder.root for folder in folders]
    open_files = {real_path(Path(file)) for file in (view.file_name() for view in active_window().views()) if file}
    candidates = dict.fromkeys(Path(os.path.abspath(base / name)) for base in bases)
    # Checked before the disk is, so that an answer says nothing about files outside.
    allowed = [path for path in candidates if real_path(path) in open_files or any(f.holds(path) for f in folders)]
    if not allowed:
        raise ToolError("outside-project", f"{name} is neither in the project's folders nor open in Sublime.")
    found = [path for path in allowed if path.is_file() or real_path(path) in open_files]
    if not found:
        raise ToolError("not-found", f"There is no file {name} in the project. Try find_files_in_project.")
    if len(found) > 1:
        raise ToolError("ambiguous", f"{name} could be {' or '.join(map(str, found))}. Give the whole path.")
    return found[0]


def real_path(path: Path) -> Path:
    """`Path.resolve` raises on a loop of links in some Python versions."""
    return Path(os.path.realpath(path))


def _shown(path: Path, include: FilePatterns, exclude: FilePatterns) -> bool:
    return (not include or include.match(path)) and not exclude.match(path)
