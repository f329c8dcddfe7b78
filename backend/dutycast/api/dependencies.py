"""What handlers are given. Each opens its own transaction, so it commits before the reply is sent."""

from typing import Annotated

import sqlalchemy as sa
from fastapi import Depends, Path, Query, Request

from dutycast.settings import Settings


async def _database(request: Request) -> sa.Engine:
    database: sa.Engine = request.app.state.database
    return database


async def _settings(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


Database = Annotated[sa.Engine, Depends(_database)]
Configuration = Annotated[Settings, Depends(_settings)]
Id = Annotated[int, Path(ge=0, le=2**53)]
Limit = Annotated[int, Query(ge=1, le=1000)]
Offset = Annotated[int, Query(ge=0, le=2**31 - 1)]
