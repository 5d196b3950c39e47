"""One revision of a product, as the pages know it from the layout."""

from collections.abc import Sequence
from typing import NamedTuple

from hrc_scheduler.hmi.link import Data
from hrc_scheduler.model.wording import Wording, english


class TaskWords(NamedTuple):
    headline: str
    note: str = ""
    """The plant's own text for the task, unless that is the headline."""


class ProductView:
    def __init__(self, layout: Data) -> None:
        self.layout = layout
        self.key = f"product {layout['revision']}"
        self._tasks = {task["task_id"]: task for task in layout["tasks"]}
        self._values = {part["reference"]: part["value"] for part in layout["parts"]}

    def without_drawing(self) -> Data:
        """All that the supervisor's page needs. Pads and outlines are most of a layout."""
        return {name: self.layout[name] for name in ("product_id", "revision", "superseded")} | {
            "tasks": [{name: task[name] for name in ("task_id", "text", "parts")} for task in self._tasks.values()],
            "parts": [{"reference": reference, "value": value} for reference, value in self._values.items()],
        }

    def words(self, wording: Wording, task_id: str, parts: Sequence[str] = ()) -> TaskWords | None:
        """A task in the wording's language. `parts` are those to work on, if they are not all of the task's."""
        task = self._tasks.get(task_id)
        if task is None:
            return None
        headline = self._headline(wording, task, parts or task["parts"])
        is_plants_own_text = task["text"] != self._headline(english(), task, task["parts"])
        if not is_plants_own_text or task["text"] == headline:
            return TaskWords(headline)
        has_words_for_step = task["step"] and headline != task_id
        return TaskWords(headline, task["text"]) if has_words_for_step else TaskWords(task["text"])

    def _headline(self, wording: Wording, task: Data, parts: Sequence[str]) -> str:
        values = {reference: self._values.get(reference, "") for reference in parts}
        return wording.task(task["task_id"], task["step"], values)
