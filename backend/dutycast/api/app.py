"""The application: one router per resource, and the dashboard."""

import sqlalchemy as sa
from fastapi import FastAPI
from starlette.middleware.gzip import GZipMiddleware

from dutycast.api.dashboard import serve_dashboard
from dutycast.api.metrics import Metrics
from dutycast.api.middleware.access import Access
from dutycast.api.middleware.bodies import Bodies
from dutycast.api.middleware.guard import Guard
from dutycast.api.middleware.observer import Observer
from dutycast.api.openapi import describe_access
from dutycast.api.problems import DOCUMENTED, handle_errors
from dutycast.api.routes import (
    audit,
    exports,
    health,
    imports,
    notices,
    outlooks,
    outputs,
    rounds,
    runs,
    series,
    session,
    sources,
    tokens,
    users,
)
from dutycast.settings import VERSION, Settings

ROUTERS = (
    health.router,
    imports.router,
    series.router,
    runs.router,
    outputs.router,
    sources.router,
    outlooks.router,
    rounds.router,
    notices.router,
    exports.router,
    session.router,
    users.router,
    tokens.router,
    audit.router,
)


def create_app(database: sa.Engine, settings: Settings) -> FastAPI:
    # FastAPI's own documentation pages load their scripts from another host.
    app = FastAPI(
        title="dutycast",
        version=VERSION,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.database = database
    app.state.settings = settings
    for router in ROUTERS:
        app.include_router(router, prefix="/api/v1", responses=DOCUMENTED)
    describe_access(app)
    app.get("/api/v1/openapi.json", include_in_schema=False, response_model=None)(app.openapi)
    serve_dashboard(app)
    metrics = Metrics(database, settings)
    app.get("/metrics", include_in_schema=False)(metrics.page)
    handle_errors(app)
    app.add_middleware(GZipMiddleware, compresslevel=1)
    app.add_middleware(Bodies)
    app.add_middleware(Access, database=database, settings=settings)
    app.add_middleware(Guard, settings=settings)
    app.add_middleware(Observer, metrics=metrics)
    return app
