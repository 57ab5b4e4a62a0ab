"""The HTTP side: who may ask, and the page, its files and its tasks. It holds no scenario."""

import json
import secrets
import socket
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from pathlib import Path

import jinja2
import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response, StreamingResponse
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from cyclesim.errors import InputError
from cyclesim.workbench import limits
from cyclesim.workbench.workers import Workers

HOST = "127.0.0.1"
USUAL_PORT = 8410

_STATIC = Path(__file__).with_name("static")
# By hand, since Windows may have told Python that a script is plain text.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}
_POLICY = (
    "default-src 'none'; script-src 'self' 'nonce-{nonce}'; style-src 'self'; img-src data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def serve(
    folder: Path, start: dict[str, str], port: int | None, on_ready: Callable[[str], None]
) -> None:
    """Until interrupted. `start` has the page's first `source` and `units`; `on_ready` its URL."""
    token, workers = secrets.token_urlsafe(24), Workers(folder)
    with _listening(port) as listener:
        port = listener.getsockname()[1]

        @asynccontextmanager
        async def lifespan(_: Starlette) -> AsyncIterator[None]:
            with workers:
                on_ready(f"http://{HOST}:{port}/?token={token}")
                yield

        app = Starlette(
            routes=_routes(workers, start, token),
            middleware=[Middleware(_Guard, port=port, token=token)],
            lifespan=lifespan,
        )
        config = uvicorn.Config(
            app, log_level="error", ws="none", proxy_headers=False, timeout_graceful_shutdown=2
        )
        workers.is_closing = lambda: server.should_exit
        server = uvicorn.Server(config)
        server.run([listener])


def _listening(port: int | None) -> socket.socket:
    """With no port, on the usual one or else on any that is free."""
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError:
        if port is None:
            return socket.create_server((HOST, 0))
        raise InputError(f"port {port} is in use or not allowed. Choose another.") from None


class _Guard:
    """Loopback is not enough: any site that is open in the browser can send requests there."""

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._token = app, token.encode()
        self._hosts = {f"{HOST}:{port}", f"localhost:{port}"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
        elif refusal := self._refusal(Request(scope)):
            await PlainTextResponse(refusal, 403)(scope, receive, send_with_headers)
        else:
            await self._app(scope, receive, send_with_headers)

    def _refusal(self, request: Request) -> str:
        if (host := request.headers.get("host")) not in self._hosts:
            return "The workbench answers only at the address that it printed."
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return "The workbench answers only its own page."
        if not secrets.compare_digest(request.query_params.get("token", "").encode(), self._token):
            return "The token is missing or wrong. Open the address that `cyclesim serve` printed."
        return ""


def _routes(workers: Workers, start: dict[str, str], token: str) -> list[Route]:
    files = {file.name: file for file in _STATIC.iterdir() if file.suffix in _MEDIA_TYPES}
    template = jinja2.Template((_STATIC / "index.html").read_text("utf-8"), autoescape=True)
    # Scripts import each other by their plain names, and this map adds the token.
    imports = {f"/static/{name}": f"/static/{name}?token={token}" for name in files}
    settings = start | {"most_bytes": limits.MAX_UPLOAD_BYTES, "most_files": limits.MAX_UPLOADS}

    async def page(_: Request) -> Response:
        nonce = secrets.token_urlsafe()
        html = template.render(imports=imports, nonce=nonce, settings=json.dumps(settings))
        return HTMLResponse(html, headers={"Content-Security-Policy": _POLICY.format(nonce=nonce)})

    async def static(request: Request) -> Response:
        if file := files.get(request.path_params["name"]):
            return Response(file.read_bytes(), media_type=_MEDIA_TYPES[file.suffix])
        return PlainTextResponse("Not Found", 404)

    async def task(request: Request) -> Response:
        body = bytearray()
        async for chunk in request.stream():
            body += chunk
            if len(body) > limits.MAX_REQUEST_BYTES:
                most = limits.MAX_REQUEST_BYTES / 1e6
                return PlainTextResponse(f"The request is over the limit of {most:g} MB.", 413)
        lines = workers.lines(request.path_params["name"], bytes(body), request.is_disconnected)
        return StreamingResponse(lines, media_type="application/x-ndjson")

    return [
        Route("/", page),
        Route("/static/{name}", static),
        Route("/api/{name}", task, methods=["POST"]),
    ]
