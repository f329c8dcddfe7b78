"""GET /health."""

from fastapi import APIRouter

from dutycast.api.callers import WhoIfAnyone
from dutycast.api.dependencies import Configuration, Database
from dutycast.api.schemas.shared import Health, Workers
from dutycast.settings import VERSION
from dutycast.store.workers import count_workers

router = APIRouter(tags=["health"])


@router.get("/health", response_model_exclude_none=True)
def get_health(database: Database, settings: Configuration, caller: WhoIfAnyone) -> Health:
    """Answers once the API and the database do, whether or not a worker is ready."""
    with database.connect() as connection:
        alive, ready = count_workers(connection, settings.worker_timeout)
    if caller is None:
        return Health()
    return Health(version=VERSION, workers=Workers(alive=alive, ready=ready))
