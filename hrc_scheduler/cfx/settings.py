"""The bridge's settings, which are its node's parameters. config/params.yaml explains each."""

import re
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from pydantic import BaseModel, ConfigDict, field_validator, model_validator

from hrc_scheduler.formats.text import read_text
from hrc_scheduler.model.errors import InputError

_HOST = r"[\w-]{1,63}(\.[\w-]{1,63})*|\[[\da-fA-F:]+\]"
_BROKER_URL = re.compile(rf"amqps?://({_HOST})(:(?P<port>\d{{1,5}}))?/?", re.ASCII)
_PLACEHOLDER = re.compile(r"\{(PartNumber|PartRevision)\}")
_MAX_HANDLE_LENGTH = 150


class Credentials(NamedTuple):
    user: str
    password: str

    def __repr__(self) -> str:
        return f"Credentials of {self.user}"


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True)

    broker: str = "amqp://127.0.0.1:5672"
    virtual_host: str = ""
    credentials_file: str = ""
    ca_file: str = ""
    handle: str = ""
    orders_address: str = "/queue/{handle}.orders"
    events_address: str = "/queue/{handle}.events"
    work_area: str = ""
    product_id: str = "{PartNumber}"
    send_history: bool = True
    state_file: str = ""

    @field_validator("broker")
    @classmethod
    def _require_plain_url(cls, url: str) -> str:
        match = _BROKER_URL.fullmatch(url)
        if not match or int(match["port"] or 0) > 65535:
            raise InputError("it must look like amqps://host:5671 or amqp://host:5672")
        return url.rstrip("/")

    @field_validator("handle")
    @classmethod
    def _require_routable_handle(cls, handle: str) -> str:
        """It becomes part of a routing key, which has 255 bytes at most."""
        if len(handle.encode()) > _MAX_HANDLE_LENGTH or not handle.isprintable():
            raise InputError(f"use up to {_MAX_HANDLE_LENGTH} printable characters, as in Vendor.Model.Serial")
        return handle

    @field_validator("product_id")
    @classmethod
    def _require_known_placeholders(cls, pattern: str) -> str:
        if "{PartNumber}" not in pattern or "{" in _PLACEHOLDER.sub("", pattern):
            raise InputError("it must have {PartNumber}, and may have {PartRevision}")
        return pattern

    @model_validator(mode="after")
    def _require_fitting_parts(self) -> "Settings":
        if not self.orders_address or not self.events_address or self.orders_address == self.events_address:
            raise InputError("orders and events each need an address of their own", place=("events_address",))
        if self.ca_file and not self.uses_tls:
            raise InputError("it has no effect with amqp://; use an amqps:// broker", place=("ca_file",))
        return self

    @property
    def uses_tls(self) -> bool:
        return self.broker.startswith("amqps:")

    @property
    def broker_host(self) -> str:
        return urlsplit(self.broker).hostname or ""

    def address(self, pattern: str) -> str:
        return pattern.replace("{handle}", self.handle)

    def product_of(self, part_number: str, revision: str) -> str:
        values = {"PartNumber": part_number, "PartRevision": revision}
        return _PLACEHOLDER.sub(lambda match: values[match[1]], self.product_id)

    def credentials(self) -> Credentials | None:
        if not self.credentials_file:
            return None
        path = Path(self.credentials_file).expanduser()
        line = read_text(path).strip()
        user, _, password = line.partition(":")
        if not user or not password or "\n" in line:
            raise InputError("it must have one line: the user's name, a colon and the password", file=str(path))
        return Credentials(user, password)
