"""The process that runs Xvfb and Sublime in the container, and speaks MCP on standard input and output."""
