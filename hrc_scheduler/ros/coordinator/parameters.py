"""The coordinator's parameters. config/params.yaml explains each."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from hrc_scheduler.execution.journal.upkeep import DAY_S, Retention
from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.formats import load_cell, load_products
from hrc_scheduler.model.errors import InputError
from hrc_scheduler.model.problem import ChangedCell, Problem
from hrc_scheduler.ros.names import require_distinct_tokens, state_folder
from hrc_scheduler.ros.running import validated_parameters

# These take effect with the next solve. The others are read when the node is configured.
LIVE = frozenset({"method", "order", "time_budget_s", "planner_threads", "seed"})

_Positive = Annotated[float, Field(gt=0)]
_NotNegative = Annotated[float, Field(ge=0)]


def _regular_expression(text: str) -> str:
    try:
        return re.compile(text).pattern
    except re.error as error:
        raise ValueError(f"give a regular expression ({error})") from None


_Pattern = Annotated[str, AfterValidator(_regular_expression)]


class Parameters(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    cell_file: str = ""
    product_files: list[str] = [""]
    journal: str = ""
    autostart: bool = True
    method: str = Method.name
    order: str = ""
    time_budget_s: _Positive = Method.seconds
    planner_threads: Annotated[int, Field(ge=1, le=64)] = Method.threads
    seed: Annotated[int, Field(ge=0, lt=2**31)] = Method.seed
    horizon_boards: Annotated[int, Field(ge=1)] = DispatchSettings.horizon_boards
    drift_tolerance: _NotNegative = DispatchSettings.drift_tolerance
    change_threshold_s: _NotNegative = DispatchSettings.change_threshold_s
    idle_cpu_share: Annotated[float, Field(ge=0, le=1)] = 0.25
    heartbeat_timeout_s: _NotNegative = DispatchSettings.heartbeat_timeout_s
    cobot_timeout_s: _Positive = DispatchSettings.cobot_timeout_s
    retry_limit: Annotated[int, Field(ge=0)] = DispatchSettings.retry_limit
    retry_pause_s: _NotNegative = DispatchSettings.retry_pause_s
    learn_durations: bool = DispatchSettings.learn_durations
    learn_per_person: bool = DispatchSettings.learn_per_person
    require_serial_scan: bool = DispatchSettings.require_serial_scan
    serial_pattern: _Pattern = DispatchSettings.serial_pattern
    lot_pattern: _Pattern = DispatchSettings.lot_pattern
    archive_after_days: _NotNegative = 0.0
    archive_file: str = ""
    forget_people_after_days: _NotNegative = 0.0
    speed: _Positive = 1.0

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Parameters":
        parameters = validated_parameters(cls, values)
        parameters.planning_method().require_known("parameter ")
        return parameters

    def planning_method(self) -> Method:
        return Method(self.method, self.order or None, self.time_budget_s, self.planner_threads, self.seed)

    def settings(self) -> DispatchSettings:
        """Messages come no faster in a sped-up cell, so the timeouts that wait for them stretch."""
        return DispatchSettings(
            heartbeat_timeout_s=self.heartbeat_timeout_s * self.speed,
            cobot_timeout_s=self.cobot_timeout_s * self.speed,
            gather_s=DispatchSettings.gather_s * self.speed,
            retry_limit=self.retry_limit,
            retry_pause_s=self.retry_pause_s,
            change_threshold_s=self.change_threshold_s,
            drift_tolerance=self.drift_tolerance,
            horizon_boards=self.horizon_boards,
            idle_cpu_share=self.idle_cpu_share,
            learn_durations=self.learn_durations,
            learn_per_person=self.learn_per_person,
            require_serial_scan=self.require_serial_scan,
            serial_pattern=self.serial_pattern,
            lot_pattern=self.lot_pattern,
        )

    def retention(self) -> Retention:
        boards_s, people_s = self.archive_after_days * DAY_S, self.forget_people_after_days * DAY_S
        return Retention(boards_s or None, people_s or None, self.archive_file)

    def cell_to_run(self, has_run_before: bool) -> tuple[Problem, str]:
        """A cell that has run before goes on even if its products no longer fit its agents. The text then says so."""
        try:
            return self.cell(), ""
        except InputError as misfit:
            if not has_run_before:
                raise
            return self.cell(ChangedCell), f"The cell goes on as far as it can, but its files need mending. {misfit}."

    def cell(self, model: type[Problem] = Problem) -> Problem:
        """With the products of all the files. Boards arrive by topic, so the cell file's are left out."""
        if not self.cell_file:
            raise InputError("it is empty; set it to the path of a cell file", place="parameter cell_file")
        cell = load_cell(Path(self.cell_file).expanduser(), model).replace(boards=())
        try:
            require_distinct_tokens(cell.agent_by_id)
        except InputError as error:
            error.file = self.cell_file
            raise
        products = dict(cell.product_by_id)
        for path in filter(None, self.product_files):
            for product in load_products(Path(path).expanduser(), cell):
                if products.setdefault(product.id, product) != product:
                    raise InputError(f"another file has a product called {product.id!r}; rename one", file=path)
        return cell.replace(products=tuple(products.values()))

    def journal_path(self, namespace: str) -> Path:
        """By default, each namespace has its own."""
        return Path(self.journal) if self.journal else state_folder(namespace) / "journal.sqlite"
