"""Narrowing parsed JSON."""

from __future__ import annotations

from typing import Any, Dict, List, cast

JsonObject = Dict[str, Any]


def as_object(value: object) -> JsonObject | None:
    return cast(JsonObject, value) if isinstance(value, dict) else None


def as_list(value: object) -> list[object] | None:
    return cast(List[object], value) if isinstance(value, list) else None


def strings_in(value: object) -> list[str]:
    """The strings of a list that a user wrote, which may hold anything or be no list at all."""
    return [item for item in as_list(value) or [] if isinstance(item, str)]
