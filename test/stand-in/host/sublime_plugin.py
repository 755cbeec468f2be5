"""The stand-in's `sublime_plugin` module: command classes, and loading plugins."""

import importlib
import re
import sys

_loaded = {}


class WindowCommand:
    def __init__(self, window):
        self.window = window


class TextCommand:
    def __init__(self, view):
        self.view = view


def find_command(name, base):
    """Only classes that a top-level plugin module holds are commands."""
    for module in _loaded.values():
        for value in vars(module).values():
            if isinstance(value, type) and issubclass(value, base):
                words = re.findall(r"[A-Z][a-z0-9]*", re.sub("Command$", "", value.__name__))
                if "_".join(words).lower() == name:
                    return value
    return None


def reload_plugin(name):
    unload_plugin(name)
    module = importlib.reload(sys.modules[name]) if name in sys.modules else importlib.import_module(name)
    _loaded[name] = module
    getattr(module, "plugin_loaded", lambda: None)()


def unload_plugin(name):
    getattr(_loaded.pop(name, None), "plugin_unloaded", lambda: None)()
