FROM python:3.11-slim-bookworm AS build
RUN pip install --no-cache-dir uv
ENV UV_PROJECT_ENVIRONMENT=/opt/dutycast UV_COMPILE_BYTECODE=1 UV_NO_CACHE=1 UV_PYTHON_DOWNLOADS=never
WORKDIR /source
# The dependencies come first, so that a change to the source keeps their layer.
COPY pyproject.toml uv.lock ./
RUN uv sync --frozen --no-dev --all-extras --no-install-project
COPY README.md ./
COPY backend backend
COPY frontend frontend
COPY migrations migrations
RUN uv sync --frozen --no-dev --all-extras --no-editable

FROM python:3.11-slim-bookworm
RUN useradd --create-home --uid 10001 dutycast \
    && install -d -o dutycast -g dutycast /var/lib/dutycast /var/cache/dutycast
COPY --from=build /opt/dutycast /opt/dutycast
ENV PATH=/opt/dutycast/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    DUTYCAST_LOG_FORMAT=json \
    DUTYCAST_LOG_LEVEL=info \
    NUMBA_CACHE_DIR=/var/cache/dutycast \
    DUTYCAST_HOME=/var/lib/dutycast \
    DUTYCAST_HOST=0.0.0.0
USER dutycast
WORKDIR /var/lib/dutycast
# Compiles the kernels now. Numba compiles them again on a host with another kind of processor.
RUN python -c "from dutycast.jobs.demo import warm_up; warm_up()"
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import os, urllib.request as web; web.build_opener(web.ProxyHandler({})).open(f\"http://127.0.0.1:{os.environ.get('DUTYCAST_PORT') or 8000}/api/v1/health\", timeout=4)"]
ENTRYPOINT ["dutycast"]
CMD ["serve"]
