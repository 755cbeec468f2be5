"""MCP's Streamable HTTP transport, for one machine and one user."""

from __future__ import annotations

import errno
import hmac
import json
import selectors
import socket
import sys
import time
import uuid
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from typing import Iterable, cast

from .errors import INVALID_REQUEST, ProtocolError
from .json_values import JsonObject
from .log import log
from .server import MAX_MESSAGE_BYTES, PROTOCOL_VERSIONS, Respond, Server, error_response, parse_message, progress_token

PATH = "/mcp"
SESSION_HEADER = "Mcp-Session-Id"

# A client that stalls in the middle of a request would otherwise keep its thread for ever.
SOCKET_SECONDS = 30

# Closing a socket with unread input resets it, and the client may never see why it was refused.
DRAIN_SECONDS = 2


class Endpoint(ThreadingTCPServer):
    """Not an `HTTPServer`, which looks up the machine's name in DNS when it binds."""

    daemon_threads = True
    request_queue_size = 64
    # On Windows this option would let us bind a port that another program is using.
    allow_reuse_address = sys.platform != "win32"

    def __init__(self, host: str, port: int, token: str, mcp: Server) -> None:
        super().__init__((host, port), _Handler)
        self.token = token
        self.mcp = mcp
        self.port: int = self.socket.getsockname()[1]
        self.url = f"http://{host}:{self.port}{PATH}"
        self.own_hosts = {f"{name}:{self.port}" for name in (host, "127.0.0.1", "localhost")}

    def serve_until_readable(self, stop: socket.socket) -> None:
        """Unlike `serve_forever`, this does not wake an idle editor several times a second."""
        with selectors.DefaultSelector() as selector:
            selector.register(self.socket, selectors.EVENT_READ)
            selector.register(stop, selectors.EVENT_READ)
            self.timeout = 0
            while all(key.fileobj is not stop for key, _ in selector.select()):
                self.handle_request()

    def handle_error(self, request: object, client_address: object) -> None:
        log.debug(f"A connection ended with {sys.exc_info()[1]!r}")


def listen(host: str, ports: Iterable[int], token: str, mcp: Server) -> Endpoint | None:
    """On the first of the ports that is free."""
    for port in ports:
        try:
            return Endpoint(host, port, token, mcp)
        except OSError as error:
            # Windows reports a reserved or exclusively held port as a lack of permission.
            if error.errno not in (errno.EADDRINUSE, errno.EACCES):
                raise
            log.info(f"Port {port} is taken")
    return None


class _Handler(BaseHTTPRequestHandler):
    """One request for each connection, so that no idle connection outlives the plugin."""

    timeout = SOCKET_SECONDS
    disable_nagle_algorithm = True

    @property
    def endpoint(self) -> Endpoint:
        return cast(Endpoint, self.server)

    def do_POST(self) -> None:
        refusal = self._check_access() or self._check_body()
        if refusal:
            self._refuse(*refusal)
            return
        try:
            message = parse_message(self.rfile.read(int(self.headers["Content-Length"])))
        except ProtocolError as error:
            self._reply(HTTPStatus.BAD_REQUEST, error_response(None, error))
            return
        # A session only keeps the request ids of different clients apart, so none is ever unknown or expired.
        session = self.headers.get(SESSION_HEADER) or uuid.uuid4().hex
        respond = self.endpoint.mcp.accept(message, session)
        if respond is None:
            self._reply(HTTPStatus.ACCEPTED, None)
        elif progress_token(message) is not None and "text/event-stream" in self.headers.get("Accept", ""):
            self._stream(respond)
        else:
            responses: list[JsonObject] = []
            respond(responses.append)
            answer = next((response for response in responses if "id" in response), None)
            new_session = {SESSION_HEADER: session} if message["method"] == "initialize" else {}
            self._reply(HTTPStatus.OK if answer else HTTPStatus.ACCEPTED, answer, new_session)

    def do_GET(self) -> None:
        self._refuse(*(self._check_access() or (HTTPStatus.METHOD_NOT_ALLOWED, "Only POST is served.")))

    do_DELETE = do_OPTIONS = do_PUT = do_GET

    def log_message(self, format: str, *args: object) -> None:
        log.debug(format % args)

    def _check_access(self) -> tuple[HTTPStatus, str] | None:
        # A web page can reach this port, directly or by pointing its own name at it. It cannot forge these two.
        if self.headers.get("Host", "").lower() not in self.endpoint.own_hosts:
            return HTTPStatus.FORBIDDEN, "The Host header is not this server's address."
        origin = self.headers.get("Origin")
        if origin is not None and origin.lower() not in {f"http://{host}" for host in self.endpoint.own_hosts}:
            return HTTPStatus.FORBIDDEN, "Requests from other origins are refused."
        scheme, _, token = self.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer" or not hmac.compare_digest(token.encode(), self.endpoint.token.encode()):
            return HTTPStatus.UNAUTHORIZED, 'Send the token that "Scopediff: Show MCP Connection" shows in Sublime.'
        if self.path.partition("?")[0] != PATH:
            return HTTPStatus.NOT_FOUND, f"The endpoint is {PATH}."
        return None

    def _check_body(self) -> tuple[HTTPStatus, str] | None:
        length = self.headers.get("Content-Length", "")
        if not (length.isascii() and length.isdigit()):
            return HTTPStatus.LENGTH_REQUIRED, "Send a Content-Length."
        if int(length) > MAX_MESSAGE_BYTES:
            return HTTPStatus.REQUEST_ENTITY_TOO_LARGE, f"The body is over {MAX_MESSAGE_BYTES >> 20} MiB."
        if self.headers.get_content_type() != "application/json":
            return HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "Send application/json."
        if self.headers.get("MCP-Protocol-Version", PROTOCOL_VERSIONS[0]) not in PROTOCOL_VERSIONS:
            return HTTPStatus.BAD_REQUEST, f"The protocol versions are {', '.join(PROTOCOL_VERSIONS)}."
        return None

    def _refuse(self, status: HTTPStatus, reason: str) -> None:
        # Every client tries GET once, to see whether there is a stream of notifications.
        expected = status == HTTPStatus.METHOD_NOT_ALLOWED
        (log.debug if expected else log.warning)(f"Refused a request with {status.value}: {reason}")
        headers = {"WWW-Authenticate": "Bearer"} if status == HTTPStatus.UNAUTHORIZED else {"Allow": "POST"}
        self._reply(status, error_response(None, ProtocolError(INVALID_REQUEST, reason)), headers)
        deadline = time.monotonic() + DRAIN_SECONDS
        with suppress(OSError):
            self.connection.shutdown(socket.SHUT_WR)
            self.connection.settimeout(DRAIN_SECONDS)
            while time.monotonic() < deadline and self.connection.recv(1 << 16):
                pass

    def _reply(self, status: HTTPStatus, message: JsonObject | None, headers: dict[str, str] | None = None) -> None:
        body = b"" if message is None else json.dumps(message).encode()
        self._start(status, {"Content-Type": "application/json", "Content-Length": str(len(body)), **(headers or {})})
        self.wfile.write(body)

    def _stream(self, respond: Respond) -> None:
        self._start(HTTPStatus.OK, {"Content-Type": "text/event-stream"})

        def send(message: JsonObject) -> None:
            # The protocol says that a dropped connection does not cancel the request.
            with suppress(OSError):
                self.wfile.write(f"event: message\ndata: {json.dumps(message)}\n\n".encode())

        respond(send)

    def _start(self, status: HTTPStatus, headers: dict[str, str]) -> None:
        self.send_response(status)
        for name, value in {"Connection": "close", "Cache-Control": "no-store", **headers}.items():
            self.send_header(name, value)
        self.end_headers()
