"""From the hours of a weather file to what the models read."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from coverlife.analysis.listing import listed
from coverlife.analysis.result import Shown
from coverlife.analysis.source_lines import source_lines
from coverlife.arrays import Array, floats
from coverlife.doubt import Doubt
from coverlife.errors import InputError, printable
from coverlife.field.epw import DAYS_IN, Hours, read_epw
from coverlife.field.layout.account import rows_in_words
from coverlife.files import real_path
from coverlife.quantities.kinds import Unit

MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July", "August"),
    *("September", "October", "November", "December"),
)
_RAINY_DAY = 2.5  # mm, as fib 34 counts it
# Shares of a month's hours: under the first its mean is refused, and under the second doubted.
_LEAST, _ENOUGH = 0.25, 0.8
_ENOUGH_RAIN = 0.9


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SiteWeather(Shown):
    """Months run from January. Humidity and wetness are shares, and None if the file lacks them.

    `time_of_wetness` is the share of days with 2.5 mm of rain or more.
    """

    source: str
    place: str
    monthly_temperature_c: tuple[float, ...]
    temperature_c: float
    monthly_relative_humidity: tuple[float, ...] | None
    relative_humidity: float | None
    time_of_wetness: float | None
    warnings: tuple[str, ...]

    @property
    def title(self) -> str:
        return f"Weather of {self.place or self.source}"

    def to_case(self) -> str:
        """A part of a case file. Of its two tables, a case takes those that it has."""
        return part_of_a_case(self, Unit("degC", "°C"))


def part_of_a_case(site: SiteWeather, degrees: Unit) -> str:
    months = " ".join(f"{degrees.as_written(value):.2f}" for value in site.monthly_temperature_c)
    lines = [
        "# Part of a case. Name it after the case: coverlife assess CASE PART",
        *(f"# {printable(text)}" for text in (site.title, *site.warnings)),
        "format = 1",
        f'\n[ingress]\nmonthly_temperature = "{months} {degrees.written}"',
    ]
    air = []
    if site.relative_humidity is not None:
        air.append(f'relative_humidity = "{100 * site.relative_humidity:.1f} %"')
    if site.time_of_wetness is not None:
        air.append(f"time_of_wetness = {site.time_of_wetness:.3f}")
    lines += ["\n[carbonation]"] * bool(air) + air
    about = f"the weather of {site.place} ({site.source})" if site.place else site.source
    return "\n".join(lines + source_lines("weather", about, site.warnings)) + "\n"


def _coverage(hours: Hours, values: Array) -> Array:
    """Of each month's hours, the share that has a value. A file may hold several years."""
    known = ~np.isnan(values)
    stamps = np.unique([hours.month[known], hours.day[known], hours.hour[known]], axis=1)
    years = max(round((hours.day[-1] + 1) / 365), 1)
    return floats(np.minimum(np.bincount(stamps[0], minlength=12) / (24 * DAYS_IN * years), 1))


def _monthly(hours: Hours, values: Array) -> tuple[float, ...]:
    return tuple(float(np.nanmean(values[hours.month == month])) for month in range(12))


def _yearly(months: tuple[float, ...]) -> float:
    return float(np.average(months, weights=DAYS_IN))


def _short_months(coverage: Array, least: float) -> str:
    return listed((MONTHS[at] for at in np.flatnonzero(coverage < least).tolist()), most=12)


def _missing(coverage: Array) -> str:
    return f"{round(float(24 * DAYS_IN @ (1 - coverage))):,} of the year's 8,760 hours"


def _gaps(what: str, coverage: Array) -> Iterator[str]:
    if coverage.min() < 1:
        text = f"The {what} is missing in {_missing(coverage)}. The means are those of the rest."
        if coverage.min() < _ENOUGH:
            thin = f"Over a fifth is missing in {_short_months(coverage, _ENOUGH)}."
            yield Doubt(f"{text} {thin}", f"the {what}")
        else:
            yield text


def _wetness(hours: Hours) -> tuple[float | None, list[str]]:
    coverage = _coverage(hours, hours.rain)
    instead = (
        "So the file gives no days of wetness. For a face that rain reaches, take the days with "
        "2.5 mm or more from a weather service."
    )
    if coverage.min() < _ENOUGH_RAIN:
        return None, [f"Rain is missing in {_missing(coverage)}. {instead}"]
    daily = np.bincount(hours.day, np.nan_to_num(hours.rain))
    if not daily.any():
        return None, [f"Rain is 0 in every hour, which mostly means that none was noted. {instead}"]
    share, yearly = float(np.mean(daily >= _RAINY_DAY - 1e-9)), 365 * daily.mean()
    notes = [
        f"The days of wetness rest on this file's {yearly:,.0f} mm of rain a year. Rain in such "
        "files is often wrong, and too much is on the unsafe side: check it against the site's."
    ]
    gaps = [f"Rain is missing in {_missing(coverage)}, which count as dry."]
    return share, notes + gaps * bool(coverage.min() < 1)


def weather(path: str | os.PathLike[str]) -> SiteWeather:
    """The monthly temperature, the humidity and the days of wetness in an EPW weather file."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"give the name of an EPW file, not {path!r}")
    hours, notes = read_epw(file := Path(path)), list[str]()
    if hours.unreadable:
        notes.append(f"Left out, for lack of a date and hour: {rows_in_words(hours.unreadable)}.")
    if hours.repeated:
        notes.append(f"Left out, since they repeat an earlier hour: {hours.repeated:,} rows.")
    warmth, damp = (_coverage(hours, values) for values in (hours.celsius, hours.humidity))
    if warmth.min() < _LEAST:
        raise InputError(
            f"{file}: the temperature is missing in {_missing(warmth)}, too many for a mean of "
            f"{_short_months(warmth, _LEAST)}. Use a file that holds a whole year"
        )
    by_quarter = np.bincount((hours.hour[~np.isnan(hours.celsius)] - 1) % 24 // 6, minlength=4)
    if by_quarter.min() < 0.5 * by_quarter.max():
        raise InputError(
            f"{file}: the temperature is missing at some times of the day far more than at "
            "others, so its mean would be wrong. Use a file that holds day and night"
        )
    temperature, humidity = _monthly(hours, hours.celsius), None
    notes += _gaps("temperature", warmth)
    if damp.min() < _LEAST:
        notes.append(f"The humidity is missing in {_missing(damp)}, so none is given.")
    elif np.nanmax(hours.humidity) <= 1.1:
        notes.append("The humidity is nowhere above 1.1, so it cannot be in %. None is given.")
    else:
        humidity = _monthly(hours, hours.humidity / 100)
        notes += _gaps("humidity", damp)
    if max(temperature) > 42:
        notes.append(Doubt("A month averages over 42 °C. Is the file in °F?", "the temperature"))
    wetness, on_rain = _wetness(hours)
    return SiteWeather(
        source=file.name,
        place=hours.place,
        monthly_temperature_c=temperature,
        temperature_c=_yearly(temperature),
        monthly_relative_humidity=humidity,
        relative_humidity=_yearly(humidity) if humidity else None,
        time_of_wetness=wetness,
        warnings=(*notes, *on_rain),
        _tables=(real_path(file),),
    )
