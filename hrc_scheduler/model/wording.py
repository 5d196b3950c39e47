"""What workers read. The texts are in config/wording/, one file for each language."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import yaml

from hrc_scheduler.model.product import Product, Task
from hrc_scheduler.resources import config_path

PLACEHOLDER = re.compile(r"\{(\w+)\}")
MAX_LISTED_PARTS = 4
# In these steps the worker picks parts by their value. In the others they are on the board, and go by reference.
PICKING_STEPS = ("bend", "place")


@dataclass(frozen=True)
class Phrase:
    """A text that is not in a language yet: a key of the wording files, and what its placeholders stand for.

    The empty phrase says nothing. A screen shows the value named `task`, which is a task's id, as that task's words.
    """

    key: str = ""
    values: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, key: str, **values: object) -> "Phrase":
        return cls(key, tuple((name, str(value)) for name, value in values.items()))

    def __bool__(self) -> bool:
        return bool(self.key)

    @property
    def text(self) -> str:
        """In English."""
        return english().say(self.key, **dict(self.values)) if self else ""


@dataclass(frozen=True)
class Wording:
    """The texts of one language, by key."""

    texts: Mapping[str, str]

    def say(self, key: str, /, **values: object) -> str:
        return PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), self.texts[key])

    def task(self, task_id: str, step: str, values: Mapping[str, str]) -> str:
        """Words for a task, or its id if its step has none. `values` has the value of each of its parts."""
        if not step:
            part, _, step = task_id.rpartition(".")
            values = values or ({part: ""} if part else {})
        key = f"task.{step}"
        if key not in self.texts or ("{parts}" in self.texts[key] and not values):
            return task_id
        return self.say(key, parts=self._by_value(values) if step in PICKING_STEPS else self.listed(list(values)))

    def listed(self, references: list[str]) -> str:
        if len(references) <= MAX_LISTED_PARTS:
            return ", ".join(references)
        shown = references[: MAX_LISTED_PARTS - 1]
        return self.say("parts.many", parts=", ".join(shown), count=len(references) - len(shown))

    def _by_value(self, values: Mapping[str, str]) -> str:
        references, distinct = list(values), set(values.values())
        if len(distinct) != 1 or "" in distinct:
            return self.listed(references)
        key = "parts.one" if len(references) == 1 else "parts.alike"
        return self.say(key, part=references[0], count=len(references), value=distinct.pop())


@cache
def english() -> Wording:
    return Wording(yaml.safe_load(config_path("wording/en.yaml").read_text(encoding="utf-8")))


def task_text(task: Task, product: Product | None = None) -> str:
    """The task's own text, else English words for its step and parts. The product adds the parts' values."""
    known = product.part_by_reference if product else {}
    values = {name: known[name].value if name in known else "" for name in task.parts}
    return task.text or english().task(task.id, task.step or "", values)
