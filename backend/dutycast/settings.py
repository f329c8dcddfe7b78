"""What the operator can set through DUTYCAST_* variables, and where the product's own files are."""

from importlib.metadata import version
from pathlib import Path

import platformdirs
from pydantic import Field
from pydantic_settings import BaseSettings, SettingsConfigDict

VERSION = version("dutycast")


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="DUTYCAST_", env_ignore_empty=True, frozen=True)

    home: Path = Field(default_factory=lambda: platformdirs.user_data_path("dutycast", appauthor=False))
    port: int = Field(default=8000, ge=0, le=65535)
    database_url: str | None = Field(default=None, repr=False)
    # A container must listen on its own interface; it then publishes the port on the host's loopback.
    in_container: bool = False
    warm_up: bool = True
    worker_timeout: float = Field(default=30, ge=1, description="Seconds of silence that mean a dead worker.")


def bundled(folder: str) -> Path:
    """`frontend` or `migrations`: inside the package in a wheel, at the top of a checkout."""
    package = Path(__file__).resolve().parent
    packaged = package / "bundled" / folder
    return packaged if packaged.is_dir() else package.parents[1] / folder
