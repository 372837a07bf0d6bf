"""Public holidays, and the weekends that make up for them, as the `holidays` package lists them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import MAXYEAR, date
from typing import TYPE_CHECKING

from hybridopt.errors import suggest

if TYPE_CHECKING:
    from holidays import HolidayBase


@dataclass(frozen=True)
class Region:
    """A country, or one of its subdivisions."""

    country: str
    subdivision: str | None = None

    @classmethod
    def of(cls, code: str) -> "Region":
        """Read a code such as "DE" or "DE-BY". Raises `ValueError` if there is no such region."""
        country, _, subdivision = code.strip().partition("-")
        try:
            known = cls(country.upper())._listing().subdivisions
        except (NotImplementedError, TypeError, AttributeError):
            raise ValueError(
                f'no holidays are known for {country!r}. Give a code such as "DE" or "DE-BY".'
            ) from None
        by_folded = {each.casefold(): each for each in known}
        if subdivision and subdivision.casefold() not in by_folded:
            remedy = suggest(subdivision, known)
            raise ValueError(f"{country} has no subdivision {subdivision!r}. {remedy}")
        return cls(country.upper(), by_folded.get(subdivision.casefold()))

    @property
    def code(self) -> str:
        return f"{self.country}-{self.subdivision}" if self.subdivision else self.country

    @property
    def subdivisions(self) -> list["Region"]:
        """The subdivisions of a country. A subdivision has none."""
        if self.subdivision:
            return []
        return [Region(self.country, each) for each in self._listing().subdivisions]

    def holidays(self, first: date, last: date) -> dict[date, str]:
        """Name each holiday from the first day to the last, in order."""
        listing = self._listing(range(first.year, last.year + 1))
        return {day: name for day, name in sorted(listing.items()) if first <= day <= last}

    def working_weekends(self, first: date, last: date) -> list[date]:
        """List the weekend days that are worked to make up for a holiday, as in China."""
        # A day in December can make up for one in January, and is listed with that year.
        listing = self._listing(range(first.year, min(last.year + 1, MAXYEAR) + 1))
        return sorted(day for day in listing.weekend_workdays if first <= day <= last)

    def _listing(self, years: Iterable[int] = ()) -> "HolidayBase":
        import holidays  # Slow to import, and most models have none.

        listing = holidays.country_holidays(self.country, self.subdivision, language="en_US")
        # Some versions list every Sunday in Sweden. Whether Sundays are worked is for the shifts.
        vars(listing)["include_sundays"] = False
        for year in years:
            listing.get(date(year, 1, 1))  # A year is listed when it is first looked at.
        return listing
