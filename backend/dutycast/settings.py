"""What the operator can set through DUTYCAST_* variables, and where the product's own files are."""

from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import platformdirs
from pydantic import Field, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

VERSION = version("dutycast")
AGENCY_HOSTS = (
    "data.api.abs.gov.au",
    "www.abs.gov.au",
    "api.stlouisfed.org",
    "www.rba.gov.au",
    "www.ons.gov.uk",
)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="DUTYCAST_", env_ignore_empty=True, frozen=True)

    home: Path = Field(default_factory=lambda: platformdirs.user_data_path("dutycast", appauthor=False))
    port: int = Field(default=8000, ge=0, le=65535)
    database_url: str | None = Field(default=None, repr=False)
    # A container must listen on its own interface; it then publishes the port on the host's loopback.
    in_container: bool = False
    warm_up: bool = True
    worker_timeout: float = Field(default=30, ge=1, description="Seconds of silence that mean a dead worker.")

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

    @field_validator("allowed_hosts", mode="before")
    @classmethod
    def _split(cls, hosts: object) -> object:
        return hosts.replace(",", " ").split() if isinstance(hosts, str) else hosts


def bundled(folder: str) -> Path:
    """`frontend` or `migrations`: inside the package in a wheel, at the top of a checkout."""
    package = Path(__file__).resolve().parent
    packaged = package / "bundled" / folder
    return packaged if packaged.is_dir() else package.parents[1] / folder
