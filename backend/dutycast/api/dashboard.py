"""The dashboard's files, and Plotly's script from the installed package."""

import gzip
import mimetypes
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.responses import FileResponse
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from dutycast.settings import bundled

# Browsers must ask again each time, or an upgrade would mix old modules with new.
REVALIDATE = {"Cache-Control": "no-cache"}


class _Files(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers.update(REVALIDATE)
        return response


def plotly_script() -> Path:
    return Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js")))


def serve_dashboard(app: FastAPI) -> None:
    # Windows may have registered another type, with which browsers refuse modules.
    mimetypes.add_type("text/javascript", ".js")
    folder = bundled("frontend")
    plotly, script = distribution("plotly"), plotly_script()
    headers = {"ETag": f'W/"{plotly.version}"', "Cache-Control": "max-age=86400"}

    @cache
    def compressed() -> bytes:
        return gzip.compress(script.read_bytes(), compresslevel=5)

    @app.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
    def index() -> Response:
        return FileResponse(folder / "index.html", headers=REVALIDATE)

    @app.get("/docs", include_in_schema=False)
    def docs() -> Response:
        return FileResponse(folder / "docs.html", headers=REVALIDATE)

    @app.get("/static/plotly.min.js", include_in_schema=False)
    def plotly_file(request: Request) -> Response:
        if request.headers.get("if-none-match") == headers["ETag"]:
            return Response(status_code=304, headers=headers)
        if "gzip" not in request.headers.get("accept-encoding", ""):
            return FileResponse(script, media_type="text/javascript", headers=headers)
        encoded = {**headers, "Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
        return Response(compressed(), media_type="text/javascript", headers=encoded)

    app.mount("/static", _Files(directory=folder))
