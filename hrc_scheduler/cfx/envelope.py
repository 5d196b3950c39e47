"""The envelope in which every CFX message travels, and the ways in which the standard writes ids and times."""

import gzip
import io
import json
import time
import uuid
import zlib
from dataclasses import dataclass
from datetime import datetime, timezone
from typing import Any, NamedTuple

from pydantic import BaseModel, ConfigDict, model_validator
from pydantic_core import from_json

from hrc_scheduler.formats.document import validate
from hrc_scheduler.model.errors import InputError

CFX_VERSION = "2.1"
MAX_MESSAGE_MB = 4
MAX_MESSAGE_BYTES = MAX_MESSAGE_MB * 2**20

_GZIP_MARK = b"\x1f\x8b"
_UTF8_MARK = b"\xef\xbb\xbf"
_OUR_IDS = uuid.UUID("6f0f6a3e-52c1-4f0b-9d57-0b8f3c7e21a4")

Json = dict[str, Any]


class Message(NamedTuple):
    name: str
    """In full, such as CFX.Production.WorkStarted."""
    body: Json


class Incoming(BaseModel):
    """Read as the SDK reads: keys in any case, unknown keys ignored, and null for an optional key that is left out."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _respell_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        spelling = {name.casefold(): name for name in cls.model_fields}
        given = {spelling[key.casefold()]: value for key, value in data.items() if key.casefold() in spelling}
        return {key: value for key, value in given.items() if value is not None or cls.model_fields[key].is_required()}


class IncomingEnvelope(Incoming):
    MessageName: str
    MessageBody: Json
    UniqueID: str = ""
    Source: str = ""
    Target: str = ""
    RequestID: str = ""


@dataclass(frozen=True)
class Envelope:
    message: Message
    source: str
    time_s: float
    """When it happened, not when it is sent."""
    unique_id: str
    target: str | None = None
    request_id: str | None = None

    @classmethod
    def now(cls, message: Message, source: str, answering: IncomingEnvelope | None = None) -> "Envelope":
        """For a message that tells of no event in the cell's log."""
        target, request_id = (answering.Source, answering.RequestID) if answering else ("", "")
        return cls(message, source, time.time(), str(uuid.uuid4()), target or None, request_id or None)

    def to_bytes(self) -> bytes:
        name, body = self.message
        envelope = {
            "MessageName": name,
            "Version": CFX_VERSION,
            "TimeStamp": timestamp(self.time_s),
            "UniqueID": self.unique_id,
            "Source": self.source,
            "Target": self.target,
            "RequestID": self.request_id,
            # The SDK sees the type only if it comes first.
            "MessageBody": {"$type": f"{name}, CFX"} | body,
        }
        return json.dumps(envelope, ensure_ascii=False).encode()


def unpack(payload: bytes) -> list[Any]:
    """The envelopes in an AMQP message, each still to be given to `open_envelope`."""
    # By its first bytes, since not every sender and broker keeps `content-encoding`.
    if payload.startswith(_GZIP_MARK):
        payload = _gunzip(payload)
    if len(payload) > MAX_MESSAGE_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_MESSAGE_MB} MB; send fewer orders at a time")
    try:
        content = from_json(payload.removeprefix(_UTF8_MARK))
    except ValueError as error:
        raise InputError(f"it is not JSON in UTF-8 ({error}); send a CFX envelope, or a list of them") from None
    return content if isinstance(content, list) else [content]


def open_envelope(data: Any) -> IncomingEnvelope:
    if not isinstance(data, dict):
        raise InputError("it is not a CFX envelope; send an object with MessageName and MessageBody")
    return validate(IncomingEnvelope, data)


def _gunzip(payload: bytes) -> bytes:
    """No more than shows that it is too large."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(payload)) as file:
            return file.read(MAX_MESSAGE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"its gzip data is damaged ({error}); send it again") from None


def stable_id(*names: object) -> str:
    """A GUID that is the same whenever it is made from the same names."""
    return str(uuid.uuid5(_OUR_IDS, json.dumps(names)))


def timestamp(time_s: float) -> str:
    return datetime.fromtimestamp(time_s, timezone.utc).isoformat(timespec="microseconds")


def time_span(seconds: float) -> str:
    """As .NET writes it: 00:01:25, or 2.03:00:00 with days."""
    minutes, whole_seconds = divmod(max(0, round(seconds)), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    clock = f"{hours:02}:{minutes:02}:{whole_seconds:02}"
    return f"{days}.{clock}" if days else clock
