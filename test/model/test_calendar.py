"""The calendar: how it is written, and which moments it makes working time."""

import random
from datetime import datetime

import pytest
import yaml

from hrc_scheduler import InputError, load_problem
from hrc_scheduler.model.calendar import Calendar
from hrc_scheduler.model.working_time import TimeOff, WorkingTime

CELL = "boards: []\nstations: [{id: s}]\nagents: [{id: w, kind: human, station: s}]\ncalendar:\n"
HOUR = 3600


def calendar(**keys):
    return Calendar.model_validate({"time_zone": "Europe/Berlin"} | keys)


def period(start, end, days="mon-sun"):
    return {"from": start, "to": end, "days": [days]}


def time_off(calendar, start, end):
    """As the clock on the wall shows it. The limits are ISO times with their offsets."""
    start, end = (datetime.fromisoformat(text).timestamp() for text in (start, end))
    spans = calendar.working_time(start).off_within(start, end)
    return [f"{calendar.local(span.start):%a %H:%M%z} {(span.end - span.start) / HOUR:g} h" for span in spans]


def test_a_file_needs_no_quotes_around_times_and_dates(tmp_path):
    text = """\
  time_zone: Europe/Berlin
  shifts:
    - {days: Mon - Fri, from: 6:00, to: 14:00}
    - {days: [monday, tue-thu], from: 14:00, to: 22:00:00}
  breaks: [{from: 09:00, to: 09:15}]
  days_off: [2026-12-22, 2026-12-24 to 2026-12-28]
  start: 2026-12-21 06:00
"""
    (tmp_path / "cell.yaml").write_text(CELL + text)
    read = load_problem(tmp_path / "cell.yaml").calendar
    assert read.start_timestamp == datetime.fromisoformat("2026-12-21T05:00+00:00").timestamp()
    assert time_off(read, "2026-12-21T06:00+01:00", "2026-12-29T07:00+01:00") == [
        "Mon 09:00+0100 0.25 h",
        "Mon 22:00+0100 32 h",
        "Wed 09:00+0100 0.25 h",
        "Wed 22:00+0100 128 h",
    ]


def test_dates_from_another_yaml_reader_are_taken_and_its_sexagesimal_numbers_are_refused():
    assert calendar(shifts=[period("06:00", "14:00")], **yaml.safe_load("days_off: [2026-12-25]")).days_off == (
        "2026-12-25",
    )
    with pytest.raises(ValueError, match="'1320' is no time of day"):
        calendar(**yaml.safe_load("shifts: [{from: 22:00, to: 06:00}]"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("time_zone: berlin", r"line 6, calendar.time_zone: .* did you mean 'Europe/Berlin'\?"),
        ("time_zone: ../../etc", "write an IANA name"),
        ("time_zone: Europe", "write an IANA name"),
        ("shifts: []", "this list is empty"),
        ("shifts: [{from: 6, to: 14}]", r"shifts\[0\].from: '6' is no time of day"),
        ("shifts: [{from: 06:00, to: 24:01}]", "no time of day"),
        ("shifts: [{from: 24:00, to: 06:00}]", "write 00:00"),
        ("shifts: [{days: mo, from: 06:00, to: 14:00}]", "'mo' is no weekday"),
        ("breaks: [{from: 09:15, to: 09:00}]", "put the earlier time under `from`"),
        ("breaks: [{from: 15:00, to: 15:30}]", "lies in no shift"),
        ("breaks: [{from: 06:00, to: 14:00}]", "leave no working time"),
        ("days_off: [25.12.2026]", "no date; write year, month and day"),
        ("days_off: [2026-02-30]", "no date"),
        ("days_off: [2026-12-31 to 2026-12-24]", "ends before it begins"),
        ("start: 0001-01-01 06:00", "too far off"),
    ],
)
def test_a_bad_calendar_is_refused_with_its_place_and_remedy(tmp_path, line, message):
    lines = ["time_zone: UTC", "shifts: [{from: 06:00, to: 14:00}]"]
    lines = [good for good in lines if good.partition(":")[0] != line.partition(":")[0]] + [line]
    (tmp_path / "cell.yaml").write_text(CELL + "".join(f"  {line}\n" for line in lines))
    with pytest.raises(InputError, match=message):
        load_problem(tmp_path / "cell.yaml")


def test_a_night_shift_belongs_to_the_day_on_which_it_begins():
    nights = calendar(
        shifts=[period("22:00", "06:00", "sun-thu")], breaks=[period("05:00", "05:30", "mon")], days_off=["2026-05-14"]
    )
    assert time_off(nights, "2026-05-13T23:00+02:00", "2026-05-18T01:00+02:00") == ["Thu 06:00+0200 88 h"]


@pytest.mark.parametrize(
    ("night", "shift", "hours", "the_break"),
    [
        ("2026-03-28", ("22:00", "06:00"), 6.5, "Sun 03:00+0200 0.5 h"),
        ("2026-10-24", ("22:00", "06:00"), 8.5, "Sun 02:45+0200 0.5 h"),
        ("2026-03-28", ("22:00", "02:30"), 4, None),
        ("2026-10-24", ("22:00", "02:30"), 4.5, None),
    ],
)
def test_in_the_night_when_the_clocks_change_a_shift_follows_them_and_a_break_keeps_its_length(
    night, shift, hours, the_break
):
    nights = calendar(shifts=[period(*shift)], breaks=[period("02:45", "03:15")] if the_break else [])
    noon = datetime.fromisoformat(f"{night}T12:00+00:00").timestamp()
    assert nights.working_time(noon).between(noon, noon + 24 * HOUR) == hours * HOUR
    if the_break:
        assert time_off(nights, f"{night}T22:00+00:00", f"{night}T22:00-05:00") == [the_break]


@pytest.mark.parametrize("seed", range(30))
def test_the_arithmetic_agrees_with_counting_seconds(seed):
    rng = random.Random(seed)
    spans = [TimeOff(start, start + rng.randint(0, 9)) for start in rng.sample(range(50), 6)]
    first, last = sorted(rng.sample(range(60), 2))
    working = WorkingTime(spans).with_work([(first, last)])
    worked = [first <= second < last or not any(a <= second < b for a, b, _ in spans) for second in range(200)]
    for start in range(70):
        assert (working.off_at(start) is None) == worked[start]
        assert working.resumes_at(start) == worked.index(True, start)
        for end in range(start, 70):
            seconds = sum(worked[start:end])
            assert working.between(start, end) == seconds == -working.between(end, start)
            if end > start and worked[end - 1]:
                assert working.after(start, seconds) == end
