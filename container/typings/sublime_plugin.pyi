import sublime

class WindowCommand:
    window: sublime.Window

class TextCommand:
    view: sublime.View
