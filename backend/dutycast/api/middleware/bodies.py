"""Refusing a JSON body that is too large or too deep, or whose text could not be stored or shown."""

import json
import re

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dutycast.api.problems import problem

LARGEST_JSON = 2 * 2**20
DEEPEST_JSON = 32
# The only route that takes a file. The guard bounds it.
UPLOADS = "/api/v1/imports"
# Postgres takes a null into a JSON column, and then fails each query that looks inside.
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class Bodies:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] in ("GET", "HEAD") or scope["path"] == UPLOADS:
            return await self._app(scope, receive, send)
        body = bytearray()
        try:
            async for chunk in Request(scope, receive).stream():
                body += chunk
                if len(body) > LARGEST_JSON:
                    cause = f"The request is larger than {LARGEST_JSON // 2**20} MB."
                    remedy = "Import data as a file, and name the series in the request."
                    return await problem(413, "too_large", cause, remedy)(scope, receive, send)
        except HTTPException as error:
            # The guard's own bound. No handler stands between this middleware and the server.
            return await problem(error.status_code, "too_large", error.detail)(scope, receive, send)
        except ClientDisconnect:
            return await problem(400, "bad_request", "The body was cut short.")(scope, receive, send)
        unread: list[Message] = [{"type": "http.request", "body": bytes(body)}]

        async def receive_again() -> Message:
            return unread.pop() if unread else await receive()

        return await (_refusal(body) or self._app)(scope, receive_again, send)


def _refusal(body: bytearray) -> Response | None:
    try:
        level = [json.loads(body)]
    except RecursionError:
        return _too_deep()
    except ValueError:
        # The route says what it expected.
        return None
    for _ in range(DEEPEST_JSON + 1):
        if any(isinstance(value, str) and _UNSTORABLE.search(value) for value in level):
            cause = "The request holds a null character, or half of a Unicode surrogate pair."
            return problem(422, "unstorable", cause, "Remove it and try again.")
        if not (level := [inner for value in level for inner in _within(value)]):
            return None
    return _too_deep()


def _within(value: object) -> list[object]:
    if isinstance(value, dict):
        return [*value, *value.values()]
    return value if isinstance(value, list) else []


def _too_deep() -> Response:
    cause = f"The request is nested more than {DEEPEST_JSON} deep."
    return problem(422, "too_deep", cause, "Compare it with the OpenAPI document.")
