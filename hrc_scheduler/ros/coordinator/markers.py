"""The cell as RViz shows it: stations, boards, the parts being worked on, and the robots' safety zones."""

from collections.abc import Iterator

from geometry_msgs.msg import Point, Pose, Vector3
from std_msgs.msg import ColorRGBA
from transforms3d.quaternions import rotate_vector
from visualization_msgs.msg import Marker, MarkerArray

from hrc_scheduler.model.geometry import CELL_FRAME, DEFAULT_BOARD_MM
from hrc_scheduler.msg import (
    BoardStatus,
    CellLayout,
    CellState,
    ProductLayout,
    ScheduledTask,
    StationLayout,
    StationStatus,
    TaskLayout,
    WorkstationState,
)

Place = tuple[float, float]
Triple = tuple[float, float, float]
Colour = tuple[float, float, float, float]

# Okabe and Ito's hues, as on the web pages.
WORKER, ROBOT, ZONE = (0.34, 0.71, 0.91, 1.0), (0.90, 0.62, 0.0, 1.0), (0.90, 0.62, 0.0, 0.35)
TROUBLE, TROUBLE_ZONE = (0.84, 0.37, 0.0, 1.0), (0.84, 0.37, 0.0, 0.5)
BENCH, IDLE_BENCH = (0.75, 0.77, 0.8, 1.0), (0.35, 0.37, 0.4, 1.0)
BOARD, WHITE = (0.0, 0.35, 0.26, 1.0), (1.0, 1.0, 1.0, 1.0)
BENCHES = {
    WorkstationState.READY: ("ready", BENCH),
    WorkstationState.BREAK: ("break", IDLE_BENCH),
    WorkstationState.FAULT: ("fault", TROUBLE),
}
MIN_ZONE_ALPHA = 0.06
BENCH_MARGIN_M, BENCH_THICKNESS_M, BOARD_THICKNESS_M, PART_M, ZONE_HEIGHT_M = 0.15, 0.03, 0.002, 0.012, 0.05


def cell_markers(layout: CellLayout, state: CellState) -> MarkerArray:
    """The whole picture. It first clears the last one, so a missed message leaves nothing behind."""
    boards = {board.board_id: board for board in state.boards}
    statuses = {status.station_id: status for status in state.stations}
    active = [work for work in state.work if work.state in (ScheduledTask.RUNNING, ScheduledTask.IN_DOUBT)]
    markers = [Marker(action=Marker.DELETEALL)]
    for station in layout.stations:
        status = statuses.get(station.station_id) or StationStatus(station_id=station.station_id)
        product = _product_of(boards.get(status.board_id), layout)
        markers += _station(station.pose, status, product)
        for work in active:
            if product is not None and work.board_id == status.board_id:
                markers += _active_task(station, status.face, work, product, layout)
    for number, marker in enumerate(markers):
        marker.id, marker.header.frame_id = number, CELL_FRAME
    return MarkerArray(markers=markers)


def _product_of(board: BoardStatus | None, layout: CellLayout) -> ProductLayout | None:
    """The revision that the board is built by."""
    if board is None:
        return None
    field = "revision" if board.revision else "product_id"
    return next((product for product in layout.products if getattr(product, field) == getattr(board, field)), None)


def _station(corner: Pose, status: StationStatus, product: ProductLayout | None) -> Iterator[Marker]:
    size_mm = DEFAULT_BOARD_MM if product is None else (product.width_mm, product.height_mm)
    width, height = (max(length, 1.0) / 1000 for length in size_mm)
    x, y = width / 2, height / 2
    word, colour = BENCHES.get(status.state, ("no heartbeat", IDLE_BENCH))
    bench = (width + 2 * BENCH_MARGIN_M, height + 2 * BENCH_MARGIN_M, BENCH_THICKNESS_M)
    yield _shape("stations", Marker.CUBE, _on(corner, x, y, -BOARD_THICKNESS_M - bench[2] / 2), bench, colour)
    yield _label(_on(corner, x, y, 0.25), f"{status.station_id}: {word}\n{status.board_id}".strip(), 0.05)
    if product is not None:
        board = (width, height, BOARD_THICKNESS_M)
        yield _shape("boards", Marker.CUBE, _on(corner, x, y, -BOARD_THICKNESS_M / 2), board, BOARD)


def _active_task(
    station: StationLayout, face_up: str, work: ScheduledTask, product: ProductLayout, layout: CellLayout
) -> Iterator[Marker]:
    task = next((task for task in product.tasks if task.task_id == work.task_id), TaskLayout())
    places = [_in_fixture(place, product, station, task.face or face_up) for place in _places_mm(task)]
    x, y = places[0] if places else (product.width_mm / 2000, product.height_mm / 2000)
    by_robot, in_doubt = work.agent_id in layout.robot_ids, work.state == ScheduledTask.IN_DOUBT
    shape, colour = (Marker.CUBE, ROBOT) if by_robot else (Marker.SPHERE, WORKER)
    yield _shape("parts", shape, _on(station.pose, x, y, PART_M / 2), (PART_M,) * 3, TROUBLE if in_doubt else colour)
    text = f"{work.agent_id}: {work.task_id}{' (in doubt)' * in_doubt}"
    yield _label(_on(station.pose, x, y, 0.11 if by_robot else 0.08), text, 0.025)
    if by_robot and layout.min_distance_mm > 0:
        yield from _zone(station.pose, places, layout.min_distance_mm / 1000, TROUBLE_ZONE if in_doubt else ZONE)


def _zone(corner: Pose, places: list[Place], radius_m: float, colour: Colour) -> Iterator[Marker]:
    """A disc around every place. Many discs overlap, so each of them is fainter."""
    red, green, blue, alpha = colour
    size = (2 * radius_m, 2 * radius_m, ZONE_HEIGHT_M)
    for x, y in places:
        faint = (red, green, blue, max(MIN_ZONE_ALPHA, alpha / len(places)))
        yield _shape("safety_zones", Marker.CYLINDER, _on(corner, x, y, ZONE_HEIGHT_M / 2), size, faint)


def _places_mm(task: TaskLayout) -> list[Place]:
    """Everywhere that the safety distance counts from, each once."""
    position = [(task.x_mm, task.y_mm)] if task.has_position else []
    points = zip(task.points.xy_mm[::2], task.points.xy_mm[1::2], strict=True)
    return list(dict.fromkeys([*position, *points]))


def _in_fixture(place_mm: Place, product: ProductLayout, station: StationLayout, face_up: str) -> Place:
    """In metres from the station's corner. A turned board fills the same place, mirrored about its turning axis."""
    x_mm, y_mm = place_mm
    if face_up == "bottom" and station.turn_axis == "y":
        x_mm = product.width_mm - x_mm
    elif face_up == "bottom":
        y_mm = product.height_mm - y_mm
    return x_mm / 1000, y_mm / 1000


def _on(corner: Pose, x: float, y: float, z: float) -> Pose:
    """A place on the board, in metres from its corner, as a pose in the cell frame."""
    origin, turn = corner.position, corner.orientation
    dx, dy, dz = rotate_vector((x, y, z), (turn.w, turn.x, turn.y, turn.z)).tolist()
    return Pose(position=Point(x=origin.x + dx, y=origin.y + dy, z=origin.z + dz), orientation=turn)


def _shape(group: str, shape: int, pose: Pose, size: Triple, colour: Colour) -> Marker:
    (x, y, z), (red, green, blue, alpha) = size, colour
    paint = ColorRGBA(r=red, g=green, b=blue, a=alpha)
    return Marker(ns=group, type=shape, pose=pose, scale=Vector3(x=x, y=y, z=z), color=paint)


def _label(pose: Pose, text: str, height_m: float) -> Marker:
    marker = _shape("labels", Marker.TEXT_VIEW_FACING, pose, (height_m / 3, 0.0, height_m), WHITE)  # x: a space
    marker.text = text
    return marker
