"""The audit trail. An entry is written in the transaction of the change that it describes."""

from collections.abc import Sequence
from typing import Any, Literal

import sqlalchemy as sa

from dutycast.store.postgres.database import Row, page
from dutycast.store.series.vintages import Merged
from dutycast.store.tables.account_tables import audit

Topic = Literal["import", "series", "adjustment", "outlook", "round", "source", "account", "token"]
# No account's name has brackets.
NO_LOGIN, COMMAND_LINE = "(no login)", "(command line)"
MOST_NAMED = 5


def record(
    connection: sa.Connection, actor: str, action: str, summary: str, link: str | None = None, **details: Any
) -> None:
    """`action` is a `Topic`, a full stop and a verb. `link` is a page of the dashboard."""
    entry = {"actor": actor, "action": action, "summary": summary, "link": link, "details": details}
    connection.execute(audit.insert().values(entry))


def record_import(connection: sa.Connection, actor: str, filename: str, merged: Sequence[Merged]) -> None:
    changed = [each for each in merged if each.change != "unchanged"]
    if not changed:
        return
    named = [f"'{each.name}' {each.change}" for each in changed[:MOST_NAMED]]
    more = f" and {len(changed) - MOST_NAMED} more" if len(changed) > MOST_NAMED else ""
    summary = f"Imported {filename or 'a file'}: {', '.join(named)}{more}."
    link = f"/series/{changed[0].id}" if len(changed) == 1 else None
    facts = ("id", "name", "change", "vintage", "added", "revised")
    series = [{fact: getattr(each, fact) for fact in facts} for each in changed]
    record(connection, actor, "import.stored", summary, link, filename=filename, series=series)


def list_entries(
    connection: sa.Connection, topic: Topic | None, search: str, limit: int, offset: int, *, accounts: bool
) -> tuple[list[Row], int]:
    """Newest first. `accounts` says whether entries on accounts and tokens may be shown."""
    topic_of = sa.func.split_part(audit.c.action, ".", 1)
    query = audit.select().order_by(audit.c.id.desc())
    if topic:
        query = query.where(topic_of == topic)
    if not accounts:
        query = query.where(topic_of.not_in(("account", "token")))
    text = audit.c.actor + " " + audit.c.summary
    query = query.where(*(text.icontains(word, autoescape=True) for word in search.split()))
    return page(connection, query, limit, offset)
