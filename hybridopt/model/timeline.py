"""Model time, which is elapsed time since the start, and the clock on the wall."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from hybridopt.errors import InputError, suggest

SECONDS_PER_UNIT = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400, "weeks": 604800}

TimeUnit = Literal["seconds", "minutes", "hours", "days", "weeks"]


def zone_named(name: str) -> ZoneInfo:
    """Look up a time zone. Raises `ValueError` if there is none of that name."""
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        zones = sorted(available_timezones())
        by_city = [zone for zone in zones if zone.casefold().endswith(f"/{name.casefold()}")]
        remedy = suggest(by_city[0] if by_city else name, zones)
        if not remedy.startswith("Did"):
            remedy = 'Give a name such as "Europe/Berlin".'
        raise ValueError(f"there is no time zone {name!r}. {remedy}") from None


@dataclass(frozen=True)
class Timeline:
    """The link between model time and dates. Without a zone, the clocks never change."""

    origin: datetime
    """Time 0: in UTC, where subtraction gives elapsed time, or else without a zone."""
    zone: tzinfo | None
    seconds_per_unit: int

    @classmethod
    def of(cls, start: datetime, time_unit: str, timezone: str | None) -> "Timeline":
        zone = zone_named(timezone) if timezone else start.tzinfo
        return cls(_absolute(start, zone), zone, SECONDS_PER_UNIT[time_unit])

    def time_of(self, moment: datetime) -> float:
        """Convert a date to model time. One without an offset is on this zone's wall clock."""
        elapsed = _absolute(moment, self.zone) - self.origin
        return elapsed.total_seconds() / self.seconds_per_unit

    def moment(self, time: float) -> datetime | None:
        """Convert a model time to a date, to the second. Returns None past the year 9999."""
        try:
            moment = self.origin + timedelta(seconds=round(time * self.seconds_per_unit))
            return moment if self.zone is None else moment.astimezone(self.zone)
        except OverflowError:
            return None

    def second_pass(self, time: float) -> float | None:
        """Find when the wall clock shows the same again, if it is about to be put back."""
        moment = None if self.zone is None else self.moment(time)
        if moment is None or moment.fold or not is_repeated(moment):
            return None
        return self.time_of(moment.replace(fold=1))

    @property
    def start(self) -> datetime:
        """Time 0 on the wall clock."""
        return self.origin if self.zone is None else self.origin.astimezone(self.zone)

    @property
    def clock_name(self) -> str | None:
        """The name of the zone, such as "Europe/Berlin" or "UTC+01:00"."""
        if self.zone is None:
            return None
        offset = f"{self.start:%z}"
        fixed = "UTC" if offset == "+0000" else f"UTC{offset[:3]}:{offset[3:5]}"
        return getattr(self.zone, "key", fixed)


def time_of(place: str, moment: datetime, timeline: Timeline | None) -> float:
    """Convert a date that a user gave to model time. Raises `InputError` if the problem cannot."""
    if timeline is None:
        raise InputError(f"{place}: a date needs a start and a time_unit in the problem. Add them.")
    if moment.tzinfo is not None and timeline.zone is None:
        raise InputError(f"{place}: it has a time zone, and the problem has none. Add a timezone.")
    return timeline.time_of(moment)


def is_repeated(moment: datetime) -> bool:
    """Tell whether its wall clock shows this time twice, as it does when summer time ends."""
    first, second = (moment.replace(fold=fold).utcoffset() for fold in (0, 1))
    return first is not None and second is not None and first > second


def _absolute(moment: datetime, zone: tzinfo | None) -> datetime:
    if zone is None:
        return moment
    return moment.replace(tzinfo=moment.tzinfo or zone).astimezone(UTC)
