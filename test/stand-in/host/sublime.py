"""The stand-in's `sublime` module: the calls that the plugin and its tests make, with their documented signatures."""

import queue
import threading
from collections import namedtuple
from functools import partial

import sublime_plugin
from sublime_api import call

SYMBOL_SOURCE_ANY, SYMBOL_SOURCE_INDEX, SYMBOL_SOURCE_OPEN_FILES = 0, 1, 2
SYMBOL_TYPE_ANY, SYMBOL_TYPE_DEFINITION, SYMBOL_TYPE_REFERENCE = 0, 1, 2

ContextStackFrame = namedtuple("ContextStackFrame", "context_name source_file source_location")
SymbolRegion = namedtuple("SymbolRegion", "name region type kind")
SymbolLocation = namedtuple("SymbolLocation", "path display_name row col kind")

main_thread_work = queue.SimpleQueue()
_application = partial(call, "application")
_window = partial(call, "window")


def _on_main_thread():
    return threading.current_thread() is threading.main_thread()


def version():
    return "4200"


def channel():
    return "stable"


def packages_path():
    return _application("packagesPath")


def status_message(msg):
    _application("showStatus", msg)


def set_timeout(callback, delay=0):
    if delay:
        threading.Timer(delay / 1000, main_thread_work.put, [callback]).start()
    else:
        main_thread_work.put(callback)


def windows():
    return [Window()] if _window("isOpen") else []


def active_window():
    return Window()


def load_settings(base_name):
    return Settings(partial(_application, "setting", base_name), partial(_application, "setSetting", base_name))


def load_resource(name):
    text = _application("loadResource", name)
    if text is None:
        raise FileNotFoundError(f'resource "{name}" not found')
    return text


def find_resources(pattern):
    return _application("findResources", pattern)


def list_syntaxes():
    return [Syntax(**fields) for fields in _application("listSyntaxes")]


def syntax_from_path(path):
    return next((syntax for syntax in list_syntaxes() if syntax.path == path), None)


def find_syntax_by_scope(scope):
    return [syntax for syntax in list_syntaxes() if syntax.scope == scope]


def find_syntax_for_file(path, first_line=""):
    return syntax_from_path(_application("syntaxForFile", path, first_line))


class Syntax:
    def __init__(self, path, name, hidden, scope):
        self.path, self.name, self.hidden, self.scope = path, name, hidden, scope

    def __eq__(self, other):
        return isinstance(other, Syntax) and self.path == other.path


class Region:
    def __init__(self, a, b=None):
        self.a, self.b = a, a if b is None else b

    def begin(self):
        return min(self.a, self.b)

    def end(self):
        return max(self.a, self.b)

    def intersects(self, region):
        return self.begin() < region.end() and region.begin() < self.end()


class Settings:
    def __init__(self, read, write):
        self._read, self.set = read, write

    def get(self, key, default=None):
        value = self._read(key)
        return default if value is None else value


class Edit:
    valid = True


class Window:
    def views(self, *, include_transient=False):
        return [View(view_id) for view_id in _window("viewIds")]

    def active_view(self):
        view_id = _window("activeViewId")
        return view_id and View(view_id)

    def focus_view(self, view):
        _window("focus", view.id())

    def new_file(self):
        return View(_window("newFile"))

    def open_file(self, fname):
        return View(_window("openFile", fname))

    def create_output_panel(self, name, unlisted=False):
        return View(_window("createPanel", name))

    def find_output_panel(self, name):
        view_id = _window("findPanel", name)
        return view_id and View(view_id)

    def destroy_output_panel(self, name):
        _window("destroyPanel", name)

    def active_panel(self):
        return _window("activePanel")

    def run_command(self, cmd, args=None):
        command = sublime_plugin.find_command(cmd, sublime_plugin.WindowCommand)
        if not _on_main_thread():
            return
        if command:
            command(self).run(**(args or {}))
        elif not _window("runCommand", cmd, args or {}) and self.active_view():
            self.active_view().run_command(cmd, args)

    def folders(self):
        return _window("folders")

    def project_file_name(self):
        return _window("projectFile")

    def project_data(self):
        return _window("projectData")

    def symbol_locations(self, sym, source=SYMBOL_SOURCE_ANY, type=SYMBOL_TYPE_ANY):
        return [SymbolLocation(*fields) for fields in _window("symbolLocations", sym, source, type)]


def _forwarded(method):
    return lambda view, *arguments: call(view.id(), method, *arguments)


class View:
    def __init__(self, view_id):
        self._id = view_id

    def id(self):
        return self._id

    buffer_id = id
    file_name = _forwarded("fileName")
    is_loading = _forwarded("isLoading")
    is_dirty = _forwarded("isDirty")
    is_read_only = _forwarded("isReadOnly")
    set_read_only = _forwarded("setReadOnly")
    set_scratch = _forwarded("setScratch")
    change_count = _forwarded("changeCount")
    size = _forwarded("size")
    text_point = _forwarded("textPoint")
    assign_syntax = _forwarded("assignSyntax")
    scope_name = _forwarded("scopeName")

    def window(self):
        return Window()

    def close(self):
        return _window("close", self._id)

    def settings(self):
        return Settings(partial(call, self._id, "setting"), partial(call, self._id, "setSetting"))

    def substr(self, x):
        return call(self._id, "substr", x.begin(), x.end())

    def sel(self):
        return [Region(*ends) for ends in call(self._id, "selection")]

    def rowcol(self, tp):
        return tuple(call(self._id, "rowCol", tp))

    def replace(self, edit, region, text):
        if not edit.valid:
            raise ValueError("An Edit is of no use once its command has returned.")
        call(self._id, "replace", region.begin(), region.end(), text)

    def run_command(self, cmd, args=None):
        if not _on_main_thread():
            return
        command = sublime_plugin.find_command(cmd, sublime_plugin.TextCommand)
        if command is None:
            call(self._id, "runCommand", cmd, args or {})
            return
        edit = Edit()
        call(self._id, "startUndoStep")
        try:
            command(self).run(edit, **(args or {}))
        finally:
            edit.valid = False

    def syntax(self):
        return syntax_from_path(call(self._id, "syntaxPath"))

    def extract_tokens_with_scopes(self, region):
        return [(Region(a, b), scope) for a, b, scope in call(self._id, "tokens", region.begin(), region.end())]

    def context_backtrace(self, pt):
        return [ContextStackFrame(name, file, tuple(at)) for name, file, at in call(self._id, "backtrace", pt)]

    def symbol_regions(self):
        return self._symbols(False, SYMBOL_TYPE_DEFINITION)

    def indexed_symbol_regions(self, type=SYMBOL_TYPE_ANY):
        return self._symbols(True, type)

    def _symbols(self, indexed, wanted):
        return [
            SymbolRegion(symbol["name"], Region(symbol["start"], symbol["end"]), symbol["type"], tuple(symbol["kind"]))
            for symbol in call(self._id, "symbols", indexed)
            if wanted in (SYMBOL_TYPE_ANY, symbol["type"])
        ]
