"""The preloaded helpers that put files into Sublime's packages and wait for them."""

from __future__ import annotations

import os
import re
import shutil
from pathlib import Path
from typing import Iterable

import sublime

from ..editor.fallback import assign_syntax
from ..editor.syntaxes import find_syntax
from ..editor.temporary import INDEX_SECONDS, PREFIX, await_index, await_resource, new_name, packages_path
from ..editor.wedges import preflight_wedge_check
from ..protocol.call import wait_until
from ..protocol.log import log

# Copied plugins would run, and the rest is only bulk.
_NOT_COPIED = re.compile(r"\..*|node_modules|(?!syntax_test_).*\.pyc?")

# The folder behind each package that `temp_packages_link` made.
_originals: dict[str, Path] = {}


def wait_for_resource(pattern: str, timeout: float = 3.0) -> bool:
    if "/" in pattern:
        raise ValueError("Sublime matches the pattern against base names, so it can have no slash.")
    return wait_until(lambda: sublime.find_resources(pattern), timeout)


def wait_for_scope(scope: str | Iterable[str], timeout: float = 3.0) -> bool:
    scopes = [scope] if isinstance(scope, str) else list(scope)
    if not scopes:
        raise ValueError("wait_for_scope needs at least one scope.")
    return wait_until(lambda: all(sublime.find_syntax_by_scope(each) for each in scopes), timeout)


def reload_syntax(resource_path: str) -> None:
    """Also brings the copy that `temp_packages_link` made up to date with its folder."""
    syntax = find_syntax(resource_path)
    _, package, *parts = syntax.path.split("/")
    if package in _originals:
        _copy(_originals[package], package)
    loose = packages_path().joinpath(package, *parts)
    if loose.exists():
        os.utime(loose)
    await_index()
    for window in sublime.windows():
        for view in window.views():
            if view.syntax() == syntax:
                assign_syntax(view, syntax)


def temp_user_packages_dir(prefix: str = "probe") -> str:
    if not re.fullmatch(r"[A-Za-z0-9-]+", prefix):
        raise ValueError("The prefix can have only letters, digits and hyphens.")
    folder = packages_path() / "User" / new_name(f"{prefix}_")
    folder.mkdir(parents=True)
    return str(folder)


def release_user_packages_dir(path: str) -> None:
    _remove_own(Path(os.path.abspath(path)), packages_path() / "User")


def temp_packages_link(filesystem_path: str, wait_timeout: float = INDEX_SECONDS) -> str:
    """A copy, in spite of its name: references between linked syntaxes fall back to plain text."""
    given = Path(filesystem_path).resolve()
    if not given.exists():
        raise RuntimeError(f"{filesystem_path} does not exist.")
    name = new_name()
    _originals[name] = given if given.is_dir() else given.parent
    try:
        files = _copy(_originals[name], name)
        if not files:
            raise RuntimeError(f"{filesystem_path} has no files for Sublime to index.")
        await_resource(files[-1], wait_timeout)
        await_index()
    except BaseException:
        release_packages_link(name)
        raise
    return name


def release_packages_link(name: str) -> None:
    _remove_own(packages_path() / name, packages_path())
    _originals.pop(name, None)


def _copy(original: Path, name: str) -> list[Path]:
    package = packages_path() / name
    # Contents only: a copy of a read-only folder could not be removed again.
    for folder, folders, files in os.walk(original):
        folders[:] = [each for each in folders if not _NOT_COPIED.fullmatch(each)]
        target = package / Path(folder).relative_to(original)
        target.mkdir(parents=True, exist_ok=True)
        for file in files:
            if not _NOT_COPIED.fullmatch(file) and os.path.isfile(os.path.join(folder, file)):
                shutil.copyfile(os.path.join(folder, file), target / file)
    for syntax in package.rglob("*.sublime-syntax"):
        for finding in preflight_wedge_check(syntax.read_text(encoding="utf-8", errors="replace")):
            log.warning(f"{syntax.name}:{finding['line']}: {finding['message']}")
    return sorted(path for path in package.rglob("*") if path.is_file())


def _remove_own(folder: Path, parent: Path) -> None:
    if folder.parent != parent or not folder.name.startswith(PREFIX):
        raise ValueError(f"{folder} is not a temporary folder of ours.")
    shutil.rmtree(folder, ignore_errors=True)
