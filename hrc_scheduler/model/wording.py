"""Tasks in plain words."""

from hrc_scheduler.model.product import Task

_STEPS = {
    "bend": "Bend the leads of {}",
    "place": "Place {}",
    "solder": "Solder {}",
    "cut": "Cut the leads of {}",
}
_WHOLE_BOARD = {"load": "Load the board", "unload": "Unload the board"}


def task_text(task: Task) -> str:
    """The task's own text, else words for an id such as `R1.place`, else the id."""
    part, _, step = task.id.rpartition(".")
    if task.text:
        return task.text
    if part and step in _STEPS:
        return _STEPS[step].format(part)
    return _WHOLE_BOARD.get(task.id, task.id)
