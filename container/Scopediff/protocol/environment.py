"""What the bridge process tells the plugin, through the environment that Sublime inherits."""

from __future__ import annotations

import os
import socket

from .json_values import JsonObject

LOG_PIPE = "SCOPEDIFF_LOG_PIPE"
LOG_LEVEL = "SUBLIME_MCP_LOG_LEVEL"


def log_pipe() -> str | None:
    """Set only behind the bridge process."""
    return os.environ.get(LOG_PIPE) or None


def container_identity() -> JsonObject:
    # Docker and Podman name the host after the container's short id.
    return {"container_id": socket.gethostname(), "workspace_path": os.environ.get("SCOPEDIFF_WORKSPACE") or "/work"}


def container_address() -> tuple[str, int]:
    return os.environ.get("SUBLIME_MCP_HOST") or "127.0.0.1", int(os.environ.get("SUBLIME_MCP_PORT") or 47823)
