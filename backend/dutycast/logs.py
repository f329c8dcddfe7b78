"""The log: one line an event on standard error, as text or JSON, marked with its request and run."""

import json
import logging
from contextvars import ContextVar
from datetime import UTC, datetime

from dutycast.settings import Settings

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)
run_id: ContextVar[int | None] = ContextVar("run_id", default=None)


class Lines(logging.Formatter):
    """A record's further facts come in `extra={"facts": {...}}`."""

    def __init__(self, process: str, as_json: bool) -> None:
        super().__init__()
        self._process = process
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        given = {"request_id": request_id.get(), "run_id": run_id.get(), **getattr(record, "facts", {})}
        facts = {name: value for name, value in given.items() if value is not None}
        head = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "process": self._process,
            "message": record.getMessage().strip(),
        }
        trace = {"traceback": self.formatException(record.exc_info)} if record.exc_info else {}
        if self._as_json:
            return json.dumps({**head, "pid": record.process, "logger": record.name, **facts, **trace})
        line = " ".join([*head.values(), *(f"{name}={value}" for name, value in facts.items())])
        return "\n".join([line, *trace.values()])


def start_logging(process: str, settings: Settings) -> None:
    """Libraries never log below warnings, because HTTP clients then name addresses with their keys."""
    handler = logging.StreamHandler()
    handler.setFormatter(Lines(process, as_json=settings.log_format == "json"))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("dutycast").setLevel(settings.log_level.upper())
    logging.captureWarnings(True)


def adopt_logger(name: str) -> None:
    """Bring a library that has set up its own handler into the one log."""
    logger = logging.getLogger(name)
    logger.handlers.clear()
    logger.propagate = True
