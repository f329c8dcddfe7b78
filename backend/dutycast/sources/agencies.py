"""Downloading from the agencies' services, and from any allowed address."""

import json
import re
import time
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import quote_plus, urlencode

from dutycast.settings import Settings
from dutycast.sources.client import FetchError, GuardedClient, Reply, parse_address
from dutycast.sources.locations import (
    AbsLocation,
    File,
    FredLocation,
    OnsLocation,
    RbaLocation,
    RemoteLocation,
    UrlLocation,
)

FRED_PAGE = 100_000
MOST_PAGES = 200
_KEY_NAME = re.compile(r"api[_-]?key|(access[_-]?)?token|password|secret", re.IGNORECASE)
_WEB_PAGE = re.compile(
    rb"\s*(<\?xml[^>]*>\s*)?<(!doctype\s+html|!--|html|head|body|title|h1|div|script|meta)\b", re.I
)
_NOT_FOUND = {
    "abs": "Check the dataflow and the key. A retired version gives the same answer, so try without the version.",
    "fred": "Check the series ID.",
    "rba": "Check the table's number.",
    "ons": "Check the topic, the series ID and the dataset against the address of the series' page.",
    "url": "Check the address.",
}


def client_for(settings: Settings, pause: Callable[[float], None] = time.sleep) -> GuardedClient:
    return GuardedClient(
        settings.allowed_hosts, timeout=settings.fetch_timeout, backoff=settings.fetch_backoff, pause=pause
    )


def address_of(location: RemoteLocation, settings: Settings) -> str:
    """Without any key."""
    match location:
        case AbsLocation(dataflow=dataflow, key=key):
            return f"{settings.abs_url.rstrip('/')}/rest/data/{dataflow}/{key}?format=csv"
        case FredLocation(series_id=name):
            return f"{settings.fred_url.rstrip('/')}/fred/series/observations?series_id={name}&file_type=json"
        case RbaLocation(table=table):
            return f"{settings.rba_url.rstrip('/')}/statistics/tables/csv/{table.lower()}-data.csv"
        case OnsLocation(topic=topic, cdid=cdid, dataset=dataset):
            uri = f"/{topic.strip('/')}/timeseries/{cdid}/{dataset}".lower()
            return f"{settings.ons_url.rstrip('/')}/generator?format=csv&uri={uri}"
        case UrlLocation(address=address):
            if any(_KEY_NAME.fullmatch(name) for name in parse_address(address).params):
                cause = "The address holds a key, which everyone who opens the source would see."
                raise FetchError(
                    "key_in_address", cause, "Use a FRED source, or an address that needs no key."
                )
            return address


def download(location: RemoteLocation, settings: Settings, client: GuardedClient) -> File:
    address = address_of(location, settings)
    match location:
        case FredLocation(series_id=series_id):
            return File(f"{series_id.upper()}.json", _fred(address, settings, client))
        case AbsLocation(dataflow=dataflow):
            name = f"{dataflow}.csv"
        case OnsLocation(cdid=cdid):
            name = f"{cdid.upper()}.csv"
        case _:
            name = PurePosixPath(parse_address(address).path).name or "download"
    return File(name[:255], _body(client.get(address), location.kind))


def _body(reply: Reply, kind: str) -> bytes:
    if reply.status not in (200, 203, 204):
        code = "no_such_data" if reply.status in (404, 410) else "refused"
        raise FetchError(code, f"{reply.host} answered with status {reply.status}.", _NOT_FOUND[kind])
    content = reply.content.removeprefix(b"\xef\xbb\xbf")
    if not content.strip():
        raise _empty(reply.host)
    # The content decides, since servers label good CSV as text/html too.
    if _WEB_PAGE.match(content):
        remedy = "The service may be down for maintenance. If this lasts, check that the address is a file's."
        raise FetchError("web_page", f"{reply.host} sent a web page, not data.", remedy, transient=True)
    return reply.content


def _empty(host: str) -> FetchError:
    return FetchError("empty_reply", f"{host} sent no data.", "Try again later.", transient=True)


def _fred(address: str, settings: Settings, client: GuardedClient) -> bytes:
    """Every page as one document, without the fields that change from day to day."""
    client.check(address)
    if settings.fred_api_key is None:
        remedy = "Ask the operator to set DUTYCAST_FRED_API_KEY."
        raise FetchError("no_key", "FRED needs an API key, and none is set.", remedy)
    key = settings.fred_api_key.get_secret_value().strip()
    rows: list[dict[str, Any]] = []
    counts: set[int] = set()
    size = 0
    for _ in range(MOST_PAGES):
        reply = client.get(
            f"{address}&{urlencode({'api_key': key, 'limit': FRED_PAGE, 'offset': len(rows)})}"
        )
        count, page = _fred_page(_without(key, reply))
        counts.add(count)
        rows += page
        size += len(reply.content)
        if size > client.most_bytes:
            break
        if not rows:
            raise _empty(reply.host)
        # A release between two pages shifts the offsets.
        if len(counts) > 1 or not page or len({str(row["date"]) for row in rows}) < len(rows):
            cause = f"The pages from {reply.host} do not fit together."
            raise FetchError("incomplete_reply", cause, "Try again later.", transient=True)
        if len(rows) >= count:
            return json.dumps({"observations": rows}).encode()
    raise FetchError("reply_too_large", "The series has too many pages.", "Choose a shorter series.")


def _without(key: str, reply: Reply) -> Reply:
    """A service may repeat the key in its complaint."""
    content = reply.content
    for spelling in {key, quote_plus(key)} - {""}:
        content = content.replace(spelling.encode(), b"[key]")
    return Reply(reply.host, reply.status, reply.headers, content)


def _fred_page(reply: Reply) -> tuple[int, list[dict[str, Any]]]:
    try:
        document = json.loads(reply.content)
    except (ValueError, RecursionError):
        document = None
    if isinstance(document, dict) and "error_message" in document:
        said = ascii(str(document["error_message"])[:300])[1:-1].rstrip(". ")
        remedy = "Check the series ID, and the operator's DUTYCAST_FRED_API_KEY."
        raise FetchError("refused", f"FRED refused the request: {said}.", remedy)
    _body(reply, "fred")
    try:
        rows = [{"date": row["date"], "value": row["value"]} for row in document["observations"]]
        return int(document["count"]), rows
    except (TypeError, KeyError, ValueError, OverflowError):
        cause = f"{reply.host} sent something other than FRED's observations."
        raise FetchError("incomplete_reply", cause, "Try again later.", transient=True) from None
