"""How the sources of some series stand."""

from collections.abc import Collection

import sqlalchemy as sa

from dutycast.store.postgres.database import Row
from dutycast.store.tables import held_imports
from dutycast.store.tables.source_tables import source_series, sources

NEXT_REFRESH = sa.func.least(sources.c.due_at, sources.c.recheck_at).label("next_refresh_at")
HELD = (held_imports.c.series_id == source_series.c.series_id) & (held_imports.c.status == "waiting")


def sources_of_series(connection: sa.Connection, series_ids: Collection[int]) -> list[Row]:
    """A row for each series and source that feeds it. An uploaded series has none.

    The columns are series_id, source_id, source_name, next_refresh_at, last_success_at and failure.
    The last three may be None. A failure is a sentence, and lasts until a later check puts it right
    or, for a held import, until that is settled.
    """
    held = sa.case((sa.exists().where(HELD), "New values are held for confirmation."))
    query = sa.select(
        *source_series.c["series_id", "source_id"],
        sources.c.name.label("source_name"),
        NEXT_REFRESH,
        sources.c.last_success_at,
        sa.func.coalesce(sources.c.failure, held).label("failure"),
    ).select_from(source_series.join(sources))
    wanted = source_series.c.series_id.in_(series_ids)
    return list(connection.execute(query.where(wanted).order_by(*source_series.c["series_id", "source_id"])))
