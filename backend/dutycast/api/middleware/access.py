"""The one place where a request is let in or refused, before it is routed and before its body is read."""

import hmac

import psycopg
import sqlalchemy as sa
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from dutycast.api.callers import CSRF_HEADER, SOLE_USER, Caller, identify
from dutycast.api.permissions import API, refuses_tokens, role_needed
from dutycast.api.problems import problem
from dutycast.roles import Role
from dutycast.settings import Settings
from dutycast.store.accounts.accounts import any_account

READING = ("GET", "HEAD")
LARGEST_ANONYMOUS_BODY = 8192


class Access:
    def __init__(self, app: ASGIApp, database: sa.Engine, settings: Settings) -> None:
        self._app = app
        # With no transaction to open and close, finding the caller is a single query.
        self._database = database.execution_options(isolation_level="AUTOCOMMIT")
        self._login_required = settings.needs_accounts

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        if scope["type"] != "http":
            return await send({"type": "websocket.close"})
        return await (await self._refusal(Request(scope)) or self._app)(scope, receive, send)

    async def _refusal(self, request: Request) -> Response | None:
        path = request.scope["path"]
        needed = role_needed(request.method, path)
        if needed is None and not path.startswith(API):
            return None
        try:
            caller = request.state.caller = await run_in_threadpool(self._caller, request)
        except (sa.exc.OperationalError, sa.exc.TimeoutError, psycopg.OperationalError):
            return problem(
                503, "database_unavailable", "The database is not answering.", "Try again shortly."
            )
        if needed is None:
            return _oversized(request)
        return _unknown(request) if caller is None else _forbidden(request, caller, needed)

    def _caller(self, request: Request) -> Caller | None:
        with self._database.connect() as connection:
            # Accounts are never deleted, so once there is one the question is not asked again.
            if not self._login_required and not any_account(connection):
                return SOLE_USER
            self._login_required = True
            return identify(connection, request)


def _oversized(request: Request) -> Response | None:
    length = request.headers.get("content-length", "0")
    if "transfer-encoding" in request.headers or not length.isdecimal():
        return problem(411, "length_required", "This request needs a Content-Length.", "Send one.")
    if int(length) > LARGEST_ANONYMOUS_BODY:
        return problem(413, "too_large", "The request is too large.", "Send only a name and a password.")
    return None


def _unknown(request: Request) -> Response:
    remedy = "Sign in, or send a current API token as `Authorization: Bearer TOKEN`."
    response = problem(401, "unauthenticated", "You are not signed in.", remedy)
    # A spreadsheet waits to be offered Basic. A browser would answer it with a password box of its own.
    spreadsheet = (
        request.scope["path"].endswith((".csv", ".xlsx")) and "sec-fetch-mode" not in request.headers
    )
    response.headers["WWW-Authenticate"] = f'{"Basic" if spreadsheet else "Bearer"} realm="dutycast"'
    return response


def _forbidden(request: Request, caller: Caller, needed: Role) -> Response | None:
    if not caller.role.covers(needed):
        cause = f"This needs the role {needed}, and yours is {caller.role}."
        return problem(403, "forbidden", cause, "Ask an admin.")
    if caller.proof in ("bearer", "basic") and refuses_tokens(request.method, request.scope["path"]):
        return problem(403, "session_needed", "A token cannot manage its own account.", "Use the dashboard.")
    if request.method in READING:
        return None
    # A browser repeats Basic credentials and cookies by itself, even for another site's page.
    if caller.proof == "basic":
        remedy = "Send the token as `Authorization: Bearer TOKEN`."
        return problem(403, "read_only", "Basic credentials can only read.", remedy)
    sent = request.headers.get(CSRF_HEADER, "")
    if caller.csrf_token and not hmac.compare_digest(sent.encode(), caller.csrf_token.encode()):
        return problem(403, "csrf", f"The request lacks this session's {CSRF_HEADER}.", "Reload the page.")
    return None
