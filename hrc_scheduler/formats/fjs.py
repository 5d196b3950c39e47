"""Flexible job shops (.fjs): one board at one station, with machines as robots and jobs as chains of tasks."""

import re
from itertools import dropwhile
from pathlib import Path
from typing import Any

from hrc_scheduler.formats.numbers import parse_number
from hrc_scheduler.model.cell import MAX_AGENTS
from hrc_scheduler.model.errors import InputError

MAX_LENGTH = 2_000_000

Operation = list[tuple[int, int]]

_SEPARATORS = re.compile(r"[\s;]+")
_HEADER = re.compile(r"\s*\d+[ \t]+\d+([ \t]+[\d.,]+)?[ \t]*\n\s*\d")


def is_job_shop(path: Path, text: str) -> bool:
    """These files are also passed around as .txt."""
    return path.suffix.lower() == ".fjs" or bool(_HEADER.match(text[:1000]))


def parse_job_shop(path: Path, text: str) -> dict[str, Any]:
    """The data of a problem file. Machines keep the numbers that the file gives them, from 0 or from 1."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"is longer than the limit of {MAX_LENGTH:,} characters; split it", file=str(path))
    rows = [(number, _SEPARATORS.split(line.strip(" \t;\xa0"))) for number, line in enumerate(text.split("\n"), 1)]
    rows = [(number, words) for number, words in rows if words[0] and not words[0].startswith("#")]
    rows = list(dropwhile(lambda row: not row[1][0].isdecimal(), rows))  # Titles.
    if not rows:
        raise InputError("holds no job shop; begin with the numbers of jobs and machines", file=str(path))
    jobs = {}
    number = rows[0][0]
    try:
        machine_count = _machine_count(rows[0][1], len(rows) - 1)
        for number, words in rows[1:]:
            jobs[number] = _parse_job(words)
        first = 0 if any(machine == 0 for job in jobs.values() for way in job for machine, _ in way) else 1
        machines = range(first, first + machine_count)
        for number in jobs:
            _require_machines(jobs[number], machines)
    except InputError as error:
        raise InputError(error.message, file=str(path), place=f"line {number}") from None
    return _as_problem(list(jobs.values()), machines)


def _whole_numbers(words: list[str]) -> list[int]:
    numbers = [parse_number(word) for word in words]
    for word, number in zip(words, numbers, strict=True):
        if number < 0 or number != int(number):
            raise InputError(f"{word} is negative or fractional; write whole numbers from 0 on")
    return [int(number) for number in numbers]


def _machine_count(header: list[str], job_lines: int) -> int:
    if len(header) not in (2, 3):
        raise InputError("this is no header; begin with the numbers of jobs and machines")
    job_count, machine_count = _whole_numbers(header[:2])
    if job_count != job_lines:
        raise InputError(f"announces {job_count} jobs, but {job_lines} lines follow; write each job on one line")
    if not 1 <= machine_count <= MAX_AGENTS:
        raise InputError(f"announces {machine_count} machines; use 1 to {MAX_AGENTS}")
    return machine_count


def _parse_job(words: list[str]) -> list[Operation]:
    """fjsplib trusts the counts in a line, so they are checked against its length."""
    from fjsplib.read import parse_job_line

    numbers = _whole_numbers(words)
    try:
        operations = parse_job_line(numbers)
    except IndexError:
        operations = None
    position = 1
    for _ in operations or ():
        position += 1 + 2 * numbers[position]
    if operations is None or position != len(numbers):
        raise InputError("the counts of operations and machines do not fit the line's length; correct them")
    return [[(machine + 1, time) for machine, time in operation] for operation in operations]


def _require_machines(job: list[Operation], machines: range) -> None:
    for operation in job:
        if not operation or len(dict(operation)) < len(operation):
            raise InputError("an operation has no machine, or the same one twice; list each of its machines once")
        for machine, _ in operation:
            if machine not in machines:
                counted = f"this file counts its machines from {machines[0]} to {machines[-1]}"
                raise InputError(f"there is no machine {machine}: {counted}; correct it or the header")


def _as_problem(jobs: list[list[Operation]], machines: range) -> dict[str, Any]:
    tasks = [
        {
            "id": f"j{job}.o{step}",
            "durations": {f"m{machine}": time for machine, time in operation},
            "after": [f"j{job}.o{step - 1}"] if step > 1 else [],
        }
        for job, operations in enumerate(jobs, 1)
        for step, operation in enumerate(operations, 1)
    ]
    return {
        "stations": [{"id": "shop"}],
        "agents": [{"id": f"m{machine}", "kind": "robot"} for machine in machines],
        "products": [{"id": "jobs", "tasks": tasks}],
        "boards": [{"id": "order", "product": "jobs"}],
    }
