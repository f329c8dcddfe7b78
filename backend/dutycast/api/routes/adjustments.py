"""Whose adjustments are whose: the author's default, and the audit trail's entries."""

from collections.abc import Sequence
from typing import Any, TypeVar

import sqlalchemy as sa

from dutycast.api.callers import Caller
from dutycast.data.request import Request
from dutycast.forecasts.request import ForecastRequest
from dutycast.store.accounts import audit

AnyRequest = TypeVar("AnyRequest", bound=Request)
Stored = dict[str, Any]


def signed(request: AnyRequest, caller: Caller, before: Stored | None = None) -> AnyRequest:
    """With the caller as the author of each adjustment that names none and was not there `before`."""
    if caller.user_id is None or not isinstance(request, ForecastRequest):
        return request
    adjustments = [
        one
        if one.author.strip() or one.model_dump(mode="json") in _adjustments(before)
        else one.model_copy(update={"author": caller.name})
        for one in request.adjustments
    ]
    return request.model_copy(update={"adjustments": adjustments})


def record_adjustments(
    connection: sa.Connection,
    caller: Caller,
    place: str,
    link: str,
    now: Stored,
    before: Stored | None = None,
) -> None:
    """An entry for each adjustment that two requests do not share. An author is free text, and the actor is not."""
    for verb, these, others in (("removed", before, now), ("submitted", now, before)):
        for one in _adjustments(these):
            if one not in _adjustments(others):
                summary = f"{verb.capitalize()} '{one['name']}' ({_size(one)}) in {place}."
                audit.record(connection, caller.name, f"adjustment.{verb}", summary, link, **one)


def _adjustments(request: Stored | None) -> Sequence[Stored]:
    return list((request or {}).get("adjustments", []))


def _size(one: Stored) -> str:
    size = f"{one['percent']:+g}%" if one["amount"] is None else f"{one['amount']:+,.12g}"
    return f"{size} from {one['start']}" + (f" to {one['end']}" if one["end"] else "")
