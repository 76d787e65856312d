"""Service life of reinforced concrete under chloride and carbonation."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from coverlife import moved  # noqa: F401  (importing it lets old pickles open)
from coverlife.errors import CoverlifeError, CoverlifeWarning, InputError, NoAnswerError
from coverlife.version import __version__

if TYPE_CHECKING:
    from coverlife.analysis.assess.assess import assess
    from coverlife.analysis.assess.result import Assessment
    from coverlife.analysis.cores.fit import FieldFit, fit
    from coverlife.analysis.design.design import design
    from coverlife.analysis.design.repair_year import RepairYear, repair_year
    from coverlife.analysis.design.result import Design
    from coverlife.analysis.design.verify import Verification, verify
    from coverlife.analysis.maps.corrosion_map import CorrosionMap, corrosion_map
    from coverlife.analysis.specify.result import Specification
    from coverlife.analysis.specify.specify import specify
    from coverlife.analysis.sweep.sweep import Sweep, sweep
    from coverlife.analysis.weather.weather import SiteWeather, weather
    from coverlife.case.case import Case, load, load_example
    from coverlife.stock.run import portfolio
    from coverlife.stock.summary import Portfolio

__all__ = [
    "Assessment",
    "Case",
    "CorrosionMap",
    "CoverlifeError",
    "CoverlifeWarning",
    "Design",
    "FieldFit",
    "InputError",
    "NoAnswerError",
    "Portfolio",
    "RepairYear",
    "SiteWeather",
    "Specification",
    "Sweep",
    "Verification",
    "__version__",
    "assess",
    "corrosion_map",
    "design",
    "fit",
    "load",
    "load_example",
    "portfolio",
    "repair_year",
    "specify",
    "sweep",
    "verify",
    "weather",
]

# Loaded on first use, so that `coverlife --help` and `coverlife.reliability` start quickly.
_HOMES = {
    "analysis.assess.assess": ["assess"],
    "analysis.assess.result": ["Assessment"],
    "analysis.design.result": ["Design"],
    "analysis.design.design": ["design"],
    "analysis.cores.fit": ["FieldFit", "fit"],
    "analysis.design.repair_year": ["RepairYear", "repair_year"],
    "analysis.maps.corrosion_map": ["CorrosionMap", "corrosion_map"],
    "analysis.specify.result": ["Specification"],
    "analysis.specify.specify": ["specify"],
    "analysis.sweep.sweep": ["Sweep", "sweep"],
    "analysis.design.verify": ["Verification", "verify"],
    "analysis.weather.weather": ["SiteWeather", "weather"],
    "case.case": ["Case", "load", "load_example"],
    "stock.run": ["portfolio"],
    "stock.summary": ["Portfolio"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in ("models", "reliability"):
            return import_module(f"{__name__}.{name}")
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "models", "reliability"]
