"""A site's temperature and humidity through the year."""

import numpy as np
from matplotlib.figure import Figure

from coverlife.analysis.weather.weather import MONTHS, SiteWeather
from coverlife.report.figures.scales import COLOURS
from coverlife.report.figures.style import name_panel, panels


def by_month(result: SiteWeather) -> Figure:
    curves = {"Temperature [°C]": np.array(result.monthly_temperature_c)}
    if result.monthly_relative_humidity:
        curves["Humidity [%]"] = 100 * np.array(result.monthly_relative_humidity)
    figure, axes = panels(len(curves), 2.2)
    for panel, (label, values) in zip(axes, curves.items(), strict=True):
        panel.plot(range(12), values, "o-", color=COLOURS[0], markersize=3)
        panel.set_xticks(range(12), [month[0] for month in MONTHS])
        name_panel(panel, "", "Month", label)
    return figure
