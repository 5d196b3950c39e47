"""How the dispatcher behaves. config/params.yaml explains each setting."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DispatchSettings:
    """All times are seconds of cell time."""

    heartbeat_timeout_s: float = 10.0
    cobot_timeout_s: float = 10.0
    retry_limit: int = 2
    retry_pause_s: float = 10.0
    change_threshold_s: float = 10.0
    drift_tolerance: float = 0.5
    horizon_boards: int = 20
    idle_cpu_share: float = 0.0
    """The node's default is above 0. A virtual clock has no idle time to give."""
    learn_durations: bool = True
    learn_per_person: bool = False
    require_serial_scan: bool = False
    serial_pattern: str = ""
    lot_pattern: str = ""
    gather_s: float = 0.05
    """Changes that come within this time of each other share one replan."""
    replan_on_progress: bool = True
    """Off, the cell keeps to its plan for as long as it can: the baseline that replanning is measured against."""
