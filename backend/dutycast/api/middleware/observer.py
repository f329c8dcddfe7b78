"""Giving each request an id, a line in the log and a place in the metrics."""

import logging
import re
import secrets
import time
from http import HTTPMethod

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dutycast import logs
from dutycast.api.metrics import Metrics

ROOT = "/api/v1"
_PROXYS_ID = re.compile(r"[A-Za-z0-9_-]{8,64}")
_RUN_PATH = re.compile(rf"{ROOT}/runs/([0-9]{{1,16}})(/|$)")

log = logging.getLogger(__name__)


class Observer:
    """It records the route's template, so no query string or other text of the caller's is kept."""

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app = app
        self._metrics = metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            logs.adopt_logger("uvicorn")
            return await self._app(scope, receive, send)
        given = Headers(scope=scope).get("x-request-id", "")
        request_id = given if _PROXYS_ID.fullmatch(given) else secrets.token_hex(8)
        # Never reset: each request has a context of its own, in which the server logs a fault after this returns.
        logs.request_id.set(request_id)
        logs.run_id.set(_run_in(scope["path"]))
        began, status, location = time.perf_counter(), 500, ""

        async def send_marked(message: Message) -> None:
            nonlocal status, location
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers["X-Request-ID"] = request_id
                status, location = message["status"], headers.get("location", "")
            await send(message)

        try:
            await self._app(scope, receive, send_marked)
        finally:
            self._record(scope, status, time.perf_counter() - began, _run_in(location) or logs.run_id.get())

    def _record(self, scope: Scope, status: int, seconds: float, run_id: int | None) -> None:
        method, route = (
            scope["method"] if scope["method"] in HTTPMethod.__members__ else "OTHER",
            _route(scope),
        )
        self._metrics.count_request(method, route, status, seconds)
        facts = {"method": method, "route": route, "status": status, "seconds": round(seconds, 4)}
        level = logging.WARNING if status >= 500 else logging.INFO
        log.log(level, "Answered", extra={"facts": {**facts, "run_id": run_id}})


def _route(scope: Scope) -> str:
    if scope["path"].startswith("/static/"):
        return "/static"
    template: str | None = getattr(scope.get("route"), "path", None)
    if template is None:
        return "unmatched"
    # A route of an included router may not know its prefix.
    return ROOT + template.removeprefix(ROOT) if scope["path"].startswith(ROOT) else template


def _run_in(path: str) -> int | None:
    match = _RUN_PATH.match(path)
    return int(match[1]) if match else None
