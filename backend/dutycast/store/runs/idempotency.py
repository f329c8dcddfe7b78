"""Making one run of a submission that is sent more than once."""

import hashlib
import json
from collections.abc import Callable
from typing import Any

import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.store.postgres.database import Lock
from dutycast.store.tables import idempotency_keys


def submit_once(connection: sa.Connection, key: str | None, body: Any, submit: Callable[[], int]) -> int:
    """The run that the key already names, or else a new one. A refused submission leaves the key free."""
    if key is None:
        return submit()
    fingerprint = hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
    # A retry that overtakes its original waits here for the outcome.
    connection.execute(sa.select(sa.func.pg_advisory_xact_lock(Lock.SUBMISSION.value, sa.func.hashtext(key))))
    earlier = connection.execute(idempotency_keys.select().where(idempotency_keys.c.key == key)).first()
    if earlier is None:
        run_id = submit()
        connection.execute(idempotency_keys.insert().values(key=key, fingerprint=fingerprint, run_id=run_id))
        return run_id
    if earlier.fingerprint != fingerprint:
        cause = f"This Idempotency-Key was used for another request, which made run {earlier.run_id}."
        raise InputError("key_reused", cause, "Give each new request a key of its own.")
    return int(earlier.run_id)
