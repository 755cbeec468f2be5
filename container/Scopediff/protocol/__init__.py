"""MCP, the log and the port file. Shared with the bridge process, so nothing here imports `sublime`."""
