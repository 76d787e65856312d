"""How a site's weather is shown."""

from coverlife.analysis.weather.weather import MONTHS, SiteWeather
from coverlife.report.document.blocks import Figure, Grid, Picture, Row, Verdict, View
from coverlife.report.sections.doubts_in_verdicts import with_doubts


def _verdict(result: SiteWeather) -> Verdict:
    text = f"The year averages {result.temperature_c:.1f} °C"
    if result.relative_humidity is not None:
        text += f" and {100 * result.relative_humidity:.0f} % humidity"
    if result.time_of_wetness is not None:
        text += f", with 2.5 mm of rain or more on {365 * result.time_of_wetness:.0f} days"
    return with_doubts(Verdict(f"{text}.", None), {"": result.warnings})


def _grid(result: SiteWeather) -> Grid:
    humidity = [f"{100 * share:.0f}" for share in result.monthly_relative_humidity or ()]
    rows = [
        [month, f"{result.monthly_temperature_c[at]:.1f}", *humidity[at : at + 1]]
        for at, month in enumerate(MONTHS)
    ]
    header = ["Month", "Temperature [°C]", *["Humidity [%]"] * bool(humidity)]
    return Grid(header, rows, "lrr"[: len(header)], f"Means of the air, from {result.source}.")


def _figure(result: SiteWeather) -> Figure:
    from coverlife.report.figures.site.weather import by_month

    return by_month(result)


def _rows(result: SiteWeather) -> list[Row]:
    humidity = result.monthly_relative_humidity or (None,) * 12
    months = zip(range(1, 13), result.monthly_temperature_c, humidity, strict=True)
    return [("month", "temperature_c", "relative_humidity"), *months]


def view(result: SiteWeather) -> View:
    return View(
        kind="Site weather",
        verdict=[_verdict(result)],
        brief=[_grid(result)],
        warnings=result.warnings,
        findings=lambda: [_grid(result)],
        details=lambda: [Picture(_figure(result), "The means of each month.")],
        figure=lambda: _figure(result),
        rows=lambda: _rows(result),
    )
