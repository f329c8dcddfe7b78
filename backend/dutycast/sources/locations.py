"""Where a source's data lie. The patterns keep a user's text from altering an agency's address."""

import hashlib
import re
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field


def _like(example: str, pattern: str) -> AfterValidator:
    def check(text: str) -> str:
        if len(text) > 1000 or not re.fullmatch(pattern, text, re.ASCII):
            raise ValueError(f"Write it like {example}")
        return text

    return AfterValidator(check)


class _Location(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)


class AbsLocation(_Location):
    kind: Literal["abs"] = "abs"
    dataflow: Annotated[str, _like("RES_DWELL_ST or ABS,RES_DWELL_ST,1.0.0", r"\w[\w.-]*(,[\w.-]+){0,2}")]
    key: Annotated[str, _like("1.AUS.Q or all", r"[\w.+@$-]*\w[\w.+@$-]*")] = "all"


class FredLocation(_Location):
    kind: Literal["fred"] = "fred"
    series_id: Annotated[str, _like("USSTHPI", r"\w+")]


class RbaLocation(_Location):
    kind: Literal["rba"] = "rba"
    table: Annotated[str, _like("F5 or F1.1", r"\w[\w.-]*")]


class OnsLocation(_Location):
    kind: Literal["ons"] = "ons"
    topic: Annotated[str, _like("economy/inflationandpriceindices", r"/?[\w-]+(/[\w-]+)*/?")]
    cdid: Annotated[str, _like("L55O", r"\w+")]
    dataset: Annotated[str, _like("MM23", r"\w+")]


class UrlLocation(_Location):
    kind: Literal["url"] = "url"
    address: str = Field(min_length=1, max_length=2000)


class FolderLocation(_Location):
    kind: Literal["folder"] = "folder"
    path: str = Field(default=".", max_length=1000, description="A folder within the operator's root.")
    pattern: str = Field(default="*", min_length=1, max_length=200, description="Such as duty-*.xlsx.")


RemoteLocation = AbsLocation | FredLocation | RbaLocation | OnsLocation | UrlLocation
Location = Annotated[RemoteLocation | FolderLocation, Field(discriminator="kind")]


@dataclass(frozen=True)
class File:
    name: str
    content: bytes

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()
