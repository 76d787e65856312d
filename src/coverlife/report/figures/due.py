"""How many members fall due each year."""

from collections.abc import Mapping

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from coverlife.report.figures.scales import COLOURS
from coverlife.report.figures.style import name_panel, panels, say_empty


def by_year(due: Mapping[int, int], year: int) -> Figure:
    figure, (panel,) = panels(1, 2.4)
    panel.bar(list(due), list(due.values()), 0.85, color=COLOURS[0])
    if not due:
        say_empty(panel, "No member has a due year ahead")
    panel.set_xlim(year - 1, max(due, default=year + 10) + 1)
    for axis in (panel.xaxis, panel.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    name_panel(panel, "", "Year", "Members that fall due")
    return figure
