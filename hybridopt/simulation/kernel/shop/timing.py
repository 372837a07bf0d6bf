"""The rules of timing for a block of scenarios: when a job can start, and when it ends.

Each machine counts in its own working time. Reading the clock takes longer than all else, so it is
done only for a job that may be late, or whose completion is needed on another calendar.

The lanes of a block lie in a few neighbouring availability intervals, so a search walks those.
"""

from hybridopt.simulation.kernel.compiling import inlined, inner
from hybridopt.simulation.kernel.lanes import Lanes, any_lane, first_lane, maximum, minimum, where
from hybridopt.simulation.kernel.layout import Record, Records
from hybridopt.simulation.kernel.shop.layout import ROUND_THE_CLOCK, KernelShop


@inlined
def clock_time(shop: KernelShop, calendar: int, worked: Lanes) -> Lanes:
    """Return the time on the clock at which the calendar has been open for so long."""
    if calendar == ROUND_THE_CLOCK:
        return worked
    return _clock_time_on(shop.calendars[calendar], shop.intervals, worked)


@inlined
def working_time(shop: KernelShop, calendar: int, time: Lanes) -> Lanes:
    """Return how long the calendar has been open by this time on the clock."""
    if calendar == ROUND_THE_CLOCK:
        return time
    return _working_time_on(shop.calendars[calendar], shop.intervals, time)


@inlined
def setup_before(shop: KernelShop, machine: int, previous: int, job: int) -> float:
    """Return the job's setup time. A `previous` beyond the jobs stands for none."""
    if not shop.has_setups:
        return 0.0
    if previous >= len(shop.options):
        return shop.first_setups[machine, job]
    table = shop.machines[machine].setup_table
    return shop.setups[table, shop.family[previous], shop.family[job]]


@inlined
def ready_after(shop: KernelShop, earlier: Record, calendar: int, completion: Lanes) -> Lanes:
    """Return an earlier job's completion in the working time of a job that waits for it."""
    return working_time(shop, calendar, completion) if earlier.is_on_clock else completion


@inlined
def start_from(
    shop: KernelShop, job: Record, machine: int, worked: Lanes, duration: float
) -> Lanes:
    """Return the first start from this working time on. Some jobs must fit in one interval."""
    if job.may_pause or shop.machines[machine].calendar == ROUND_THE_CLOCK:
        return worked
    calendar = shop.calendars[shop.machines[machine].calendar]
    return _unbroken_from(calendar, shop.intervals, worked, duration)


@inlined
def leaving_time(shop: KernelShop, finish: Lanes, stop_ends: Lanes) -> Lanes:
    """Choose when a job leaves its machine, as `Completion.leaves` does."""
    return stop_ends if shop.completion_includes_stop else finish


@inlined
def cost_at(job: Record, completion: Lanes) -> Lanes:
    """Return what it costs that the job is complete at this time on the clock."""
    late_by = maximum(completion - job.due, 0)
    return job.completion_weight * completion + job.tardiness_weight * late_by


@inlined
def completion_and_cost(
    shop: KernelShop, job: Record, option: Record, calendar: int, worked: Lanes
) -> tuple[Lanes, Lanes]:
    """Return the completion of a job that leaves at this working time, and what that costs."""
    if not job.is_on_clock and not any_lane(worked > option.due):
        return worked, worked * 0.0
    completion = clock_time(shop, calendar, worked) + job.wait
    return completion if job.is_on_clock else worked, cost_at(job, completion)


@inner
def _table_row(calendar: Record, place: float) -> int:
    return int(calendar.first) + int(min(place, int(calendar.last) - int(calendar.first)))


@inner
def _first_interval_for(calendar: Record, intervals: Records, worked: Lanes) -> int:
    """Find an interval that opens strictly before every lane's working time, or else the first."""
    guess = _table_row(calendar, first_lane(worked) * calendar.per_worked)
    interval = int(intervals[guess].guess_by_worked)
    while interval > calendar.first and any_lane(intervals[interval].worked_before >= worked):
        interval -= 1
    return interval


@inner
def _clock_time_on(calendar: Record, intervals: Records, worked: Lanes) -> Lanes:
    interval = _first_interval_for(calendar, intervals, worked)
    time = worked + (intervals[interval].opens - intervals[interval].worked_before)
    while any_lane(worked > intervals[interval + 1].worked_before):
        interval += 1
        closed_for = intervals[interval].opens - intervals[interval].worked_before
        time = where(worked > intervals[interval].worked_before, worked + closed_for, time)
    return time


@inner
def _working_time_on(calendar: Record, intervals: Records, time: Lanes) -> Lanes:
    guess = _table_row(calendar, first_lane(time) * calendar.per_time)
    interval = int(intervals[guess].guess_by_time)
    while interval > calendar.first and any_lane(time < intervals[interval].opens):
        interval -= 1
    worked = time
    while any_lane(time >= intervals[interval].opens):
        has_opened = time >= intervals[interval].opens
        closed_for = intervals[interval].opens - intervals[interval].worked_before
        interval += 1
        within = minimum(time - closed_for, intervals[interval].worked_before)
        worked = where(has_opened, within, worked)
    return worked


@inner
def _unbroken_from(calendar: Record, intervals: Records, worked: Lanes, length: float) -> Lanes:
    interval = _first_interval_for(calendar, intervals, worked) + 1
    while any_lane(worked + length > intervals[interval].worked_before):
        closes = intervals[interval].worked_before
        worked = where(worked + length > closes, where(worked < closes, closes, worked), worked)
        interval += 1
    return worked
