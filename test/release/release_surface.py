"""Describes the public surface as plain data, and compares that with what the release recorded."""

import dataclasses
import enum
import inspect
import json
import re
import runpy
import subprocess
import sys
import typing
from importlib import import_module
from pathlib import Path
from unittest.mock import MagicMock, patch

import typer
import yaml
from pydantic import BaseModel

import hrc_scheduler
from hrc_scheduler.planning import warm_up

ROOT = Path(__file__).parents[2]
DATA = Path(__file__).with_name("data")
REQUIRED = "<required>"
METHODS = ("Snapshot.cut_off", *(f"{m}.{f}" for m in ("Problem", "Schedule", "Run") for f in ("replace", "to_data")))


def released(name):
    return json.loads((DATA / name).read_text("utf-8"))


def losses(old, new, place=""):
    """All that `new` has lost or changed. A mapping may gain keys; a list must keep its length and order."""
    if isinstance(old, dict) and isinstance(new, dict):
        found = [f"{place}/{key} is gone" for key in old if key not in new]
        return found + [loss for key in old if key in new for loss in losses(old[key], new[key], f"{place}/{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [loss for index, item in enumerate(old) for loss in losses(item, new[index], f"{place}/{index}")]
    is_same = old == new and isinstance(old, bool) == isinstance(new, bool)
    return [] if is_same else [f"{place} was {old!r}, and is {new!r}"]


def plain(value):
    """As JSON would hold it, without the names of classes: those are internal."""
    if isinstance(value, BaseModel):
        fields = type(value).model_fields
        return {field.alias or name: plain(getattr(value, name)) for name, field in fields.items()}
    if dataclasses.is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, enum.Enum):
        return value.value
    return str(value) if isinstance(value, Path) else value


def _inputs(entries):
    """What is required stands in a list, so that only optional entries can be added."""
    return {"required": sorted(name for name, entry in entries.items() if entry["default"] == REQUIRED), "all": entries}


def _leaves(annotation):
    arguments = typing.get_args(annotation)
    return [leaf for argument in arguments for leaf in _leaves(argument)] if arguments else [annotation]


def _is_a(annotation, base):
    return inspect.isclass(annotation) and issubclass(annotation, base)


def _arguments(function):
    entries = {}
    for position, (name, argument) in enumerate(inspect.signature(function).parameters.items()):
        if argument.kind in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL):
            continue
        default = argument.default
        if default is argument.empty:
            default = REQUIRED
        elif repr(default) == "<factory>":
            default = getattr(function(), name)
        entries[name] = {"default": plain(default)}
        if argument.kind is not argument.KEYWORD_ONLY:
            entries[name]["position"] = position
        if argument.kind is not argument.POSITIONAL_ONLY:
            entries[name]["by_name"] = True
    return _inputs(entries)


def _fields(model):
    entries = {}
    for name, field in model.model_fields.items():
        default = REQUIRED if field.is_required() else plain(field.get_default(call_default_factory=True))
        entries[name] = {"key": field.alias or name, "default": default}
        for leaf in _leaves(field.annotation):
            if _is_a(leaf, BaseModel):
                entries[name]["fields"] = _fields(leaf)
    return _inputs(entries)


def python_api():
    surface = {"planning.warm_up": _arguments(warm_up)}
    for name in hrc_scheduler.__all__:
        member = getattr(hrc_scheduler, name)
        surface[name] = _fields(member) if _is_a(member, BaseModel) else _arguments(member)
        if _is_a(member, Exception):
            surface[name]["caught_as"] = {base.__name__: True for base in member.__mro__}
    for name in METHODS:
        owner, method = name.split(".")
        surface[name] = _arguments(getattr(getattr(hrc_scheduler, owner), method))
    return surface


def entry_points():
    """Each program's module and function."""
    section = (ROOT / "pyproject.toml").read_text().partition("[project.scripts]")[2].partition("\n[")[0]
    return {name: (module, main) for name, module, main in re.findall(r'^(\S+) = "(.+):(.+)"$', section, re.M)}


def program(name):
    """The command that runs a program as its installed script does."""
    module, main = entry_points()[name]
    return [sys.executable, "-c", f"import sys; sys.argv[0] = {name!r}; from {module} import {main}; {main}()"]


def programs():
    return {name: callable(getattr(import_module(module), main)) for name, (module, main) in entry_points().items()}


def _options(command):
    hints, entries, position = typing.get_type_hints(inspect.unwrap(command.callback)), {}, 0
    for option in command.params:
        leaves = _leaves(hints[option.name])
        entry = {
            "default": REQUIRED if option.required else plain(option.default),
            "values": option.nargs,
            "repeats": option.multiple,
            "types": {kind.__name__: True for kind in (bool, int, float, str, Path) if kind in leaves},
            "choices": {choice.value: True for leaf in leaves if _is_a(leaf, enum.Enum) for choice in leaf},
        }
        if option.param_type_name == "argument":
            position += 1
            entries[f"argument {position}"] = entry
        else:
            entries |= dict.fromkeys([*option.opts, *option.secondary_opts], entry)
    return _inputs(entries)


def commands():
    """Catches the app that `hrc-scheduler --help` is about to run."""
    module, main = entry_points()["hrc-scheduler"]
    with patch.object(typer.Typer, "__call__", autospec=True) as run, patch.object(sys, "argv", ["", "--help"]):
        getattr(import_module(module), main)()
    group = typer.main.get_command(run.call_args.args[0])
    return {name: _options(command) for name, command in group.commands.items()}


def _definition(text):
    """Fields are keyed by their position, so that a new one can only come last."""
    fields, constants = {}, {}
    for line in text.splitlines():
        words = " ".join(line.partition("#")[0].split())
        if constant := re.fullmatch(r"(\S+) (\w+) ?= ?(.*)", words):
            constants[constant[2]] = f"{constant[1]} {constant[3]}"
        elif words:
            fields[str(len(fields))] = words
    return {"fields": fields, "constants": constants}


def interfaces():
    files = [path for kind in ("msg", "srv", "action") for path in sorted((ROOT / kind).glob(f"*.{kind}"))]
    return {path.name: list(map(_definition, re.split(r"(?m)^---\s*$", path.read_text()))) for path in files}


def parameter_file():
    nodes = yaml.safe_load((ROOT / "config/params.yaml").read_text())
    return {
        node: {name: [type(value).__name__, value] for name, value in content["ros__parameters"].items()}
        for node, content in nodes.items()
    }


def launch_arguments():
    """In a process of its own, since `launch` is replaced: the ROS wheels come without it."""
    return json.loads(subprocess.run([sys.executable, __file__], stdout=subprocess.PIPE, check=True).stdout)


def _declared_launch_arguments():
    launch = MagicMock()
    sys.modules.update({"launch": launch, "launch.actions": launch.actions})
    for name in ("launch.substitutions", "launch.conditions", "launch_ros", "launch_ros.actions"):
        sys.modules[name] = MagicMock()
    launch.LaunchDescription = list
    launch.actions.DeclareLaunchArgument = lambda name, default_value=REQUIRED, **_: (name, default_value)
    surface = {}
    for path in sorted((ROOT / "launch").glob("*.launch.py")):
        actions = runpy.run_path(str(path))["generate_launch_description"]()
        declared = [action for action in actions if isinstance(action, tuple)]
        entries = {name: {"default": re.sub(r"^/.*/config/", "config/", default)} for name, default in declared}
        surface[path.name] = _inputs(entries)
    return surface


PARTS = {part.__name__: part for part in (python_api, programs, commands, interfaces, parameter_file, launch_arguments)}


def run_cli(*arguments):
    command = [sys.executable, "-m", "hrc_scheduler", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def import_board(output, *options):
    files = (DATA / "board.kicad_pcb", DATA / "parts.csv")
    result = run_cli("import", *files, "--process", DATA / "process.yaml", "--output", output, *options)
    assert result.returncode == 0, result.stderr


def load_product(path, folder):
    """With every default filled in. A product file is read by including it in a cell."""
    agents = [{"id": "w", "kind": "human", "station": "s"}, {"id": "r", "kind": "robot"}]
    (folder / "product.yaml").write_bytes(path.read_bytes())
    cell = {"include": ["product.yaml"], "stations": [{"id": "s"}], "agents": agents}
    (folder / "order.json").write_text(json.dumps(cell | {"boards": [{"id": "b", "product": "board"}]}))
    problem = hrc_scheduler.load_problem(folder / "order.json")
    return {"time_unit_s": problem.time_unit_s, "products": plain(problem.products)}


if __name__ == "__main__":
    print(json.dumps(_declared_launch_arguments()))
