"""What the cell and its products look like, as a `CellLayout` message."""

from collections.abc import Iterable, Iterator

from std_msgs.msg import Header

from hrc_scheduler.execution.state.catalog import Catalog
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.model.geometry import as_target, as_transform, board_size_mm, station_pose
from hrc_scheduler.model.part import Pad, Part, Point
from hrc_scheduler.model.product import Product, Task
from hrc_scheduler.model.wording import task_text
from hrc_scheduler.msg import CellLayout, PadLayout, PartLayout, Polyline, ProductLayout, StationLayout, TaskLayout
from hrc_scheduler.ros.coordinator.to_msgs import pose_message


def layout_message(observed: ObservedCell, header: Header) -> CellLayout:
    cell = observed.cell
    stations = [
        StationLayout(
            station_id=name,
            worker_id=cell.worker_at[name].id if name in cell.worker_at else "",
            pose=pose_message(as_target(as_transform(station_pose(cell, name)))),
            turn_axis=station.turn_axis,
        )
        for name, station in cell.station_by_id.items()
    ]
    return CellLayout(
        header=header,
        time_unit_s=float(cell.time_unit_s),
        min_distance_mm=float(cell.min_distance_mm),
        stations=stations,
        robot_ids=[robot.id for robot in cell.robots],
        products=[*map(product_layout, observed.products.values()), *_superseded_layouts(observed.products)],
    )


def _superseded_layouts(catalog: Catalog) -> Iterator[ProductLayout]:
    for revision, product in catalog.superseded.items():
        layout = product_layout(product)
        layout.product_id, layout.superseded = catalog.layout_id(product.id, revision), True
        yield layout


def product_layout(product: Product) -> ProductLayout:
    width, height = board_size_mm(product)
    return ProductLayout(
        product_id=product.id,
        width_mm=float(width),
        height_mm=float(height),
        tasks=[_task_layout(task, product) for task in product.tasks],
        revision=product.revision,
        parts=list(map(_part_layout, product.parts)),
        outline=list(map(_polyline, product.outline)),
        holes=list(map(_pad_layout, product.holes)),
    )


def _task_layout(task: Task, product: Product) -> TaskLayout:
    x_mm, y_mm = _floats(task.position)
    return TaskLayout(
        task_id=task.id,
        text=task_text(task, product),
        has_position=task.position is not None,
        x_mm=x_mm,
        y_mm=y_mm,
        bottom=task.side == "bottom",
        step=task.step or "",
        face=task.face or "",
        parts=list(task.parts),
        points=_polyline(task.points),
    )


def _part_layout(part: Part) -> PartLayout:
    x_mm, y_mm = _floats(part.position)
    pin_1_x_mm, pin_1_y_mm = _floats(part.pin_1)
    return PartLayout(
        reference=part.reference,
        value=part.value,
        package_name=part.package,
        bin=part.bin,
        bottom=part.side == "bottom",
        has_position=part.position is not None,
        x_mm=x_mm,
        y_mm=y_mm,
        rotation_deg=float(part.rotation_deg or 0),
        pads=list(map(_pad_layout, part.pads)),
        body=_polyline(part.body),
        polarised=part.polarised is not False,
        has_pin_1=part.pin_1 is not None,
        pin_1_x_mm=pin_1_x_mm,
        pin_1_y_mm=pin_1_y_mm,
        pin_1_mark=part.pin_1_mark,
        height_mm=float(part.height_mm or 0),
    )


def _pad_layout(pad: Pad) -> PadLayout:
    x_mm, y_mm = _floats(pad.position)
    width_mm, height_mm = _floats(pad.size_mm)
    return PadLayout(
        name=pad.name,
        x_mm=x_mm,
        y_mm=y_mm,
        width_mm=width_mm,
        height_mm=height_mm,
        drill_mm=float(pad.drill_mm or 0),
        rectangular=pad.shape == "rect",
        rotation_deg=float(pad.rotation_deg),
    )


def _polyline(points: Iterable[Point]) -> Polyline:
    return Polyline(xy_mm=[float(value) for point in points for value in point])


def _floats(pair: tuple[float, float] | None) -> tuple[float, float]:
    return (float(pair[0]), float(pair[1])) if pair else (0.0, 0.0)
