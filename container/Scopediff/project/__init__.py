"""The files, views and definitions of the project in the active window."""
