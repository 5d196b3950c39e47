"""What a worker's page is sent: the instruction in the worker's language, and the products that it will draw."""

from collections.abc import Sequence

from hrc_scheduler.hmi.cell_view import CellView
from hrc_scheduler.hmi.link import Data
from hrc_scheduler.hmi.product_view import ProductView, TaskWords
from hrc_scheduler.hmi.worker_session import WorkerSession
from hrc_scheduler.model.wording import Wording, english

# The coordinator's task ids for work on a board that is none of its product's tasks.
BOARD_HANDLING_KEYS = {
    "remove_board": "task.remove_board",
    "return_board": "task.return_board",
    "turn_board": "task.turn",
}


def worker_screen(cell: CellView, session: WorkerSession, wording: Wording) -> Data:
    """Each product has a key of its own, so the stream sends it once, and before the tap that needs it."""
    screen = {
        "alive": cell.coordinator_alive,
        "zone_mm": cell.min_distance_mm,
        "fixtures": cell.fixtures_of(session.worker_id),
        "crew": cell.crew,
        "instruction": None,
        **session.view(),
    }
    if session.instruction is None:
        return screen
    translator = _Translator(cell, session.instruction, wording)
    boards = [session.instruction["board_id"], *(task["board_id"] for task in session.instruction["next_tasks"])]
    products = filter(None, map(translator.product_of, boards))
    return screen | {"instruction": translator.instruction()} | {product.key: product.layout for product in products}


def scan_answer(response: Data, wording: Wording) -> Data:
    """The response of `scan`, whether it took the code or not, with its `text` in the worker's language."""
    phrase = response["phrase"]
    is_known = phrase["key"] in wording.texts
    text = wording.say(phrase["key"], **_values_of(phrase)) if is_known else response["message"]
    return {field: response[field] for field in ("success", "kind", "parts", "can_replace")} | {"text": text}


def _values_of(phrase: Data) -> dict[str, str]:
    return dict(zip(phrase["names"], phrase["values"], strict=False))


class _Translator:
    def __init__(self, cell: CellView, instruction: Data, wording: Wording) -> None:
        self._cell = cell
        self._instruction = instruction
        self._wording = wording

    def instruction(self) -> Data:
        original = self._instruction
        product = self.product_of(original["board_id"])
        words = self._present_task()
        return original | {
            "product_key": product.key if product else "",
            "text": words.headline,
            "note": words.note,
            "reason": self._phrase(original["reason_phrase"]) or original["reason"],
            "warning": self._phrase(original["warning_phrase"]) or original["warning"],
            "next_tasks": list(map(self._task_ref, original["next_tasks"])),
            "other_tasks": list(map(self._task_ref, original["other_tasks"])),
            "undo_task": self._task_ref(original["undo_task"]),
        }

    def product_of(self, board_id: str) -> ProductView | None:
        if board_id == self._instruction["board_id"]:
            return self._cell.product(self._instruction["product_id"], self._instruction["revision"])
        return self._cell.product_of_board(board_id) if board_id else None

    def _present_task(self) -> TaskWords:
        original = self._instruction
        key_with_face = f"task.{original['kind']}_{original['face']}"
        if key_with_face in english().texts:
            return TaskWords(self._wording.say(key_with_face, board=original["board_id"]))
        words = self._words(original["board_id"], original["task_id"], original["parts"])
        return words or TaskWords(original["text"])

    def _task_ref(self, task: Data) -> Data:
        words = self._words(task["board_id"], task["task_id"])
        return task | {"text": words.headline} if words else task

    def _words(self, board_id: str, task_id: str, parts: Sequence[str] = ()) -> TaskWords | None:
        product = self.product_of(board_id)
        if product and (words := product.words(self._wording, task_id, parts)):
            return words
        key = BOARD_HANDLING_KEYS.get(task_id)
        return TaskWords(self._wording.say(key, board=board_id)) if key else None

    def _phrase(self, phrase: Data) -> str:
        """Empty for a key that we lack, as from a newer coordinator."""
        if phrase["key"] not in self._wording.texts:
            return ""
        values = _values_of(phrase)
        if phrase["key"] == "wait.changeover" and values.get("agent") == self._instruction["worker_id"]:
            return self._wording.say("wait.own_changeover")
        board_id: str = values.get("board") or self._instruction["board_id"]
        if "task" in values and (words := self._words(board_id, values["task"])):
            values["task"] = self._wording.say("page.task_name", task=words.headline)
        return self._wording.say(phrase["key"], **values)
