"""A mock agency on loopback, which answers at the paths of the ABS, FRED, the RBA and the ONS."""

import json
import threading
from collections import defaultdict, deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, Self
from urllib.parse import parse_qsl, urlsplit

from dutycast.settings import Settings

FRED_KEY = "0123456789abcdef0123456789abcdef"
FRED_PATH = "/fred/series/observations"


@dataclass(frozen=True)
class Answer:
    body: bytes | str = b""
    status: int = 200
    headers: dict[str, str] = field(default_factory=dict)
    hang: bool = False


Content = Answer | bytes | str | Path | Callable[[dict[str, str]], Answer]


class Agency:
    """`requests` lists the paths asked for, with their queries, and `posts` the JSON bodies received."""

    def __init__(self) -> None:
        self.requests: list[str] = []
        self.posts: list[Any] = []
        self._published: dict[str, Content] = {}
        self._first: dict[str, deque[Answer]] = defaultdict(deque)
        self._closing = threading.Event()
        handler = type(
            "Handler",
            (BaseHTTPRequestHandler,),
            dict.fromkeys(("do_GET", "do_POST"), lambda request: self._serve(request))
            | {"log_message": lambda *_: None},
        )
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), handler)
        self.host = f"127.0.0.1:{self._server.server_port}"
        self.url = f"http://{self.host}"

    def __enter__(self) -> Self:
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()

    def publish(self, path: str, content: Content) -> str:
        """Serve this from now on, and return its address. A path with a query matches only that query."""
        self._published[path] = content
        return self.url + path

    def answer_first(self, path: str, *answers: Answer) -> None:
        """The next requests get these, one each, before what is published."""
        self._first[path].extend(answers)

    def publish_fred(self, observations: list[dict[str, str]], page: int = 100_000) -> None:
        def answer(query: dict[str, str]) -> Answer:
            if query.get("api_key") != FRED_KEY:
                complaint = f"Bad Request. The key {query.get('api_key')} is not registered."
                return Answer(json.dumps({"error_code": 400, "error_message": complaint}), 400)
            start = int(query["offset"])
            rows = observations[start : start + min(page, int(query["limit"]))]
            return Answer(json.dumps({"count": len(observations), "offset": start, "observations": rows}))

        self.publish(FRED_PATH, answer)

    def environment(self, **more: str) -> dict[str, str]:
        """For `Server(home, **agency.environment())`: this is every agency and the only host, and ticks are quick."""
        return {f"DUTYCAST_{name.upper()}": value for name, value in self._options().items()} | more

    def settings(self, **more: Any) -> Settings:
        return Settings(**self._options() | more)

    def _options(self) -> dict[str, str]:
        addresses = {f"{name}_url": self.url for name in ("abs", "fred", "rba", "ons")}
        quick = {"tick_seconds": "0.1", "fetch_backoff": "0", "settle_seconds": "0"}
        return {"allowed_hosts": self.host, "fred_api_key": FRED_KEY, **addresses, **quick}

    def _answer(self, target: str) -> Answer:
        address = urlsplit(target)
        if self._first[address.path]:
            return self._first[address.path].popleft()
        content = self._published.get(target, self._published.get(address.path, Answer("Not found", 404)))
        if callable(content):
            return content(dict(parse_qsl(address.query)))
        if isinstance(content, Path):
            return Answer(content.read_bytes())
        return content if isinstance(content, Answer) else Answer(content)

    def _serve(self, request: BaseHTTPRequestHandler) -> None:
        self.requests.append(request.path)
        if request.command == "POST":
            self.posts.append(json.loads(request.rfile.read(int(request.headers["Content-Length"]))))
        answer = self._answer(request.path)
        if answer.hang:
            self._closing.wait()
            return
        body = answer.body.encode() if isinstance(answer.body, str) else answer.body
        with suppress(ConnectionError):
            request.send_response(answer.status)
            for name, value in {"Content-Length": str(len(body)), **answer.headers}.items():
                request.send_header(name, value)
            request.end_headers()
            request.wfile.write(body)
