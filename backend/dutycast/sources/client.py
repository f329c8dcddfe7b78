"""HTTP that reaches only the operator's hosts, gives up in time, and never repeats an address.

An address may hold a key, so messages name the host alone and httpx's own logging is silenced.
"""

import logging
import math
import time
import zlib
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cache
from typing import Any

import httpx

from dutycast.errors import InputError
from dutycast.settings import VERSION

MOST_BYTES = 50 * 1024 * 1024
MOST_REDIRECTS = 5
LONGEST_PAUSE = 60.0
_PORTS = {"http": 80, "https": 443}
# Loading the certificates takes longer than many a request.
_trusted = cache(httpx.create_ssl_context)

for _name in ("httpx", "httpcore"):
    logging.getLogger(_name).setLevel(logging.WARNING)


class FetchError(InputError):
    """`transient` faults may pass by themselves. `wait` is the seconds for which the host asked to be left."""

    def __init__(
        self, code: str, message: str, remedy: str = "", *, transient: bool = False, wait: float = 0
    ) -> None:
        super().__init__(code, message, remedy)
        self.transient = transient
        self.wait = wait


@dataclass(frozen=True)
class Reply:
    host: str
    status: int
    headers: httpx.Headers
    content: bytes


def parse_address(address: str) -> httpx.URL:
    try:
        url = httpx.URL(address)
        usable = url.scheme in _PORTS and url.host and not url.userinfo and 0 <= (url.port or 0) < 2**16
    except (httpx.InvalidURL, ValueError):
        usable = False
    if not usable:
        remedy = "Write it as https://host/path, with no user name or password."
        raise FetchError("bad_address", "The address is not a web address.", remedy)
    return url


def host_of(url: httpx.URL) -> str:
    """As the operator's list spells it: with the port, unless that is the scheme's own."""
    host = f"[{url.host}]" if ":" in url.host else url.host
    return host if url.port in (None, _PORTS[url.scheme]) else f"{host}:{url.port}"


@dataclass(frozen=True)
class GuardedClient:
    """`hosts` holds `name`, `name:port` or `*.name`. `timeout` bounds a whole reply, in seconds."""

    hosts: Collection[str]
    timeout: float = 60
    attempts: int = 4
    backoff: float = 2
    most_bytes: int = MOST_BYTES
    pause: Callable[[float], None] = time.sleep

    def check(self, address: str) -> httpx.URL:
        """Refuses an address without contacting it."""
        url = parse_address(address)
        spellings = (host_of(url), f"{host_of(url)}:{_PORTS[url.scheme]}" if url.port is None else "")
        for allowed in (entry.lower() for entry in self.hosts if entry):
            if allowed in spellings or (allowed.startswith("*.") and spellings[0].endswith(allowed[1:])):
                return url
        remedy = "Ask the operator to add it to DUTYCAST_ALLOWED_HOSTS."
        raise FetchError("host_not_allowed", f"The host {host_of(url)} is not allowed.", remedy)

    def get(self, address: str) -> Reply:
        """Follows redirects to allowed hosts. A refusal such as 404 is returned for the caller to explain."""
        url = self.check(address)
        for _ in range(MOST_REDIRECTS + 1):
            reply = self._insist("GET", url)
            if reply.status not in (301, 302, 303, 307, 308) or "location" not in reply.headers:
                return reply
            url = self._redirect(url, reply.headers["location"])
        raise FetchError("redirect_loop", f"{reply.host} keeps redirecting.", "Check the address.")

    def post(self, address: str, body: Any) -> Reply:
        """Sends JSON, and raises unless the answer is a success. It follows no redirect."""
        reply = self._insist("POST", self.check(address), body)
        if not 200 <= reply.status < 300:
            cause = f"{reply.host} answered with status {reply.status}."
            raise FetchError("refused", cause, "Check the address.")
        return reply

    def _redirect(self, url: httpx.URL, location: str) -> httpx.URL:
        try:
            target = self.check(str(url.join(location)))
        except FetchError as error:
            cause = f"{host_of(url)} redirected elsewhere. {error.message}"
            raise FetchError(error.code, cause, error.remedy) from None
        if (url.scheme, target.scheme) == ("https", "http"):
            cause = f"{host_of(url)} redirected to an unencrypted address."
            raise FetchError("insecure_redirect", cause, "Use the address at which the file now lies.")
        return target

    def _insist(self, method: str, url: httpx.URL, body: Any = None) -> Reply:
        for attempt in range(self.attempts - 1):
            try:
                return self._send(method, url, body)
            except FetchError as error:
                if not error.transient or error.wait > LONGEST_PAUSE:
                    raise
                wait = max(error.wait, min(self.backoff * 2**attempt, LONGEST_PAUSE))
            self.pause(wait)
        return self._send(method, url, body)

    def _send(self, method: str, url: httpx.URL, body: Any) -> Reply:
        host, later = host_of(url), "Try again later."
        headers = {"User-Agent": f"dutycast/{VERSION}", "Accept-Encoding": "gzip"}
        deadline = time.monotonic() + self.timeout
        # A proxy is for other machines: it could not reach this one's loopback.
        proxied = url.host not in ("localhost", "127.0.0.1", "::1")
        try:
            with (
                httpx.Client(
                    timeout=self.timeout, headers=headers, verify=_trusted(), trust_env=proxied
                ) as client,
                client.stream(method, url, json=body) as response,
            ):
                status = response.status_code
                if status in (408, 429) or status >= 500:
                    code = "rate_limited" if status == 429 else "unavailable"
                    wait = _seconds(response.headers.get("retry-after", ""))
                    cause = f"{host} answered with status {status}."
                    raise FetchError(code, cause, later, transient=True, wait=wait)
                return Reply(host, status, response.headers, self._read(host, response, deadline))
        except httpx.TimeoutException:
            cause = f"{host} did not answer within {self.timeout:g} seconds."
            raise FetchError("timeout", cause, later, transient=True) from None
        except (httpx.HTTPError, httpx.InvalidURL, zlib.error, UnicodeError) as error:
            what = "could not be reached" if isinstance(error, httpx.ConnectError) else "sent a broken reply"
            raise FetchError("unreachable", f"{host} {what}.", later, transient=True) from None

    def _read(self, host: str, response: httpx.Response, deadline: float) -> bytes:
        content = bytearray()
        for chunk in self._chunks(response):
            content += chunk
            if len(content) > self.most_bytes:
                cause = f"The reply from {host} is larger than {self.most_bytes / 2**20:g} MB."
                raise FetchError("reply_too_large", cause, "Ask for fewer series.")
            if time.monotonic() > deadline:
                raise httpx.ReadTimeout("")
        return bytes(content)

    def _chunks(self, response: httpx.Response) -> Iterator[bytes]:
        """Unpacked here, since httpx would unpack a chunk whole however large it grew."""
        if response.headers.get("content-encoding", "").lower() != "gzip":
            yield from response.iter_raw()
            return
        unpacker = zlib.decompressobj(wbits=31)
        for chunk in response.iter_raw():
            yield unpacker.decompress(chunk, self.most_bytes + 1)
        if not unpacker.eof:
            raise zlib.error("cut short")


def _seconds(retry_after: str) -> float:
    """Retry-After holds seconds or a date."""
    try:
        seconds = float(retry_after)
    except ValueError:
        try:
            seconds = (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds()
        except (ValueError, TypeError):
            return 0
    return min(max(seconds, 0), 86_400) if math.isfinite(seconds) else 0
