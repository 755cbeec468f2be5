"""Files that Sublime must see as resources for a moment: inline syntaxes and tests."""

from __future__ import annotations

import os
import shutil
import time
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Generator, Mapping

import sublime

from ..protocol.call import wait_until
from ..protocol.errors import ToolError

PREFIX = "__scopediff_"

# Sublime usually notices a new file within 3 s, and has been seen to take 15.
INDEX_SECONDS = 20

# How long Sublime may take to list a syntax once it lists the file.
SYNTAX_SECONDS = 3


def packages_path() -> Path:
    return Path(sublime.packages_path())


def new_name(label: str = "") -> str:
    return f"{PREFIX}{label}{uuid.uuid4().hex[:12]}__"


def resource_of(path: Path) -> str:
    return f"Packages/{path.relative_to(packages_path()).as_posix()}"


@contextmanager
def temporary_folder() -> Generator[Path, None, None]:
    """Under `User`, which is where Sublime has been seen to resolve references from new syntaxes."""
    folder = packages_path() / "User" / new_name()
    folder.mkdir(parents=True)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def temporary_resource(file_name: str, text: str) -> Generator[str, None, None]:
    with temporary_folder() as folder:
        write_resources({folder / file_name: text})
        yield resource_of(folder / file_name)


def write_resources(texts: Mapping[Path, str]) -> None:
    """Returns once Sublime has noticed them all."""
    for path, text in texts.items():
        path.write_bytes(text.encode("utf-8"))
    for path in texts:
        await_resource(path)


def await_listed(resource: str) -> sublime.Syntax:
    wait_until(lambda: sublime.syntax_from_path(resource), SYNTAX_SECONDS)
    syntax = sublime.syntax_from_path(resource)
    if syntax is None:
        raise ToolError("plain-text-fallback", "Sublime could not load the syntax. `scopediff lint` may say why.")
    return syntax


def await_resource(path: Path, seconds: float = INDEX_SECONDS) -> None:
    resource = resource_of(path)
    # The name is used as a glob, in which a bracket is not itself.
    pattern = path.name.replace("[", "?").replace("]", "?")
    deadline = time.monotonic() + seconds
    while not wait_until(lambda: resource in sublime.find_resources(pattern), min(1, seconds)):
        if time.monotonic() >= deadline:
            raise ToolError("not-indexed", f"Sublime did not notice {resource} within {seconds:g} s. Try again.")
        # A file written just after its folder was made can slip past a file watcher. Touching it sends a new event.
        os.utime(path)


def await_index() -> None:
    """Sublime does not say when it has taken in changed files. It has, once it lists a syntax written after them."""
    source = f"%YAML 1.2\n---\nscope: text.{new_name()}\nhidden: true\ncontexts:\n  main: []\n"
    with temporary_resource(f"{new_name()}.sublime-syntax", source) as resource:
        await_listed(resource)


def remove_leftovers() -> None:
    """When the plugin stops, and when it starts in case Sublime crashed."""
    for parent in (packages_path(), packages_path() / "User"):
        with suppress(OSError):
            for folder in parent.glob(f"{PREFIX}*__"):
                shutil.rmtree(folder, ignore_errors=True)
