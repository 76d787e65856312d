"""How many members fall due each year, and what a programme does about it."""

from collections.abc import Mapping

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from coverlife.report.figures.scales import COLOURS, INK
from coverlife.report.figures.style import literal, name_panel, panels, say_empty
from coverlife.stock.programme.result import WorkProgramme


def by_year(due: Mapping[int, int], year: int) -> Figure:
    figure, (panel,) = panels(1, 1.7)
    panel.bar(list(due), list(due.values()), 0.85, color=COLOURS[0])
    if not due:
        say_empty(panel, "No member has a due year ahead")
    panel.set_xlim(year - 1, max(due, default=year + 10) + 1)
    for axis in (panel.xaxis, panel.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    name_panel(panel, "", "Year", "Members that fall due")
    return figure


def spending_and_backlog(found: WorkProgramme) -> Figure:
    figure, (money, backlog) = panels(2, 1.8)
    years = [own.year for own in found.years]
    money.bar(years, [own.spending for own in found.years], 0.8, color=COLOURS[0])
    money.axhline(found.budget, color=INK, linewidth=0.8, linestyle="--")
    backlog.bar(years, [own.backlog_area_m2 for own in found.years], 0.8, color=COLOURS[1])
    for panel in (money, backlog):
        panel.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        panel.yaxis.set_major_formatter(lambda value, _: f"{value:,.0f}")
        panel.set_ylim(0, max(panel.get_ylim()[1], 5))
    name_panel(money, "Spending, and the budget", "Year", literal(found.currency))
    name_panel(backlog, "Backlog", "Year", "Area [m²]")
    return figure
