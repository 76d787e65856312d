"""The five jobs of the guides, step by step in the workbench. All data are synthetic.

Each returns its reports. The tests check those, and `write_docs` takes the guides' pictures.
"""

import numpy as np
import synthetic_epw
from scipy import special

from coverlife.examples import example_tables
from coverlife.field.tables.writer import as_xlsx


class Counted:
    """A user who counts each click, each box that is filled and each file that is chosen."""

    def __init__(self, tab):
        self.tab, self.actions = tab, 0

    def __getattr__(self, name):
        self.actions += name in ("press", "view", "download", "choose")
        return getattr(self.tab, name)

    def start(self, group, name):
        self.actions += 1
        self.tab.page.get_by_role("group", name=group).get_by_text(name, exact=True).first.click()

    def fill(self, name, text):
        self.actions += 1
        self.tab.box(name).fill(text)

    def select(self, name, label):
        self.actions += 1
        self.tab.box(name).select_option(label=label)

    def add(self, option):
        self.press(f"Add {option}")
        self.tab.sees_value("Variant", option)

    def use_the_weather(self):
        self.choose("Weather file…", synthetic_epw.write(self.tab.folder / "site.epw"))
        self.press("Use the weather")
        self.tab.sees("The weather is now part")


def parking_deck(user):
    user.start("Compare protection", "In US units")
    user.fill("Cover: Mean", "2.5")
    user.fill("Water to binder: Value", "0.40")
    user.use_the_weather()
    user.fill("Price of concrete: Value", "160")
    user.add("silica fume")
    user.fill("Fly ash: Value", "20 %")
    user.fill("Price of additions: Value", "35")
    user.add("inhibitor")
    user.fill("Price of inhibitor: Value", "6")
    user.add("epoxy bars")
    user.fill("Price of steel: Value", "0.85")
    user.view("Compare")
    user.sees("Precise answer")
    user.sees("Recommendation:")
    return [user.download("Download report as PDF")]


def quay(user):
    user.start("fib Bulletin 34: from the binder and the zone", "splash")
    user.fill("Cover: Std", "6")
    user.fill("Water to binder: Value", "0.40")
    user.select("Exposure class", "XS3")
    user.fill("Corrosion initiation: Life", "100")
    user.view("Design")
    user.press("Compute")
    user.sees("For the drawing: nominal cover")
    cover = user.download("Download design report as PDF").rename(user.folder / "cover.pdf")
    user.press("Put the nominal cover", exact=False)
    user.sees("The mean cover is now")
    user.select("What to find", "Required migration coefficient")
    user.press("Compute")
    user.sees("Whatever lies on or above")
    return [cover, user.download("Download design report as Word")]


def _laboratory_workbook(folder):
    """Six cores at 35 years, with Cs near 0.4 % and D near 9 mm2/yr, and a covermeter's grid."""
    rng, depths = np.random.default_rng(35), np.array([5, 15, 25, 35, 45, 60])
    cores = [("Chloride profiles",), ("Core", "Depth (mm)", "Cl (% by mass of concrete)")]
    for number, (surface, rate) in enumerate(rng.lognormal(np.log([0.4, 9]), 0.2, (6, 2)), 1):
        contents = 0.01 + (surface - 0.01) * special.erfc(depths / np.sqrt(4 * rate * 35))
        noisy = (contents * rng.normal(1, 0.04, 6)).round(3)
        cores += [
            (f"P{number}", *pair) for pair in zip(depths.tolist(), noisy.tolist(), strict=True)
        ]
    grid = [("Covermeter survey, cover (mm)",), ("", *"ABCDEF")]
    grid += [
        (f"Row {n}", *row) for n, row in enumerate(rng.normal(62, 7, (5, 6)).round().tolist(), 1)
    ]
    (path := folder / "laboratory.xlsx").write_bytes(as_xlsx({"Chloride": cores, "Cover": grid}))
    return path


def old_pier(user):
    user.start("Assess a standing structure", "From chloride cores")
    user.choose("Choose a table of cores…", _laboratory_workbook(user.folder))
    user.fill("Age", "35")
    user.fill("Initial chloride, in the file's unit", "0.01")
    user.sees("The initial chloride is 0.01")
    user.press("Use the fitted distributions")
    user.sees("At its age of 35 years")
    user.fill("Cover cracking: Life", "65")
    user.add("coating")
    user.fill("Efficiency (coating): Value", "0.9")
    user.fill("Price (coating): Value", "30")
    user.add("cathodic protection")
    user.fill("Efficiency (cathodic protection): Value", "1")
    user.fill("Price (cathodic protection): Value", "250")
    user.view("Compare")
    user.sees("Precise answer")
    user.sees("Recommendation:")
    return [user.download("Download report as PDF")]


def facade(user):
    user.start("carbonation", "XC4")
    user.fill("Cover: Mean", "30")
    user.select("Binder", "CEM I")
    user.fill("Water to binder: Value", "0.50")
    user.use_the_weather()
    user.sees("Precise answer")
    life = user.download("Download report as PDF")
    user.view("Design")
    user.press("Compute")
    user.sees("The dashed line is the target")
    return [life, user.download("Download design report as PDF")]


def bridges(user):
    ((name, content),) = example_tables("county-bridges").items()
    (table := user.folder / name).write_bytes(content)
    user.start("Plan a stock", "From a table of members")
    user.fill("Yearly budget", "2 million USD")
    user.fill("Price of a repair", "300")
    user.choose("Table of members…", table)
    user.sees("USD a year")
    user.actions += 1
    user.page.get_by_text("What each column holds").filter(visible=True).click()
    user.select("Role of AADT", "weight, such as traffic")
    user.press("Compute")
    user.sees("What is spent in each year")
    return [
        user.download("Download stock report as PDF"),
        user.download("Download table of members"),
    ]


JOBS = {
    "parking-deck": parking_deck,
    "quay": quay,
    "old-pier": old_pier,
    "facade": facade,
    "bridges": bridges,
}
