"""The process that runs plugins. Tests act as the user through its console, a socket that runs Python."""

import json
import os
import select
import socket
import sys
import threading
import traceback
from contextlib import suppress
from functools import partial
from pathlib import Path

import sublime
import sublime_plugin
from sublime_api import call

IO_EVENTS = ("open", "os.", "shutil.", "socket.bind", "socket.connect", "socket.get", "subprocess.", "time.sleep")

console_output = []
main_thread_io = []
namespace = {"sublime": sublime, "sublime_plugin": sublime_plugin, "call": call}
namespace.update(console_output=console_output, main_thread_io=main_thread_io)


def record_main_thread_io(event, arguments):
    if not event.startswith(IO_EVENTS) or threading.current_thread() is not threading.main_thread():
        return
    files = []
    frame = sys._getframe()
    while frame:
        files.append(frame.f_code.co_filename)
        frame = frame.f_back
    # Importing is how every plugin loads.
    if any(file.startswith(packages) for file in files) and not any("importlib" in file for file in files):
        main_thread_io.append(f"{event} {arguments!r}")


def run_in_console(connection, code):
    """Answers with the value of the last line."""
    with connection:
        try:
            *statements, last = code.strip().split("\n")
            exec("\n".join(statements), namespace)
            reply = {"value": eval(last, namespace)}
        except Exception:
            reply = {"error": traceback.format_exc()}
        connection.sendall(json.dumps(reply, default=repr).encode())


def serve_console(path):
    path.unlink(missing_ok=True)
    listener = socket.socket(socket.AF_UNIX)
    listener.bind(str(path))
    listener.listen()
    while True:
        connection = listener.accept()[0]
        sublime.set_timeout(partial(run_in_console, connection, connection.makefile(encoding="utf-8").read()))


def exit_with_editor():
    select.select([sys.stdin], [], [])
    os._exit(0)


with suppress(OSError):
    Path("/proc/self/comm").write_text("plugin_host-3.8")
packages = sublime.packages_path()
sys.path.append(packages)
sys.addaudithook(record_main_thread_io)
threading.Thread(target=exit_with_editor, daemon=True).start()
if "STAND_IN_CONSOLE" in os.environ:
    threading.Thread(target=serve_console, args=(Path(os.environ["STAND_IN_CONSOLE"]),), daemon=True).start()

for marker in sorted(Path(packages).glob("*/.python-version")):
    # Without that file a package would run on Python 3.3, which the stand-in lacks.
    for plugin in sorted(marker.parent.glob("*.py")) if marker.read_text().strip() == "3.8" else []:
        sublime.set_timeout(partial(sublime_plugin.reload_plugin, f"{marker.parent.name}.{plugin.stem}"))

while True:
    callback = sublime.main_thread_work.get()
    # Callbacks run only while the editor's own main thread turns.
    call("application", "packagesPath")
    try:
        callback()
    except Exception:
        console_output.append(traceback.format_exc())
