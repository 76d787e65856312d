"""Where is corrosion likely, now and at a later age?"""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from coverlife.analysis.basis import Based, describe, flags_of
from coverlife.analysis.listing import listed
from coverlife.analysis.maps.nearby_cores import NearbyCores, cores_of
from coverlife.analysis.maps.spot_chances import any_spot, chances_by, covers_at
from coverlife.analysis.methods.plan import Plan, make_plans
from coverlife.analysis.result import Shown
from coverlife.analysis.update.bayes import updated
from coverlife.arrays import Array, floats
from coverlife.case.case import Case, files_of, scenarios_of
from coverlife.case.warnings.inputs import input_warnings
from coverlife.doubt import Doubt
from coverlife.errors import InputError
from coverlife.field.layout.headers import unit_of
from coverlife.field.surveys.half_cell import Thresholds
from coverlife.field.surveys.surveys import (
    Survey,
    SurveyFile,
    covers_in,
    positions_in,
    potentials_in,
    read_spacing,
)
from coverlife.field.tables.cells import decimal_mark
from coverlife.files import real_path
from coverlife.life.chain.onset import CARBONATION, MEASURED_LOSS
from coverlife.life.chain.target import read_years
from coverlife.life.structure.member import COVER
from coverlife.life.surface import CORRELATION, SIDES
from coverlife.quantities.kinds import LENGTH
from coverlife.quantities.problem import ValueProblem, suggestion

File = str | os.PathLike[str]
_MOST_CORES, _ON_A_BARE_SURFACE, _FAR_APART = 200, 2400, 0.2


@dataclass(frozen=True, kw_only=True, eq=False)
class SurfaceMap:
    """An entry for each spot. Unless it `is_to_scale`, `x` and `y` count columns and rows;
    else they are in m. `pf_now` and `pf_later` are the chances that corrosion has started.
    """

    name: str
    is_to_scale: bool
    x: Array
    y: Array
    potential_mv: Array | None = None
    corroding: int | None = None
    passive: int | None = None
    cover_mm: Array | None = None
    pf_now: Array | None = None
    pf_later: Array | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Forecast(Based):
    """`cores` holds their positions, in m."""

    age_yr: float
    later_age_yr: float
    cores: dict[str, tuple[float, float]]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CorrosionMap(Shown):
    """`read` says what was taken from each file. Without a case there is no `forecast`."""

    source: str
    thresholds: Thresholds | None
    forecast: Forecast | None
    maps: tuple[SurfaceMap, ...] = field(repr=False)
    read: tuple[str, ...]
    warnings: tuple[str, ...]
    case: Case | None

    @property
    def title(self) -> str:
        return self.case.title if self.case else f"Map of {self.source}"


def _ages(plan: Plan, written: str | None) -> tuple[float, float]:
    chain, now = plan.chain, plan.chain.layout.now
    if "ingress" not in chain.tables or MEASURED_LOSS in chain.tables or COVER not in chain.inputs:
        raise InputError(f"a map needs a case with [ingress] and a cover, and no {MEASURED_LOSS}")
    if CARBONATION in chain.tables:
        raise InputError("a map is of chloride alone. Remove [carbonation] from its case")
    if not now and not getattr(chain.tables["ingress"], "initial_profile", None):
        raise InputError('member.age: missing. A map needs the age at the survey, such as "30 yr"')
    try:
        usual = max(now + 10, *(own.life for own in chain.events.values()))
        later = read_years(written) if written else min(usual, chain.layout.last_age)
    except ValueProblem as problem:
        raise InputError(f"--age: {problem}") from None
    if not now < later <= chain.layout.last_age:
        raise InputError(
            f"--age: give an age after the present {now:g} yr, and up to the horizon of "
            f"{chain.layout.last_age:g} yr"
        )
    return now, later


def _bare_surface(plan: Plan) -> Survey:
    length, width = (plan.chain.given[key].mean for key in SIDES)
    step = np.sqrt(length * width / _ON_A_BARE_SURFACE)
    sides = [
        (np.arange(n := max(round(side / step), 1)) + 0.5) * side / n for side in (length, width)
    ]
    places = floats(np.meshgrid(*sides)).reshape(2, -1)
    return Survey("The surface", places, np.zeros(0), True, "", ())


def _nearby(
    plan: Plan, u: Array, positions: dict[str, tuple[float, float]], warnings: list[str]
) -> NearbyCores:
    cores = cores_of(plan)
    if not cores:
        raise InputError("--cores: the case has none. Name the part from fit after the case")
    for name in positions.keys() - cores.keys():
        raise InputError(f"--cores: the case has no core {name!r}. {suggestion(name, cores)}")
    if len(positions) > _MOST_CORES:
        raise InputError(f"--cores: a map takes at most {_MOST_CORES}")
    if unplaced := [name for name in cores if name not in positions]:
        warnings.append(f"Without a position, {listed(unplaced)} tell only of the whole member.")
    placed, length = {name: cores[name] for name in positions}, plan.chain.given[CORRELATION].mean
    with np.errstate(all="ignore"), plan.placing_errors():
        return NearbyCores.of(plan, u, placed, floats([*positions.values()]).T, length)


def _case_warnings(case: Case, plan: Plan) -> Iterator[str]:
    notes = (note for note in plan.scenario.notes if "surface." not in note)
    yield from (*notes, *input_warnings(plan.chain), *plan.doubts)
    if len(case.variants) > 1:
        yield f"The map is of {next(iter(scenarios_of(case)))}, and not of the other variants."
    if plan.chain.is_treated:
        text = "The map leaves out the interventions: it shows the member as if none were done."
        yield Doubt(text, "the interventions")


def _mapped(survey: Survey, thresholds: Thresholds | None) -> SurfaceMap:
    x, y = survey.places / (1000 if survey.is_to_scale else 1)
    found = SurfaceMap(name=survey.name, is_to_scale=survey.is_to_scale, x=x, y=y)
    if thresholds is None:
        return found
    return replace(
        found,
        potential_mv=survey.values,
        corroding=int(thresholds.corroding(survey.values).sum()),
        passive=int(thresholds.passive(survey.values).sum()),
    )


def _with_covers(
    found: SurfaceMap, spots: Survey, covers: Survey, is_spaced: bool, warnings: list[str]
) -> SurfaceMap:
    is_alike = np.allclose(*(np.ptp(own.places, axis=1) for own in (spots, covers)))
    by_spacing = is_spaced and not is_alike
    if by_spacing or spots.is_to_scale != covers.is_to_scale or not (spots.is_to_scale or is_alike):
        raise InputError(
            "the covers and the potentials lie on different grids. Give both their positions, with "
            "a unit such as [m] in the grid's corner, and no --spacing"
        )
    at_spots = covers_at(spots.places, covers)
    if missing := int(np.isnan(at_spots).sum()):
        warnings.append(f"{missing:,} of {len(at_spots):,} spots have no cover reading nearby.")
    return replace(found, cover_mm=at_spots)


def _with_chances(
    found: SurfaceMap, chances: Array, thresholds: Thresholds | None, warnings: list[str]
) -> SurfaceMap:
    now, later = chances
    if thresholds and found.potential_mv is not None:
        seen = thresholds.bounded(now, found.potential_mv)
        if abs(seen.mean() - now.mean()) > _FAR_APART:
            text = (
                f"{found.name}: the mean chance of corrosion is {100 * seen.mean():.0f} % with the "
                f"potentials, but the case predicts {100 * now.mean():.0f} %. So distrust its "
                "forecast for the spots that are still passive, and check its inputs."
            )
            warnings.append(Doubt(text, "the forecast"))
        # A spot that is still passive goes on as the model's passive spots do.
        starts = np.divide(later - now, 1 - now, out=np.ones_like(now), where=now < 1)
        now, later = seen, seen + (1 - seen) * starts
    return replace(found, pf_now=now, pf_later=later)


def _refuse_idle_options(needs: dict[str, tuple[object, object, str]]) -> None:
    for flag, (value, basis, what) in needs.items():
        if value is not None and basis is None:
            raise InputError(f"{flag}: needs {what}")


def corrosion_map(
    case: Case | None = None,
    *,
    potentials: File | None = None,
    electrode: str | None = None,
    thresholds: str | None = None,
    covers: File | None = None,
    cores: File | None = None,
    spacing: str | None = None,
    age: str | None = None,
    depth_unit: str | None = None,
    decimal: str | None = None,
) -> CorrosionMap:
    """Map surveys of half-cell potential and of cover; with a case, also the chance of corrosion.

    The arguments are the options of `coverlife map`. A file may be named as "PATH#SHEET".
    """
    named = {"potentials": potentials, "covers": covers, "cores": cores}
    files = {key: SurveyFile.named(path) for key, path in named.items() if path is not None}
    if not files:
        raise InputError("give a survey to map: --potentials, --covers or --cores")
    _refuse_idle_options(
        {
            "--electrode": (electrode, potentials, "--potentials"),
            "--thresholds": (thresholds, potentials, "--potentials"),
            "--depth-unit": (depth_unit, covers, "--covers"),
            "--spacing": (spacing, potentials or covers, "--potentials or --covers"),
            "--cores": (cores, case, "a case that holds them"),
            "--age": (age, case, "a case"),
        }
    )
    if not (unit := unit_of(LENGTH, depth_unit) if depth_unit else None) and depth_unit:
        raise InputError(f"--depth-unit {depth_unit}: not a unit of length")
    limits = Thresholds.read(electrode, thresholds) if potentials else None
    apart, mark = read_spacing(spacing), decimal_mark(decimal)
    cover = covers_in(files["covers"].one_sheet(mark), apart, unit) if covers else None
    positions = positions_in(files["cores"].one_sheet(mark)) if cores else {}
    surveys = [cover] if cover else []
    if potentials:
        file = files["potentials"]
        sheets = [file.one_sheet(mark)] if len(files) > 1 else file.sheets(mark)
        surveys = [potentials_in(sheet, apart, electrode or "") for sheet in sheets]
    read = [*surveys, *([cover] if cover and potentials else [])]
    warnings, forecast = [text for own in read for text in own.warnings], None
    plan = None if case is None else make_plans(scenarios_of(case).values(), "sampling")[0]
    if plan and positions:
        if CORRELATION not in plan.chain.given:
            raise InputError(f"--cores: needs {CORRELATION}, to tell how far a core's word carries")
        surveys = surveys or [_bare_surface(plan)]
        warnings += _off_the_map(surveys[0], positions, plan.chain.given[CORRELATION].mean)
    maps = [_mapped(own, limits) for own in surveys]
    if cover:
        maps = [_with_covers(maps[0], surveys[0], cover, apart is not None, warnings)]
    if case and plan:
        now, later = _ages(plan, age)
        u = any_spot(plan := updated(plan))
        nearby = _nearby(plan, u, positions, warnings) if positions else None
        warnings += _case_warnings(case, plan)
        for at, (found, own) in enumerate(zip(maps, surveys, strict=True)):
            known = np.full(len(found.x), np.nan) if found.cover_mm is None else found.cover_mm
            chances = chances_by((now, later), plan, u, own.places, known, nearby)
            maps[at] = _with_chances(found, chances, limits, warnings)
        in_m = {name: (x / 1000, y / 1000) for name, (x, y) in positions.items()}
        options = {f"--{key}": own.name for key, own in files.items()} | {
            "--electrode": electrode,
            "--thresholds": thresholds,
            "--spacing": spacing,
            "--age": age,
            "--depth-unit": depth_unit,
            "--decimal": decimal,
        }
        basis = replace(describe(plan, flags=flags_of(options.items())), draws_at_a_spot=u.shape[1])
        forecast = Forecast(age_yr=now, later_age_yr=later, cores=in_m, _basis=basis)
    return CorrosionMap(
        source=next(iter(files.values())).path.name,
        thresholds=limits,
        forecast=forecast,
        maps=tuple(maps),
        read=tuple(own.account for own in read),
        warnings=tuple(warnings),
        case=case,
        _tables=(
            *(real_path(own.path) for own in files.values()),
            *(files_of(case) if case else ()),
        ),
    )


def _off_the_map(
    spots: Survey, positions: dict[str, tuple[float, float]], reach: float
) -> Iterator[str]:
    if not spots.is_to_scale:
        raise InputError("--cores: the grid has no scale to place them on. Give --spacing")
    low, high = spots.places.min(axis=1) - reach / 2, spots.places.max(axis=1) + reach / 2
    if off := [name for name, at in positions.items() if ((at < low) | (at > high)).any()]:
        advice = "Check that x runs along the rows, from the same origin."
        yield Doubt(f"Off the map: {listed(off)}. {advice}", "the cores' positions")
