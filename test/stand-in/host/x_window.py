"""x_window.py TITLE KEY...: a real X window. It ends on one of the keys, with its display, or with its input."""

import ctypes
import select
import sys
from ctypes import c_char_p, c_int, c_long, c_ulong, c_void_p

KEY_PRESS, KEY_PRESS_MASK = 2, 1

x = ctypes.CDLL("libX11.so.6")
x.XOpenDisplay.restype = c_void_p
x.XKeysymToString.restype = c_char_p
x.XDefaultRootWindow.restype = x.XCreateSimpleWindow.restype = x.XLookupKeysym.restype = c_ulong

title, *keys = sys.argv[1:]
display = c_void_p(x.XOpenDisplay(None))
if not display:
    sys.exit(1)
root = c_ulong(x.XDefaultRootWindow(display))
window = c_ulong(x.XCreateSimpleWindow(display, root, 20, 20, 300, 120, 0, c_ulong(0), c_ulong(0xFFFFFF)))
x.XStoreName(display, window, title.encode())
x.XSelectInput(display, window, c_long(KEY_PRESS_MASK))
x.XMapRaised(display, window)

event = (c_long * 24)()
while True:
    while x.XPending(display):
        x.XNextEvent(display, event)
        is_key = ctypes.cast(event, ctypes.POINTER(c_int))[0] == KEY_PRESS
        if is_key and (x.XKeysymToString(c_ulong(x.XLookupKeysym(event, 0))) or b"").decode() in keys:
            sys.exit(0)
    watched = [x.XConnectionNumber(display)] + ([] if keys else [0])
    if 0 in select.select(watched, [], [])[0]:
        sys.exit(0)
