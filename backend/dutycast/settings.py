"""What the operator can set through DUTYCAST_* variables, and where the product's own files are."""

from importlib.metadata import version
from ipaddress import IPv4Address
from pathlib import Path
from typing import Annotated, Literal

import platformdirs
from pydantic import Field, IPvAnyAddress, SecretStr, StringConstraints, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

VERSION = version("dutycast")
AGENCY_HOSTS = (
    "data.api.abs.gov.au",
    "www.abs.gov.au",
    "api.stlouisfed.org",
    "www.rba.gov.au",
    "www.ons.gov.uk",
)
# With no scheme or port.
ServerName = Annotated[str, StringConstraints(to_lower=True, pattern=r"^([\w.-]+|\[[0-9a-fA-F:]+\])$")]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="DUTYCAST_", env_ignore_empty=True, frozen=True)

    home: Path = Field(default_factory=lambda: platformdirs.user_data_path("dutycast", appauthor=False))
    port: int = Field(default=8000, ge=0, le=65535)
    database_url: str | None = Field(default=None, repr=False)
    host: IPvAnyAddress = IPv4Address("127.0.0.1")
    server_names: Annotated[tuple[ServerName, ...], NoDecode] = Field(
        default=(), description="The names in users' addresses, besides loopback's and `host`."
    )
    require_login: bool = False
    session_hours: float = Field(default=12, gt=0, le=24 * 31)
    queue_limit: int = Field(default=200, ge=1, description="Unfinished runs at which callers are refused.")
    warm_up: bool = True
    worker_timeout: float = Field(default=30, ge=1, description="Seconds of silence that mean a dead worker.")
    recovery_seconds: float = Field(default=5, ge=0.05, description="How often a worker looks for dead ones.")
    heartbeat_file: Path | None = Field(default=None, description="A worker touches it while it is healthy.")
    log_format: Literal["text", "json"] = "text"
    log_level: Literal["info", "warning", "error"] = "warning"

    allowed_hosts: Annotated[tuple[str, ...], NoDecode] = AGENCY_HOSTS
    folder_root: Path | None = None
    abs_url: str = "https://data.api.abs.gov.au"
    fred_url: str = "https://api.stlouisfed.org"
    rba_url: str = "https://www.rba.gov.au"
    ons_url: str = "https://www.ons.gov.uk"
    fred_api_key: SecretStr | None = None
    fetch_timeout: float = Field(default=60, gt=0, description="Seconds allowed for one reply.")
    fetch_backoff: float = Field(default=2, ge=0, description="Seconds before the first retry. They double.")
    settle_seconds: float = Field(default=10, ge=0, description="How long a watched file must lie unchanged.")
    tick_seconds: float = Field(default=5, ge=0.05, description="How often a worker looks for due sources.")
    webhook_url: SecretStr | None = None
    webhook_backoff: float = Field(
        default=30, ge=0, description="Seconds before the first retry. They double."
    )

    @property
    def needs_accounts(self) -> bool:
        """Whether others may reach the server. A name of its own means that a proxy is in front."""
        return self.require_login or not self.host.is_loopback or bool(self.server_names)

    @field_validator("host", mode="before")
    @classmethod
    def _localhost(cls, host: object) -> object:
        return "127.0.0.1" if host == "localhost" else host

    @field_validator("allowed_hosts", "server_names", mode="before")
    @classmethod
    def _split(cls, hosts: object) -> object:
        return hosts.replace(",", " ").split() if isinstance(hosts, str) else hosts


def bundled(folder: str) -> Path:
    """`frontend` or `migrations`: inside the package in a wheel, at the top of a checkout."""
    package = Path(__file__).resolve().parent
    packaged = package / "bundled" / folder
    return packaged if packaged.is_dir() else package.parents[1] / folder
