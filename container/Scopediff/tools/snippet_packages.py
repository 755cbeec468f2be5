"""The preloaded helpers that put files into Sublime's packages and wait for them."""

from __future__ import annotations

import os
import re
import shutil
from pathlib import Path
from typing import Iterable

import sublime

from ..editor.fallback import assign_syntax
from ..editor.links import Link, links, update_links
from ..editor.syntaxes import find_syntax
from ..editor.temporary import INDEX_SECONDS, PREFIX, await_index, await_resource, new_name, packages_path
from ..protocol.call import wait_until


def find_resources(pattern: str) -> list[str]:
    update_links()
    return sublime.find_resources(pattern)


def wait_for_resource(pattern: str, timeout: float = 3.0) -> bool:
    if "/" in pattern:
        raise ValueError("Sublime matches the pattern against base names, so it can have no slash.")
    return wait_until(lambda: find_resources(pattern), timeout)


def wait_for_scope(scope: str | Iterable[str], timeout: float = 3.0) -> bool:
    scopes = [scope] if isinstance(scope, str) else list(scope)
    if not scopes:
        raise ValueError("wait_for_scope needs at least one scope.")

    def all_listed() -> bool:
        update_links()
        return all(sublime.find_syntax_by_scope(each) for each in scopes)

    return wait_until(all_listed, timeout)


def reload_syntax(resource_path: str) -> None:
    update_links()
    syntax = find_syntax(resource_path)
    loose = packages_path().joinpath(*syntax.path.split("/")[1:])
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
    given = Path(filesystem_path).resolve()
    if not given.exists():
        raise RuntimeError(f"{filesystem_path} does not exist.")
    name = new_name()
    link = Link(given if given.is_dir() else given.parent, name)
    try:
        if not link.update():
            raise RuntimeError(f"{filesystem_path} has no files for Sublime to index.")
        await_resource(link.package / max(link.copied), wait_timeout)
        await_index()
    except BaseException:
        release_packages_link(name)
        raise
    links[name] = link
    return name


def release_packages_link(name: str) -> None:
    links.pop(name, None)
    _remove_own(packages_path() / name, packages_path())


def _remove_own(folder: Path, parent: Path) -> None:
    if folder.parent != parent or not folder.name.startswith(PREFIX):
        raise ValueError(f"{folder} is not a temporary folder of ours.")
    shutil.rmtree(folder, ignore_errors=True)
