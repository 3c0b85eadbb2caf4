"""Refuses requests from other web sites, and uploads that are too large."""

from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

MOST_BYTES = 25_000_000
TOO_LARGE = f"The app takes files up to {MOST_BYTES // 10**6} MB. Use the command line for more."


def _refusal(scope: Scope) -> PlainTextResponse | None:
    headers = Headers(scope=scope)
    host = headers.get("host", "")
    # Any page that the user visits can send requests to loopback, under its own name or origin.
    own = host.partition(":")[0] in ("127.0.0.1", "localhost")
    if not own or urlsplit(headers.get("origin", f"//{host}")).netloc != host:
        return PlainTextResponse("The explorer serves only its own page.", 403)
    length = headers.get("content-length", "")
    if scope.get("method") == "POST" and not (length.isdecimal() and int(length) <= MOST_BYTES):
        return PlainTextResponse(TOO_LARGE, 413)
    return None


def guarded(inner: ASGIApp) -> ASGIApp:
    async def application(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or (refusal := _refusal(scope)) is None:
            await inner(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await refusal(scope, receive, send)

    return application
