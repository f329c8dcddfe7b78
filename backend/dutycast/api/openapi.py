"""The OpenAPI document, with who may call each route."""

from typing import Any

from fastapi import FastAPI

from dutycast.api.callers import COOKIE
from dutycast.api.permissions import refuses_tokens, role_needed

_SCHEMES = {
    "token": {"type": "http", "scheme": "bearer"},
    "cookie": {"type": "apiKey", "in": "cookie", "name": COOKIE},
}


def describe_access(app: FastAPI) -> None:
    plain = app.openapi

    def openapi() -> dict[str, Any]:
        document = plain()
        document["components"]["securitySchemes"] = _SCHEMES
        for template, operations in document["paths"].items():
            for method, operation in operations.items():
                route = (method.upper(), template.replace("{id}", "1"))
                operation["x-role"] = role = role_needed(*route)
                schemes = ["cookie"] if refuses_tokens(*route) else list(_SCHEMES)
                # The empty requirement is for a server with no accounts, which asks for nothing.
                operation["security"] = [*({name: []} for name in schemes), {}] if role else []
        return document

    app.openapi = openapi  # type: ignore[method-assign]
