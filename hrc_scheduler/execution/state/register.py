"""Records by id, which anybody may look up and only their owner adds and removes."""

from collections.abc import Iterator, Mapping, ValuesView
from typing import TypeVar

_Entry = TypeVar("_Entry")


class Register(Mapping[str, _Entry]):
    def __init__(self, by_id: dict[str, _Entry]) -> None:
        self._by_id = by_id

    def __getitem__(self, key: str) -> _Entry:
        return self._by_id[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_id)

    def __len__(self) -> int:
        return len(self._by_id)

    def __contains__(self, key: object) -> bool:
        return key in self._by_id

    def values(self) -> ValuesView[_Entry]:
        return self._by_id.values()
