"""GET /metrics, for Prometheus."""

import secrets
from collections.abc import Mapping

import sqlalchemy as sa
from fastapi import Response
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from dutycast.jobs.queue import QUEUES
from dutycast.settings import Settings
from dutycast.store.runs.activity import runs_by_status, waiting_jobs
from dutycast.store.workers import count_workers

SECONDS = (0.01, 0.05, 0.2, 1, 5, 30)


class Metrics(Collector):
    """Requests are this process's own, and labelled so. The rest is read from the database at each scrape."""

    def __init__(self, database: sa.Engine, settings: Settings) -> None:
        self._database = database
        self._settings = settings
        # Behind a load balancer, unlabelled counters of two processes would pass for one that keeps resetting.
        self._process = secrets.token_hex(4)
        self._registry = CollectorRegistry()
        labels = ("process", "method", "route")
        self._requests = Counter(
            "dutycast_http_requests", "Requests answered.", (*labels, "status"), registry=self._registry
        )
        self._seconds = Histogram(
            "dutycast_http_request_seconds",
            "Time to answer.",
            labels,
            registry=self._registry,
            buckets=SECONDS,
        )
        self._registry.register(self)

    def count_request(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests.labels(self._process, method, route, status).inc()
        self._seconds.labels(self._process, method, route).observe(seconds)

    def page(self) -> Response:
        return Response(generate_latest(self._registry), media_type=CONTENT_TYPE_LATEST)

    def collect(self) -> list[Metric]:
        with self._database.connect() as connection:
            runs = runs_by_status(connection)
            waiting = dict.fromkeys(QUEUES, 0) | waiting_jobs(connection)
            alive, ready = count_workers(connection, self._settings.worker_timeout)
        return [
            _gauge("dutycast_runs", "Stored runs.", "status", runs),
            _gauge("dutycast_queue_depth", "Jobs that wait for a worker.", "queue", waiting),
            _gauge("dutycast_workers", "Live workers.", "state", {"ready": ready, "starting": alive - ready}),
        ]


def _gauge(name: str, meaning: str, label: str, values: Mapping[str, int]) -> Metric:
    gauge = GaugeMetricFamily(name, meaning, labels=[label])
    for key, value in values.items():
        gauge.add_metric([key], value)
    return gauge
