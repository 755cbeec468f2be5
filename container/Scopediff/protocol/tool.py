"""Describing a tool, and checking arguments against the description."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Callable, Mapping, Sequence

from .errors import INVALID_PARAMS, ProtocolError
from .json_values import JsonObject, as_list, as_object

TIMEOUT_ARGUMENT = "timeout_seconds"
MIN_TIMEOUT_SECONDS = 0.1


def _no_answer(seconds: float, _requested: bool) -> str:
    return f"Sublime did not answer within {seconds:g} s. Call health_check to see whether it is stuck or only slow."


def _no_parameters() -> dict[str, JsonObject]:
    return {}


@dataclass(frozen=True)
class Timeout:
    default: float = 60
    maximum: float = 3_600
    message: Callable[[float, bool], str] = field(default=_no_answer)

    def seconds(self, requested: float | None) -> float:
        return float(self.default if requested is None else min(max(requested, MIN_TIMEOUT_SECONDS), self.maximum))


@dataclass(frozen=True)
class Tool:
    name: str
    description: str
    run: Callable[..., JsonObject]
    """Gets the checked arguments as keywords, on a thread of its own."""
    parameters: Mapping[str, JsonObject] = field(default_factory=_no_parameters)
    required: Sequence[str] = ()
    timeout: Timeout | None = Timeout()
    """None for a tool that bounds its own time."""
    read_only: bool = True
    quiet: bool = False
    """Polled, or logged by another process: its outcome is logged only at the debug level."""

    def describe(self) -> JsonObject:
        schema = {"type": "object", "properties": self._properties(), "required": list(self.required)}
        return {
            "name": self.name,
            "description": self.description,
            "inputSchema": schema,
            "annotations": {"readOnlyHint": self.read_only},
        }

    def check(self, arguments: JsonObject) -> JsonObject:
        """The arguments without nulls, which many clients send for what they leave out."""
        given = {name: value for name, value in arguments.items() if value is not None}
        properties = self._properties()
        for name in self.required:
            if name not in given:
                raise ProtocolError(INVALID_PARAMS, f"{self.name} needs the argument {name}.")
        for name, value in given.items():
            if name not in properties:
                known = ", ".join(properties) or "none"
                raise ProtocolError(INVALID_PARAMS, f"{self.name} has no argument {name}. It has: {known}.")
            if not _fits(value, properties[name]):
                rules = {key: rule for key, rule in properties[name].items() if key != "description"}
                raise ProtocolError(INVALID_PARAMS, f"The argument {name} of {self.name} must fit {rules}.")
        return given

    def _properties(self) -> dict[str, JsonObject]:
        if self.timeout is None:
            return dict(self.parameters)
        description = f"Seconds to wait, up to {self.timeout.maximum:g}."
        limit = {"type": "number", "default": self.timeout.default, "description": description}
        return {**self.parameters, TIMEOUT_ARGUMENT: limit}


def string(description: str) -> JsonObject:
    return {"type": "string", "description": description}


def boolean(description: str) -> JsonObject:
    return {"type": "boolean", "description": description}


def integer(description: str, minimum: int) -> JsonObject:
    return {"type": "integer", "minimum": minimum, "description": description}


def _fits(value: object, schema: JsonObject) -> bool:
    """The part of JSON Schema that our own descriptions use."""
    kind = schema.get("type")
    if kind == "string":
        return isinstance(value, str) and value in schema.get("enum", [value])
    if kind == "boolean":
        return isinstance(value, bool)
    if kind in ("integer", "number"):
        if isinstance(value, bool) or not isinstance(value, int if kind == "integer" else (int, float)):
            return False
        return value >= schema.get("minimum", -math.inf)
    if kind == "array":
        items = as_list(value)
        return items is not None and all(_fits(item, schema["items"]) for item in items)
    if kind == "object":
        members = as_object(value)
        member_schema = schema.get("additionalProperties", {})
        return members is not None and all(_fits(member, member_schema) for member in members.values())
    return True
