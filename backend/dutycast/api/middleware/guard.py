"""Refusing requests that another site's page sends through the analyst's browser, and oversized ones."""

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dutycast.api.headers import security_headers
from dutycast.api.problems import problem
from dutycast.settings import Settings

LOOPBACK_NAMES = ("localhost", "127.0.0.1", "[::1]")
LARGEST_FILE = 50 * 2**20
LARGEST_BODY = LARGEST_FILE + 2**16
TOO_LARGE = f"The upload is larger than {LARGEST_FILE // 2**20} MB."


class Guard:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._headers = security_headers()
        names = [*LOOPBACK_NAMES, *settings.server_names]
        if not settings.host.is_unspecified:
            names.append(str(settings.host) if settings.host.version == 4 else f"[{settings.host}]")
        self._hosts = re.compile(f"({'|'.join(map(re.escape, names))})(:[0-9]{{1,5}})?")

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
                headers = MutableHeaders(scope=message)
                headers.update(self._headers)
                headers.setdefault("Cache-Control", "no-store")
            await send(message)

        refusal = _refusal(Headers(scope=scope), self._hosts)
        return await (refusal or self._app)(scope, receive_bounded, send_marked)


def _refusal(headers: Headers, hosts: re.Pattern[str]) -> Response | None:
    host = headers.get("host", "").lower()
    if not hosts.fullmatch(host):
        remedy = "Use the address that it printed at start, or add this name to DUTYCAST_SERVER_NAMES."
        return problem(403, "foreign_host", "dutycast does not answer to this host name.", remedy)
    if headers.get("origin", f"http://{host}").lower() not in (f"http://{host}", f"https://{host}"):
        remedy = "Use dutycast's own dashboard, or a script."
        return problem(403, "foreign_origin", "The request came from another site's page.", remedy)
    length = headers.get("content-length", "")
    if length.isdecimal() and int(length) > LARGEST_BODY:
        return problem(413, "too_large", TOO_LARGE, "Keep only the series that you need.")
    return None
