"""The tools that the plugin offers."""
