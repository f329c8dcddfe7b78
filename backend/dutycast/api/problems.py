"""Every error as an RFC 9457 problem document."""

from http import HTTPStatus
from typing import Any

import psycopg
import sqlalchemy as sa
from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import Response
from starlette.exceptions import HTTPException

from dutycast import logs
from dutycast.analyses.registry import KINDS
from dutycast.api.headers import security_headers
from dutycast.api.schemas.shared import FieldError, Problem
from dutycast.errors import InputError
from dutycast.store.errors import ConflictError, NotFoundError

MEDIA_TYPE = "application/problem+json"
DOCUMENTED: dict[int | str, dict[str, Any]] = {
    status: {
        "model": Problem,
        "description": "A problem document",
        "content": {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}},
    }
    for status in ("4XX", "5XX")
}


class RefusedError(Exception):
    """A refusal of the caller, where InputError is one of the input."""

    def __init__(
        self, status: int, code: str, detail: str, remedy: str, headers: dict[str, str] | None = None
    ) -> None:
        self.response = problem(status, code, detail, remedy)
        self.response.headers.update(headers or {})


def problem(status: int, code: str, detail: str, remedy: str = "", **more: Any) -> Response:
    phrase = HTTPStatus(status).phrase
    document = Problem(
        title=phrase, status=status, code=code, detail=_printable(detail), remedy=remedy, **more
    )
    return Response(document.model_dump_json(), status, media_type=MEDIA_TYPE)


def _printable(text: str) -> str:
    return text.encode(errors="replace").decode()


def _field_error(error: dict[str, Any]) -> FieldError:
    """Fields of a run's request are named from the request down, as the kinds name them."""
    path = [str(step) for step in error["loc"][1:]]
    if error["type"] == "json_invalid":
        return FieldError(field=None, message="The body is not valid JSON")
    if not path and error["type"].startswith("union_tag"):
        return FieldError(field="kind", message=f"Use one of: {', '.join(KINDS)}")
    if len(path) > 1 and path[0] in KINDS:
        path = path[2:] if path[1] == "request" and path[2:] else path[1:]
    elif len(path) > 1 and path[0] == "request":
        path = path[1:]
    message = "There is no such field" if error["type"] == "extra_forbidden" else error["msg"]
    if error["type"] == "string_pattern_mismatch" and "-Q" in error["ctx"]["pattern"]:
        message = "Write a period as 2020-04, 2020-Q2 or 2020"
    message = message.removeprefix("Value error, ").rstrip(".")
    return FieldError(field=_printable(".".join(path)) or None, message=_printable(message))


def handle_errors(app: FastAPI) -> None:
    @app.exception_handler(InputError)
    def bad_input(_: Request, error: InputError) -> Response:
        status = 404 if isinstance(error, NotFoundError) else 409 if isinstance(error, ConflictError) else 422
        where = {"field": error.field, "series": error.series, "period": error.period}
        return problem(status, error.code, error.message, error.remedy, **where)

    @app.exception_handler(RefusedError)
    def refused_caller(_: Request, error: RefusedError) -> Response:
        return error.response

    @app.exception_handler(RequestValidationError)
    def invalid(request: Request, error: RequestValidationError) -> Response:
        if isinstance(cause := error.errors()[0].get("ctx", {}).get("error"), InputError):
            return bad_input(request, cause)
        errors = [_field_error(each) for each in error.errors()[:20]]
        detail = " ".join(
            f"{each.field}: {each.message}." if each.field else f"{each.message}." for each in errors
        )
        remedy = "Correct the request and send it again."
        return problem(422, "invalid_request", detail, remedy, field=errors[0].field, errors=errors)

    @app.exception_handler(HTTPException)
    def refused(_: Request, error: HTTPException) -> Response:
        code = "too_large" if error.status_code == 413 else HTTPStatus(error.status_code).name.lower()
        response = problem(error.status_code, code, error.detail)
        response.headers.update(error.headers or {})
        return response

    @app.exception_handler(sa.exc.DataError)
    @app.exception_handler(psycopg.DataError)
    @app.exception_handler(UnicodeEncodeError)
    def unstorable(_: Request, error: Exception) -> Response:
        detail = "The input holds a character or value that cannot be stored, such as a null byte."
        return problem(422, "unstorable", detail, "Remove it and try again.")

    @app.exception_handler(sa.exc.OperationalError)
    @app.exception_handler(sa.exc.TimeoutError)
    @app.exception_handler(psycopg.OperationalError)
    def unavailable(_: Request, error: Exception) -> Response:
        return problem(503, "database_unavailable", "The database is not answering.", "Try again shortly.")

    @app.exception_handler(Exception)
    def fault(_: Request, error: Exception) -> Response:
        remedy = f"Report it with the server's log for request {logs.request_id.get()}."
        response = problem(500, "internal_error", "dutycast met a fault.", remedy)
        # This reply is made outside every middleware.
        response.headers["X-Request-ID"] = logs.request_id.get() or ""
        response.headers.update(security_headers())
        return response
