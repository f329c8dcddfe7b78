"""Who may call each route. One that is not listed here is for admins alone."""

import re

from dutycast.roles import Role

API = "/api/v1"

_PUBLIC = (
    "GET /",
    "GET /docs",
    "GET /static/{path}",
    f"GET {API}/health",
    f"POST {API}/session",
)
# A token cannot use these: a stolen or read-only one could otherwise make itself a better one.
_OWN_ACCOUNT = (
    "DELETE /session",
    "POST /session/password",
    "GET /tokens",
    "POST /tokens",
    "DELETE /tokens/{id}",
)
_VIEWER = (
    *_OWN_ACCOUNT,
    "GET /session",
    "GET /openapi.json",
    "GET /imports/held",
    "GET /series",
    "GET /series/{id}",
    "GET /series/{id}/revisions",
    "GET /series/{id}/export.csv",
    "GET /runs",
    "GET /runs/{id}",
    "GET /runs/{id}/result",
    "GET /runs/{id}/view",
    "GET /runs/{id}/outputs",
    "GET /runs/{id}/export.xlsx",
    "GET /runs/{id}/report.html",
    "GET /runs/{id}/tables/{table}.csv",
    "GET /sources",
    "GET /sources/{id}",
    "GET /sources/{id}/checks",
    "GET /schedules/preview",
    "GET /outlooks",
    "GET /outlooks/{id}",
    "GET /outlooks/{id}/runs",
    "GET /outlooks/{id}/fiscal-years.csv",
    "GET /outlooks/{id}/periods.csv",
    "GET /rounds",
    "GET /rounds/{id}",
    "GET /notices",
)
_ANALYST = (
    "POST /imports",
    "POST /imports/held/{id}/confirm",
    "POST /imports/held/{id}/reject",
    "POST /series",
    "PATCH /series/{id}",
    "DELETE /series/{id}",
    "POST /series/{id}/remake",
    "POST /runs",
    "POST /runs/{id}/cancel",
    "POST /runs/{id}/reproduce",
    "POST /sources/{id}/refresh",
    "POST /outlooks",
    "PATCH /outlooks/{id}",
    "DELETE /outlooks/{id}",
    "POST /outlooks/{id}/runs",
    "POST /rounds",
    "POST /notices/{id}/dismiss",
    "GET /audit",
)
# An id is digits, so that a later /series/something does not inherit the rule of /series/{id}.
_PARAMETERS = {"{id}": "[0-9]+", "{table}": "[^/]+", "{path}": ".+"}


def _any_of(routes: tuple[str, ...], prefix: str = API) -> re.Pattern[str]:
    pattern = "|".join(re.escape(route.replace(" ", f" {prefix}")) for route in routes)
    for name, values in _PARAMETERS.items():
        pattern = pattern.replace(re.escape(name), values)
    return re.compile(pattern)


_RULES = (
    (_any_of(_PUBLIC, ""), None),
    (_any_of(_VIEWER), Role.VIEWER),
    (_any_of(("GET /metrics",), ""), Role.VIEWER),
    (_any_of(_ANALYST), Role.ANALYST),
)
_NO_TOKENS = _any_of(_OWN_ACCOUNT)


def role_needed(method: str, path: str) -> Role | None:
    """None if anyone may call it."""
    route = f"{'GET' if method == 'HEAD' else method} {path}"
    return next((role for routes, role in _RULES if routes.fullmatch(route)), Role.ADMIN)


def refuses_tokens(method: str, path: str) -> bool:
    return _NO_TOKENS.fullmatch(f"{method} {path}") is not None
