"""A dispatcher that a test drives by hand. Plans come at once, unless the test holds them back."""

from hrc_scheduler.execution import events
from hrc_scheduler.execution.clock import SteadyTime
from hrc_scheduler.execution.commands import Instruction, SendGoal
from hrc_scheduler.execution.controller import Controller
from hrc_scheduler.execution.events import Answer, GoalOutcome, StationState
from hrc_scheduler.execution.journal.store import Journal
from hrc_scheduler.execution.replanning.request import Method, PlanRequest
from hrc_scheduler.execution.replanning.solve_request import answer
from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.execution.state.board_record import BoardNews
from hrc_scheduler.model.problem import Problem

EXACT = Method("cpsat", seconds=2, threads=1)
QUICK = Method("heuristic", "given", repeatable=True)


def cell(*tasks, stations=1, robots=("r",), product=None, **keys):
    """Workers w1, w2, ... at ws1, ws2, ..., and one product, p."""
    numbers = range(1, stations + 1)
    data = {
        "stations": [{"id": f"ws{n}", "buffer": keys.get("buffer")} for n in numbers],
        "agents": [{"id": f"w{n}", "kind": "human", "station": f"ws{n}"} for n in numbers]
        + [{"id": name, "kind": "robot"} for name in robots],
        "products": [{"id": "p", "tasks": tasks, **(product or {})}],
    }
    keys.pop("buffer", None)
    return Problem.model_validate(data | keys)


def task(name, human=None, robot=None, **keys):
    durations = {kind: time for kind, time in (("human", human), ("robot", robot)) if time is not None}
    return {"id": name, "durations": durations, **keys}


def rounds(**keys):
    """Two rounds as `import --group` makes them. The worker inserts, turns and cuts, and the cobot solders."""
    places = {"R1": [10, 10], "R2": [20, 10], "C1": [30, 10], "J1": [40, 10]}

    def step(name, after, parts=(), face=None, **times):
        points = [places[part] for part in parts]
        times = times or {"human": 2 * len(parts) or 1}
        return task(name, **times, after=after, parts=parts, face=face, points=points, step=name.partition(".")[0])

    tasks = [
        step("load", [], face="top"),
        step("bend.1", ["load"], ["R1", "R2"], "top"),
        step("place.1", ["bend.1"], ["R1", "R2"], "top"),
        step("place.2", ["place.1"], ["C1"], "top"),
        step("turn.1", ["place.2"]),
        step("solder.1", ["turn.1"], ["R1", "R2", "C1"], "bottom", robot=6),
        step("cut.1", ["solder.1"], ["R1", "R2", "C1"], "bottom"),
        step("turn.2", ["cut.1"]),
        step("place.3", ["turn.2"], ["J1"], "top"),
        step("turn.3", ["place.3"]),
        step("solder.2", ["turn.3"], ["J1"], "bottom", robot=2),
        step("unload", ["solder.2"], face="bottom"),
    ]
    parts = [{"reference": name, "position": place, "pads": [{"position": place}]} for name, place in places.items()]
    return cell(*tasks, product={"parts": parts}, **keys)


LINE = cell(
    task("load", human=1),
    task("place", human=1, after=["load"], position=[0, 0]),
    task("solder", robot=5, after=["place"], position=[0, 0]),
    task("unload", human=1, after=["solder"]),
)


class Desk:
    def __init__(self, problem, journal=None, method=QUICK, **settings):
        self.problem, self.method, self.path = problem, method, journal
        self.settings = DispatchSettings(
            **{"heartbeat_timeout_s": 0, "cobot_timeout_s": 1000, "gather_s": 0} | settings
        )
        self.now, self.planning = 0.0, True
        self.clock_error_s, self.boot = 0.0, None
        """With a `boot`, the dispatcher is also told the steady time."""
        self.commands, self.requests, self.screens = [], [], {}
        self.journal = Journal(journal)
        self.start()

    def start(self):
        self.controller = Controller(self.problem, self.settings, self.journal)
        for station in self.problem.station_by_id:
            self.station(station, StationState.READY)
        for robot in self.problem.robots:
            self.hear(events.RobotSeen(robot.id, True))

    def restart(self):
        if self.path:
            self.journal.close()
            self.journal = Journal(self.path)
        self.screens.clear()
        self.start()

    @property
    def observed(self):
        return self.controller.dispatcher.observed

    @property
    def goals(self):
        return self.sent(SendGoal)

    @property
    def questions(self):
        return [question.id for question in self.observed.questions()]

    @property
    def alerts(self):
        return " ".join(alert.text for alert in self.observed.alerts)

    def sent(self, kind):
        return [command for command in self.commands if isinstance(command, kind)]

    def hear(self, event):
        steady = self.boot and SteadyTime(self.boot, self.now)
        commands = self.controller.handle(event, self.now + self.clock_error_s, steady)
        self.commands += commands
        self.screens |= {command.worker: command for command in commands if isinstance(command, Instruction)}
        self.requests += [command for command in commands if isinstance(command, PlanRequest)]
        if self.planning and self.requests:
            self.deliver_plan()
        return commands

    def deliver_plan(self):
        self.hear(events.PlanFound(answer(self.requests.pop(0), self.method)))

    def wait(self, seconds):
        """Wakes the dispatcher only when it asks to be, and at the end."""
        until = self.now + seconds
        while (wake_at := self.now + self.observed.timer.wake_at - self.observed.now) < until:
            self.now = wake_at
            self.hear(events.Tick())
        self.now = until
        self.hear(events.Tick())

    def station(self, name, state, stamp=None):
        self.hear(events.StationHeard(name, state, stamp=stamp))

    def order(self, *boards, stamp=None, **news):
        for board in boards:
            self.hear(events.BoardHeard(board, BoardNews(**{"product": "p"} | news), stamp))

    def command(self, board, verb, **keys):
        self.hear(events.BoardCommanded(board, verb, **keys))

    def report(self, worker="w1", said=Answer.DONE):
        assert self.screens[worker].dispatch, self.screens[worker].reason
        self.hear(events.WorkerReported(worker, self.screens[worker].dispatch, said))

    def begin_goal(self):
        self.hear(events.GoalProgressed(self.goals[-1].dispatch))

    def end_goal(self, outcome=GoalOutcome.DONE):
        self.hear(events.GoalEnded(self.goals[-1].dispatch, outcome))

    def shown(self, worker="w1"):
        screen = self.screens[worker]
        return f"{screen.board}/{screen.task}" if screen.dispatch else None

    def undo(self, worker="w1"):
        self.hear(events.WorkerUndid(worker, self.screens[worker].undo_dispatch))

    def answer(self, done=True):
        self.hear(events.OperatorAnswered(*self.questions, done))

    def work(self, until=None):
        """Do what goes out, until that task is out or nothing is. Returns the tasks, with their parts or face."""
        log = []
        while True:
            screen = next((screen for screen in self.screens.values() if screen.dispatch), None)
            goal = next((goal for goal in self.goals if goal.dispatch in self.observed.dispatches), None)
            if not (screen or goal) or (screen or goal).task == until:
                return log
            self.wait(1)
            if screen:
                face = [screen.face] if screen.task in ("return_board", "turn_board") else []
                log.append(" ".join([screen.task, *screen.parts, *face]))
                self.report(screen.worker)
            else:
                log.append(" ".join([goal.task, *(target.part.reference for target in goal.parts)]))
                self.hear(events.GoalEnded(goal.dispatch, GoalOutcome.DONE))
