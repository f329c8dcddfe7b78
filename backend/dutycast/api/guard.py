"""Refusing requests that another site's page sends through the analyst's browser, and oversized ones."""

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dutycast.api.problems import problem

LOOPBACK_HOST = re.compile(r"(localhost|127\.0\.0\.1|\[::1\])(:[0-9]{1,5})?")
LARGEST_FILE = 50 * 2**20
LARGEST_BODY = LARGEST_FILE + 2**16
TOO_LARGE = f"The upload is larger than {LARGEST_FILE // 2**20} MB."
SAFETY_HEADERS = {"X-Content-Type-Options": "nosniff", "X-Frame-Options": "DENY"}


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        received = 0

        async def receive_bounded() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > LARGEST_BODY:
                raise HTTPException(413, TOO_LARGE)
            return message

        async def send_marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(SAFETY_HEADERS)
            await send(message)

        return await (_refusal(Headers(scope=scope)) or self._app)(scope, receive_bounded, send_marked)


def _refusal(headers: Headers) -> Response | None:
    host = headers.get("host", "").lower()
    if not LOOPBACK_HOST.fullmatch(host):
        remedy = "Use the address that it printed at start."
        return problem(403, "foreign_host", "dutycast answers only to localhost and 127.0.0.1.", remedy)
    if headers.get("origin", f"http://{host}").lower() != f"http://{host}":
        remedy = "Use dutycast's own dashboard, or a script."
        return problem(403, "foreign_origin", "The request came from another site's page.", remedy)
    length = headers.get("content-length", "")
    if length.isdecimal() and int(length) > LARGEST_BODY:
        return problem(413, "too_large", TOO_LARGE, "Keep only the series that you need.")
    return None
