"""Cases to check by hand. Time 0 is 08:00 on Monday 2 March 2026, and a day shift has 8 hours."""

from datetime import date, datetime

import pytest

from hybridopt import InputError
from tests.cases import DAY_SHIFT, completions, from_monday

MONDAY_EVENING = {"start": datetime(2026, 3, 2, 16), "end": datetime(2026, 3, 2, 20)}
FRIDAY_BEFORE_A_WORKING_SATURDAY = datetime(2026, 10, 9, 8)


@pytest.mark.parametrize(
    ("overtime", "end"),
    [
        (MONDAY_EVENING, 4 * 24 + 6),
        (date(2026, 3, 7), 5 * 24 - 6),
        ({"start": "2026-03-07T06:00", "end": "2026-03-07T14:00"}, 5 * 24),
        (date(2031, 3, 1), 7 * 24 + 2),
    ],
)
def test_overtime_opens_time_outside_the_shifts(overtime, end):
    assert completions(from_monday(42, calendar=DAY_SHIFT | {"open": [overtime]})) == [end]


def test_overtime_wins_over_a_holiday():
    epiphany = {"start": "2026-01-06T08:00", "end": "2026-01-06T12:00"}
    calendar = DAY_SHIFT | {"holidays": "DE-BY", "open": [epiphany]}
    problem = from_monday(12, 1, calendar=calendar, start=datetime(2026, 1, 5, 8))
    assert completions(problem) == [28, 49]


def test_a_closure_wins_over_overtime():
    closure = {"start": "2026-03-02T17:00", "end": "2026-03-02T19:00"}
    calendar = DAY_SHIFT | {"open": [MONDAY_EVENING], "closed": [closure]}
    assert completions(from_monday(10, calendar=calendar)) == [12]


def test_a_job_that_may_not_pause_runs_on_into_overtime():
    calendar = DAY_SHIFT | {"open": [MONDAY_EVENING]}
    problem = from_monday(5, {"duration": 7, "pause": False}, calendar=calendar)
    assert completions(problem) == [5, 12]


def test_a_job_that_may_not_pause_cannot_rely_on_overtime_alone():
    with pytest.raises(InputError, match="Overtime does not count"):
        from_monday(
            {"duration": 10, "pause": False}, calendar=DAY_SHIFT | {"open": [MONDAY_EVENING]}
        )


def test_overtime_with_an_offset_needs_a_time_zone():
    overtime = {"start": "2026-03-07T06:00+01:00", "end": "2026-03-07T14:00+01:00"}
    with pytest.raises(InputError, match=r"calendar.open\[1\]: it has a time zone"):
        from_monday(1, calendar=DAY_SHIFT | {"open": [overtime]})


def test_a_working_weekend_gets_the_shifts_of_the_usual_weekday():
    shifts = [
        {"days": "mon", "start": "12:00", "end": "16:00"},
        {"days": "tue-fri", "start": "08:00", "end": "16:00"},
    ]
    calendar = {"shifts": shifts, "holidays": "CN"}
    problem = from_monday(16, calendar=calendar, start=FRIDAY_BEFORE_A_WORKING_SATURDAY)
    assert completions(problem) == [32]


def test_a_working_weekend_can_be_closed():
    calendar = DAY_SHIFT | {"holidays": "CN", "closed": [date(2026, 10, 10)]}
    problem = from_monday(16, calendar=calendar, start=FRIDAY_BEFORE_A_WORKING_SATURDAY)
    assert completions(problem) == [80]


def test_an_ordinary_sunday_is_no_holiday_in_sweden():
    problem = from_monday(48, calendar={"holidays": "SE"}, start=datetime(2026, 9, 5, 6))
    assert completions(problem) == [48]
