import fjsplib
import pytest
from commands import shared_path

from hrc_scheduler.formats import load_problem
from hrc_scheduler.model.errors import InputError

SHOP = "2 3 1.5\n2  2 1 4 3 5  1 2 6\n1  1 3 7\n"


def operations(problem):
    return [(task.id, task.durations, task.predecessors) for task in problem.products[0].tasks]


@pytest.mark.parametrize(
    ("name", "saved"),
    [
        ("shop.fjs", SHOP.encode()),
        ("shop.txt", SHOP.encode()),
        (
            "SHOP.FJS",
            ("My shop\n\n" + SHOP.replace(" ", "\t").replace(".", ",")).replace("\n", "\r\n").encode("utf-16"),
        ),
    ],
    ids=["plain", "txt", "windows"],
)
def test_machines_are_robots_and_jobs_are_chains(write, name, saved):
    problem = load_problem(write(name, saved))
    assert [robot.id for robot in problem.robots] == ["m1", "m2", "m3"]
    assert operations(problem) == [
        ("j1.o1", {"m1": 4, "m3": 5}, []),
        ("j1.o2", {"m2": 6}, ["j1.o1"]),
        ("j2.o1", {"m3": 7}, []),
    ]


def test_machines_may_count_from_0(write):
    assert operations(load_problem(write("s.fjs", "1 2\n1 2 0 4 1 5\n"))) == [("j1.o1", {"m0": 4, "m1": 5}, [])]


@pytest.mark.parametrize(
    ("good", "bad", "expected"),
    [
        ("2 3 1.5", "3 3", "line 1: announces 3 jobs"),
        ("2 3 1.5", "2 999999999", "line 1: announces 999999999 machines"),
        ("3 7", "3", "line 3: the counts"),
        ("3 7", "3 7 9", "line 3: the counts"),
        ("1  1 3", "999999999999  1 3", "line 3: the counts"),
        ("3 7", "3 7.5", "line 3: 7.5 is negative or fractional"),
        ("3 7", "4 7", "line 3: there is no machine 4"),
        ("3 7", "0 7", "line 2: there is no machine 3: this file counts its machines from 0 to 2"),
        ("1 3 7", "0", "line 3: an operation has no machine"),
    ],
)
def test_a_damaged_file_is_refused(write, good, bad, expected):
    with pytest.raises(InputError, match=expected):
        load_problem(write("shop.fjs", SHOP.replace(good, bad)))


def test_the_public_instances_read_as_fjsplib_reads_them():
    paths = sorted(shared_path("data/fjsp").glob("*.fjs"))
    assert paths
    for path in paths:
        expected = [
            {f"m{machine + 1}": time for machine, time in way} for job in fjsplib.read(path).jobs for way in job
        ]
        assert [times for _, times, _ in operations(load_problem(path))] == expected


def test_the_zero_based_mk01_is_mk01():
    from_0, from_1 = (load_problem(shared_path("data", name)) for name in ("fjsp_zero_based/mk01.txt", "fjsp/Mk01.fjs"))
    shifted = [{f"m{int(name[1:]) + 1}": time for name, time in times.items()} for _, times, _ in operations(from_0)]
    assert shifted == [times for _, times, _ in operations(from_1)]
