"""What do the cores, the carbonation depths and the cover survey say?"""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from coverlife.analysis.cores.ages import fill_in
from coverlife.analysis.cores.carbonation_rate import (
    CarbonationFit,
    carbonation_doubts,
    carbonation_fit,
)
from coverlife.analysis.cores.fitted_curves import refuse_fitted_curves
from coverlife.analysis.cores.sources import BY_CHOICE, COVERS, fit_sources
from coverlife.analysis.listing import listed
from coverlife.analysis.result import Shown
from coverlife.doubt import Doubt, reworded
from coverlife.errors import InputError, NoAnswerError
from coverlife.field.fitting import case_parts
from coverlife.field.fitting.population import (
    FEWEST,
    MemberFit,
    Population,
    member_fit,
    population_of,
)
from coverlife.field.fitting.profiles import CORES, Layers, ProfileFit, fit_profiles
from coverlife.field.layout.account import Account, LeftOut
from coverlife.field.layout.given import Hints
from coverlife.field.layout.headers import chloride_unit as unit_named
from coverlife.field.layout.layout import ROLES, Layout
from coverlife.field.layout.layout_file import load_layout
from coverlife.field.layout.layout_file import save_layout as write_layout
from coverlife.field.proposal.proposal import propose
from coverlife.field.reading.cores import FieldData
from coverlife.field.reading.readings import read_field_data, read_pages
from coverlife.field.reading.table_reader import check_column
from coverlife.field.tables.cells import decimal_mark
from coverlife.field.tables.reader import table_source
from coverlife.files import check_writable, real_path
from coverlife.quantities.kinds import LENGTH, Unit
from coverlife.quantities.problem import suggestion

_USUAL_RATES = (0.1, 3000)  # mm2/yr


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class FieldFit(Shown):
    """`unit` is that of all chloride here; None if neither the file nor the caller gave one.

    `read` says what was taken from where in the table, and what was left out.
    """

    source: str
    unit: str | None
    layers: Layers
    profiles: tuple[ProfileFit, ...]
    member: MemberFit | None
    cover_mm: Population | None
    cover_readings_mm: tuple[float, ...]
    warnings: tuple[str, ...]
    read: Account | None = None
    carbonation: CarbonationFit | None = None
    _unit: Unit | None = field(repr=False)
    _knows_initial: bool = field(repr=False)

    @property
    def title(self) -> str:
        return f"Fit of {self.source}"

    def _based(self) -> Unit:
        if self._unit is None or self._unit.inside == "%":
            raise InputError(
                f"{self.source}: a case must know the chloride's basis, which the file does not "
                "give. Add --chloride-unit with %concrete, %binder, kg/m3, lb/yd3 or ppm"
            )
        return self._unit

    def to_case(self, *, as_observations: bool = False) -> str:
        """A part of a case file, which `load` and the commands take after the case itself.

        It holds the fitted distributions; or the readings themselves, which then update the case's.
        """
        carbonated = self.carbonation
        if not (self.member or self.cover_mm or carbonated):
            raise NoAnswerError(f"{self.source}: no profile could be fitted, so nothing is written")
        if carbonated and not (carbonated.rate or as_observations or self.member):
            raise NoAnswerError(
                f"{self.source}: a rate needs {FEWEST} carbonation depths. Write fewer with "
                "--observations"
            )
        lines = [
            "# Part of a case. Name it after the case: coverlife assess CASE PART",
            "format = 1",
        ]
        ages = [own.age_yr for own in self.profiles] + ([carbonated.age_yr] if carbonated else [])
        lines += case_parts.member_lines(self.cover_mm, ages)
        # A case of chloride may have no model of carbonation that the depths could update.
        if carbonated and as_observations and not self.member:
            lines += case_parts.depth_lines(carbonated.readings)
        elif carbonated and carbonated.rate:
            lines += case_parts.carbonation_lines(carbonated.rate, carbonated.age_yr)
        if self.member and as_observations:
            lines += case_parts.observation_lines(
                self.profiles, self._based(), with_initial=self._knows_initial
            )
        elif self.member:
            lines += case_parts.ingress_lines(self.member, self.profiles, self._based())
        return "\n".join([*lines, *fit_sources(self, as_observations=as_observations)]) + "\n"


def hints_of(columns: Mapping[str, str | None], depth: str | None, chloride: str | None) -> Hints:
    if depth and not LENGTH.unit(depth):
        raise InputError(f"--depth-unit {depth}: not a unit of length. Give {LENGTH.spellings}")
    if chloride and not unit_named(chloride):
        raise InputError(
            f"--chloride-unit {chloride}: give %concrete, %binder, kg/m3, lb/yd3 or ppm"
        )
    return Hints(
        columns={role: name for role, name in columns.items() if name},
        depth_unit=LENGTH.unit(depth or ""),
        chloride_unit=unit_named(chloride or ""),
    )


def _left_out(data: FieldData, wanted: Mapping[str, Sequence[float]]) -> dict[str, list[float]]:
    cores = {core.name: core for core in data.cores}
    for name, depths in wanted.items():
        if name not in cores:
            raise InputError(f"--leave-out: there is no core {name!r}. {suggestion(name, cores)}")
        own = [point[0] for point in cores[name].points]
        for depth in depths:
            if all(abs(depth - known) > 1e-3 for known in own):
                known = ", ".join(f"{value:g}" for value in own)
                raise InputError(
                    f"--leave-out: {name} has no reading at {depth:g} mm, only at {known}"
                )
    return {name: list(depths) for name, depths in wanted.items()}


def _cover(data: FieldData, path: object) -> Population | None:
    if not data.covers:
        return None
    if len(data.covers) < FEWEST or len(set(data.covers)) < 2 or min(data.covers) <= 0:
        raise InputError(
            f"{path}: a cover survey needs at least {FEWEST} readings, all above 0 and not all "
            "alike. Assess exposed bars apart"
        )
    found = population_of(data.covers)
    if not 10 < found.mean < 200 or found.cov > 0.5:
        text = "The covers are unusual in size or scatter. Check their column and unit."
        data.notes.append(Doubt(text, COVERS))
    return found


def _doubts(
    profiles: Sequence[ProfileFit], member: MemberFit | None, unit: Unit | None
) -> Iterator[str]:
    names: dict[str, list[str]] = {}
    for profile in profiles:
        for warning in profile.warnings:
            names.setdefault(warning, []).append(profile.name)
    for warning, own in names.items():
        yield reworded(warning, f"{listed(own)}: {warning}.")
    if member is None:
        return
    if member.ageing and 0 < member.ageing.exponent < 1 and member.ageing.standard_error is None:
        yield "Two profiles give the ageing exponent no standard error."
    yield from (Doubt(text, CORES) for text in _doubts_of_the_member(profiles, member, unit))


def _doubts_of_the_member(
    profiles: Sequence[ProfileFit], member: MemberFit, unit: Unit | None
) -> Iterator[str]:
    rate, ageing = member.diffusivity_mm2_yr, member.ageing
    if not _USUAL_RATES[0] < rate.mean < _USUAL_RATES[1]:
        yield f"A diffusivity of {rate.mean:.3g} mm2/yr is unusual. Check the age and the units."
    if unit and unit.written.startswith("%") and member.surface_chloride.mean < 0.05:
        yield (
            "The contents are very low. Percentages that were saved without their sign may be a "
            "hundredth of what was shown; if so, correct them."
        )
    if unit and unit.written.startswith("%") and member.surface_chloride.mean > 15:
        yield "The contents are very high for a percentage. Check their unit."
    if ageing and not 0 < ageing.exponent < 1:
        yield f"An ageing exponent of {ageing.exponent:.2g} is not in 0 to 1: a case gets none."
    if any(profile.surface_chloride is None for profile in profiles):
        yield "The member's distributions leave out the cores without a fit, which can bias them."


def fit(
    path: str | os.PathLike[str] | Any,
    *,
    age: str | None = None,
    initial: float | str | None = None,
    layers: Layers = "drop-first",
    leave_out: Mapping[str, Sequence[float]] | None = None,
    sheet: str | None = None,
    depth_column: str | None = None,
    chloride_column: str | None = None,
    core_column: str | None = None,
    cover_column: str | None = None,
    depth_unit: str | None = None,
    chloride_unit: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    layout: str | os.PathLike[str] | Layout | None = None,
    save_layout: str | os.PathLike[str] | None = None,
) -> FieldFit:
    """Fit a table's chloride profiles by ASTM C1556, its carbonation depths, and its covers.

    `path` names a file, or is a data frame.
    `layers` is "drop-first", "all" or "from-peak". `leave_out` maps a core's name to depths in mm.
    The other arguments are the options of `coverlife fit`.
    """
    if layers not in ("drop-first", "all", "from-peak"):
        raise InputError(f"layers must be drop-first, all or from-peak, not {layers!r}")
    columns = {
        "depth": depth_column,
        "chloride": chloride_column,
        "core": core_column,
        "cover": cover_column,
    }
    hints, file = hints_of(columns, depth_unit, chloride_unit), table_source(path)
    hints = replace(
        hints,
        has_age=age is not None,
        has_initial=initial is not None,
    )
    if layout is not None and hints.columns:
        raise InputError(f"give either --layout or --{next(iter(hints.columns))}-column, not both")
    sources = [Path(own) for own in (path, layout) if isinstance(own, str | os.PathLike)]
    given = layout if isinstance(layout, Layout | None) else load_layout(Path(layout), check_column)
    encoding = encoding or (given.encoding if given else None)
    pages = read_pages(file, sheet, encoding)
    used = given or propose(pages, hints)
    used = replace(used, decimal=decimal_mark(decimal) or used.decimal, encoding=encoding)
    if save_layout is not None:
        check_writable(Path(save_layout), sources)
        write_layout(Path(save_layout), used, ", ".join(ROLES))
    data = read_field_data(file, pages, used, replace(hints, is_stated=used.is_stated))
    knows_initial = initial is not None or any(
        (c.initial, c.titled_initial) != (None, None) for c in data.cores
    )
    fill_in(data, file, age, initial)
    left_out = _left_out(data, leave_out or {})
    data.left_out += (
        LeftOut(sheet="", place=f"{name} at {depth:g} mm", why=BY_CHOICE)
        for name, depths in left_out.items()
        for depth in depths
    )
    profiles = fit_profiles(data.cores, layers, left_out) if data.cores else []
    if not used.is_stated and "chloride" not in hints.columns:
        refuse_fitted_curves(file, profiles, {core.name for core in data.cores if core.is_named})
    member = member_fit(profiles)
    cover = _cover(data, file)
    carbonation = carbonation_fit(data.carbonation, cover)
    return FieldFit(
        source=file.name,
        unit=data.unit.written if data.unit else None,
        layers=layers,
        profiles=tuple(profiles),
        member=member,
        cover_mm=cover,
        cover_readings_mm=tuple(data.covers),
        warnings=(
            *data.notes,
            *_doubts(profiles, member, data.unit),
            *carbonation_doubts(carbonation),
        ),
        carbonation=carbonation,
        read=Account(
            proposed=not used.is_stated, tables=tuple(data.tables), left_out=tuple(data.left_out)
        ),
        _tables=tuple(map(real_path, sources)),
        _unit=data.unit,
        _knows_initial=knows_initial,
    )
