"""MCP as lines of JSON: on standard input and output, and on a socket for `attach`."""

from __future__ import annotations

import json
import os
import socket
import sys
import threading
from contextlib import suppress
from typing import BinaryIO

from Scopediff.protocol.errors import INVALID_REQUEST, ProtocolError
from Scopediff.protocol.json_values import JsonObject
from Scopediff.protocol.server import MAX_MESSAGE_BYTES, Server, error_response, parse_message

from . import layout

CHUNK_BYTES = 1 << 16


def serve_lines(server: Server, reader: BinaryIO, writer: BinaryIO) -> None:
    """Until the input ends. The reader is the session, and each request is answered on a thread of its own."""
    lock = threading.Lock()

    def send(message: JsonObject) -> None:
        line = json.dumps(message).encode() + b"\n"
        with lock, suppress(OSError, ValueError):
            writer.write(line)
            writer.flush()

    while line := reader.readline(MAX_MESSAGE_BYTES + 1):
        try:
            if len(line) > MAX_MESSAGE_BYTES:
                while line and not line.endswith(b"\n"):
                    line = reader.readline(CHUNK_BYTES)
                raise ProtocolError(INVALID_REQUEST, f"The message is over {MAX_MESSAGE_BYTES >> 20} MiB.")
            respond = server.accept(parse_message(line), reader) if line.strip() else None
        except ProtocolError as error:
            send(error_response(None, error))
            continue
        if respond is not None:
            threading.Thread(target=respond, args=(send,), daemon=True).start()


def accept_attachments(server: Server) -> None:
    layout.SOCKET.unlink(missing_ok=True)
    listener = socket.socket(socket.AF_UNIX)
    listener.bind(str(layout.SOCKET))
    listener.listen()

    def serve(connection: socket.socket) -> None:
        with suppress(OSError), connection, connection.makefile("rb") as reader, connection.makefile("wb") as writer:
            try:
                serve_lines(server, reader, writer)
            finally:
                server.end_session(reader)

    def accept() -> None:
        while True:
            threading.Thread(target=serve, args=(listener.accept()[0],), daemon=True).start()

    threading.Thread(target=accept, name="attachments", daemon=True).start()


def attach() -> None:
    """Joins standard input and output to the bridge that is already running."""
    connection = socket.socket(socket.AF_UNIX)
    try:
        connection.connect(str(layout.SOCKET))
    except OSError as error:
        sys.exit(f"No bridge is listening at {layout.SOCKET}: {error.strerror}.")

    def send_input() -> None:
        with suppress(OSError):
            while chunk := os.read(sys.stdin.fileno(), CHUNK_BYTES):
                connection.sendall(chunk)
            connection.shutdown(socket.SHUT_WR)

    threading.Thread(target=send_input, daemon=True).start()
    with suppress(OSError):
        while chunk := connection.recv(CHUNK_BYTES):
            sys.stdout.buffer.write(chunk)
            sys.stdout.buffer.flush()
