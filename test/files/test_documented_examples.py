import re
from pathlib import Path

from hrc_scheduler.formats import load_problem
from hrc_scheduler.formats.includes import ProblemFile
from hrc_scheduler.model.schedule import Run, Schedule

DOCS = Path(__file__).parents[2] / "docs"


def example(page, language):
    return re.search(f"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)[1]


def test_the_example_problem_loads(write):
    assert load_problem(write("lamp.yaml", example("format.md", "yaml"))).task_of("lamp-2", "lid").joint_duration == 3


def test_the_example_task_table_imports(imported):
    press = imported({"study.csv": example("import.md", "csv")}).product.task_by_id["2"]
    assert (press.durations, press.joint_duration, press.text) == ({"human": 70}, 45, "Press in the bearing")


def test_every_key_is_documented():
    schema = ProblemFile.model_json_schema()
    keys = {key for model in (schema, *schema["$defs"].values()) for key in model["properties"]}
    quoted = " ".join(re.findall(r"`([^`\n]+)`", (DOCS / "format.md").read_text()))
    assert {*keys, *Schedule.model_fields, *Run.model_fields} - set(re.findall(r"\w+", quoted)) == set()
