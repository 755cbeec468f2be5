"""Starting and stopping the server inside Sublime."""
