"""Cases to check by hand. Time 0 is 08:00 on Monday 2 March 2026, and a day shift has 8 hours."""

from datetime import date, datetime

import pytest

from hybridopt import InputError
from tests.cases import DAY_SHIFT, completions, from_monday, in_listed_order, tool

SUMMER_TIME_EVE = {"start": datetime(2026, 3, 28, 22), "timezone": "Europe/Berlin"}


def shifts(*spans, days="mon-sun"):
    return {"shifts": [{"days": days, "start": start, "end": end} for start, end in spans]}


def test_a_job_pauses_overnight():
    assert completions(from_monday(5, 5, calendar=DAY_SHIFT)) == [5, 26]


def test_a_weekend_counts_as_elapsed_time():
    assert completions(from_monday(41, calendar=DAY_SHIFT)) == [7 * 24 + 1]


def test_work_that_ends_at_closing_time_ends_then_and_the_next_starts_in_the_morning():
    first, second = in_listed_order(from_monday(8, 1, calendar=DAY_SHIFT)).jobs
    assert (first.completion, second.start) == (8, 24)


def test_rounding_does_not_carry_work_over_a_night():
    assert completions(from_monday(*[0.1] * 160, calendar=DAY_SHIFT))[79::80] == pytest.approx(
        [8, 32]
    )


def test_a_job_released_at_night_starts_in_the_morning():
    assert completions(from_monday({"duration": 1, "release": 12}, calendar=DAY_SHIFT)) == [25]


def test_a_job_that_may_not_pause_waits_for_room():
    assert completions(from_monday(5, {"duration": 5, "pause": False}, calendar=DAY_SHIFT)) == [
        5,
        29,
    ]


def test_shifts_that_touch_are_one_interval():
    calendar = shifts(("08:00", "14:00"), ("14:00", "22:00"))
    assert completions(from_monday({"duration": 14, "pause": False}, calendar=calendar)) == [14]


def test_a_night_shift_from_before_the_start_is_still_open():
    calendar = shifts(("22:00", "10:00"), days="sun")
    assert completions(from_monday(2, 1, calendar=calendar)) == [2, 6 * 24 + 15]


@pytest.mark.parametrize(
    ("closure", "end"),
    [
        (date(2026, 3, 3), 49),
        ({"start": date(2026, 3, 3), "end": date(2026, 3, 4)}, 73),
        ({"start": datetime(2026, 3, 2, 15), "end": "2026-03-03T10:00"}, 28),
    ],
)
def test_closures(closure, end):
    assert completions(from_monday(9, calendar=DAY_SHIFT | {"closed": [closure]})) == [end]


@pytest.mark.parametrize(("region", "end"), [("DE-BY", 49), ("de-be", 25)])
def test_epiphany_is_a_holiday_in_bavaria_and_not_in_berlin(region, end):
    calendar = DAY_SHIFT | {"holidays": region}
    assert completions(from_monday(9, calendar=calendar, start=datetime(2026, 1, 5, 8))) == [end]


def test_the_night_on_which_summer_time_begins_is_an_hour_short():
    problem = from_monday(7, 1, calendar=shifts(("22:00", "06:00")), **SUMMER_TIME_EVE)
    assert completions(problem) == [7, 24]


def test_times_are_shown_on_the_zones_wall_clock():
    moment = from_monday(1, **SUMMER_TIME_EVE).calendar_time(10)
    assert moment.isoformat() == "2026-03-29T09:00:00+02:00"


def test_a_calendar_goes_on_for_as_long_as_the_work():
    calendar = shifts(("08:00", "09:00"), days="mon")
    assert completions(from_monday(5000, calendar=calendar)) == [4999 * 168 + 1]


def test_work_past_the_stated_limit_is_refused():
    with pytest.raises(InputError, match=r"calendar: .* limit of 500 years"):
        completions(from_monday({"duration": 1, "release": 1e9}, calendar=DAY_SHIFT))


@pytest.mark.parametrize(
    ("crew", "ends"), [(None, [25, 26]), ("always", [9, 25]), ("late", [13, 25])]
)
def test_a_stop_takes_open_time_on_the_maintenance_calendar(crew, ends):
    problem = from_monday(
        8,
        1,
        calendar=DAY_SHIFT,
        calendars={"late": shifts(("20:00", "23:00"))},
        components=[tool()],
        maintenance={"calendar": crew},
    )
    assert completions(problem, preventive=7) == ends


def test_no_stop_waits_for_no_crew():
    problem = from_monday(
        1,
        1,
        calendars={"late": shifts(("20:00", "23:00"))},
        components=[tool()],
        maintenance={"calendar": "late"},
    )
    assert completions(problem) == [1, 2]


def test_closed_time_is_not_idle_time():
    time = in_listed_order(from_monday(1, {"duration": 2, "release": 25}, calendar=DAY_SHIFT)).time
    assert (time.processing, time.idle, time.closed) == (3, 8, 16)


def test_a_stop_out_of_hours_is_not_closed_time():
    problem = from_monday(
        8, 1, calendar=DAY_SHIFT, components=[tool()], maintenance={"calendar": "always"}
    )
    time = in_listed_order(problem, preventive=7).time
    assert (time.preventive, time.idle, time.closed) == (1, 0, 15)
