"""The age and the background of each reading, from the file or from the user."""

from coverlife.analysis.listing import listed
from coverlife.doubt import Doubt
from coverlife.errors import InputError
from coverlife.field.layout.headers import chloride_unit as unit_named
from coverlife.field.reading.cores import Dated, FieldData
from coverlife.life.chain.target import read_years
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.units import split_quantity


def fill_in(data: FieldData, path: object, age: str | None, initial: float | str | None) -> None:
    """A core's own value wins over an option, and an option over a title."""
    option, years, content = "--age", None, None
    try:
        years = None if age is None else read_years(age)
        option = "--initial"
        if initial is not None:
            content, unit = split_quantity(str(initial))
            if not 0 <= content < 1e6 or (unit and not unit_named(unit)):
                raise ValueProblem("must be a content from 0 up, in the file's unit")
            data.take_unit(unit_named(unit))
    except ValueProblem as problem:
        raise InputError(f"{option}: {problem}") from None
    dated: list[Dated] = [*data.cores, *data.carbonation]
    for core in dated:
        if (
            core.age is None
            and core.stated_age
            and not 0.95 < (years or 0) / core.stated_age < 1.05
        ):
            core.age = core.stated_age
    for name, value in (("age", years), ("initial", content)):
        if value is not None and any(
            getattr(core, name, None) not in (None, value) for core in dated
        ):
            data.notes.append(f"The file's own {name} is used where it has one, and not --{name}.")
    titled = {core.titled_age for core in dated if core.age is None and core.titled_age}
    if years and (others := sorted(own for own in titled if not 0.95 < years / own < 1.05)):
        stated = listed(f"{own:.3g}" for own in others)
        data.notes.append(Doubt(f"--age is used, though a title gives {stated} yr.", "the age"))
    for own in dated:
        own.age = own.age if own.age is not None else own.titled_age if years is None else years
    for core in data.cores:
        core.initial = core.titled_initial if core.initial is None else core.initial
    if content is None and any(core.initial is None for core in data.cores):
        data.notes.append("No initial chloride is given, so 0 is taken. Give it with --initial.")
    for core in data.cores:
        core.initial = (content or 0.0) if core.initial is None else core.initial
    _date_the_depths(data)
    for own in (*data.cores, *data.carbonation):
        if not own.age or own.age > 1000:
            cause = "has no age" if own.age is None else f"has an age of {own.age:g} yr"
            raise InputError(
                f'{path}: {own.name} {cause}. Give the time of exposure, as in --age "14 yr", or '
                "in a column such as Age [yr]. Two dates serve too, under headers such as "
                "Exposed since and Sampled"
            )


def _date_the_depths(data: FieldData) -> None:
    """Beside other readings, undated carbonation depths must not stop the fit."""
    if any(own.age is not None for own in data.carbonation) or not data.carbonation:
        return
    if len(ages := {core.age for core in data.cores} - {None}) == 1:
        data.notes.append("The carbonation depths have no age, so that of the cores is taken.")
        for own in data.carbonation:
            (own.age,) = ages
    elif data.cores or data.covers:
        data.notes.append(
            Doubt(
                "The carbonation depths are left out, since they have no age. Give it, as in "
                '--age "30 yr".',
                "the age",
            )
        )
        data.carbonation = []
