"""Each worker's fixtures, in the order in which the worker sees them."""

from transforms3d.quaternions import rotate_vector

from hrc_scheduler.hmi.link import Data


def fixtures_by_worker(stations: list[Data]) -> dict[str, list[Data]]:
    by_worker: dict[str, list[Data]] = {}
    for station in stations:
        if station["worker_id"]:
            by_worker.setdefault(station["worker_id"], []).append(station)
    return {worker_id: _left_to_right(own) for worker_id, own in by_worker.items()}


def _left_to_right(stations: list[Data]) -> list[Data]:
    """A board's x axis points to the worker's right. Fixtures that are level keep the order of the cell file."""
    orientation = stations[0]["pose"]["orientation"]
    right_x, right_y, _ = rotate_vector((1, 0, 0), [orientation[name] for name in "wxyz"])

    def metres_to_the_right(station: Data) -> float:
        position = station["pose"]["position"]
        return round(float(position["x"] * right_x + position["y"] * right_y), 2)

    return [
        {"station_id": station["station_id"], "turn_axis": station["turn_axis"]}
        for station in sorted(stations, key=metres_to_the_right)
    ]
