"""Ingress by the closed forms of Fick's second law."""

from collections.abc import Collection, Iterator
from typing import Annotated, NamedTuple

from pydantic import Field, PlainValidator

from coverlife.arrays import Array, Mask
from coverlife.doubt import Doubt
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.measure import Measure
from coverlife.life.chain.table import Given, Note, Preset
from coverlife.life.chain.target import read_years
from coverlife.life.chain.worked_steps import Step, step
from coverlife.life.ingress.ageing import APPARENT, Diffusive
from coverlife.life.ingress.diffusion import Diffusion
from coverlife.life.ingress.initiation import INITIAL, SURFACE
from coverlife.life.ingress.load_cracks import LoadCracks
from coverlife.life.ingress.mix_formulas import FORMULAS, FormulaName
from coverlife.life.sources import LU, YANG
from coverlife.life.structure.choices import Choices
from coverlife.life.structure.materials import STRENGTH, WATER, water_binder_ratio
from coverlife.models.ingress.clock import Clock
from coverlife.quantities.kinds import CHLORIDE, LENGTH, RATIO
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import Spec

INCLUDES = "ingress.diffusivity_includes"
_FACTOR = "ingress.diffusivity_factor"
FROM_CORES = ("temperature", "binding")


def _read_effects(written: object) -> tuple[str, ...]:
    effects = [written] if isinstance(written, str) else written
    if not isinstance(effects, list) or any(effect not in FROM_CORES for effect in effects):
        raise ValueProblem('must list "temperature", "binding", both or neither: ["temperature"]')
    return tuple(effects)


class CoreReading(NamedTuple):
    """In years, mm and the unit `basis`. With `is_a_limit`, the content was below detection."""

    core: str
    age: float
    depth: float
    content: float
    basis: str
    is_a_limit: bool


def _read_cores(written: object) -> tuple[CoreReading, ...]:
    def read(row: object) -> CoreReading:
        if not isinstance(row, list) or len(row) != 4:
            raise ValueProblem(
                'must list readings such as ["C1", "22 yr", "15 mm", "0.21 %concrete"]'
            )
        age, depth, text = read_years(row[1]), LENGTH.convert(row[2]), str(row[3]).lstrip()
        number, unit = CHLORIDE.read(text.lstrip("< "))
        if not (0 <= depth <= 1e4 and 0 <= number <= 1e6):
            raise ValueProblem("a depth or a content is negative, or far too large")
        content = unit.to_inside(number)
        return CoreReading(str(row[0]), age, depth, content, unit.inside, text[:1] == "<")

    return tuple(map(read, written if isinstance(written, list) else [written]))


class Fick(Diffusive, Diffusion):
    """Diffusion into saturated concrete.

    Unless the case says otherwise, it comes from one face of a thick, uncracked member, and surface
    chloride and diffusivity are constant in time.
    """

    name = "fick"
    title = "Chloride ingress by Fick's second law"
    source = f"{YANG}, Eqs. 2 to 4"
    formula = "C = C0 + (Cs - C0) × erfc(c / (2 × sqrt(D × t)))"
    kinds = (*Diffusive.kinds, "diffusivity_formula")

    diffusivity_formula: FormulaName | None = Field(
        default=None,
        description='In place of `diffusivity`, an estimate from w/b: `"maeda"` (Portland '
        "cement), "
        '`"maeda-blended"`, `"takewaka"`, `"stewart-rosowsky"`, `"boulfiza"` (plain or fly '
        "ash), "
        '`"boulfiza-slag"` (slag or silica fume) or `"papadakis"` (unconfirmed: read with w/b '
        f"where its source prints b/w). All as {LU}, Eq. 8 and Table 1.",
    )
    diffusivity_includes: Annotated[tuple[str, ...] | None, PlainValidator(_read_effects)] = Field(
        default=None,
        description="What the diffusivity holds already, so that it is not counted twice: "
        '`["temperature", "binding"]` if it was fitted to this member\'s cores, and `[]` for '
        "neither. `fit` writes it.",
    )
    fitted_cores: Annotated[tuple[CoreReading, ...] | None, PlainValidator(_read_cores)] = Field(
        default=None,
        description="The readings that the distributions were fitted to, which the report draws "
        'against the prediction: `[["C1", "22 yr", "15 mm", "0.21 %concrete"]]`. They change no '
        "life. `fit` writes them.",
    )
    diffusivity_factor: Given = Spec(
        RATIO,
        "Factor on the formula",
        "kD",
        "action",
        help="Its error, or Takewaka's cement factor: 1.2 for high early strength, 0.3 for "
        "slag, 0.08 for alumina cement.",
        positive=True,
        usual=(0.05, 10),
        scatter=(0.05, 1.5),
        default=1.0,
        source=f"{LU}, Table 1",
    ).as_key()

    @classmethod
    def offer_presets(cls, choices: Choices) -> Iterator[Preset | str]:
        """Knows a diffusivity as `fit` of release 0.1 wrote it, once it is copied into a case."""
        given = choices.given
        counted = any(given(f"ingress.{kind}.readings") for kind in ("diffusivity", APPARENT))
        if counted and (given(f"{SURFACE}.readings") or (given("member.age") and given(INITIAL))):
            yield Preset(INCLUDES, list(FROM_CORES), (), "a fit to cores")
        yield from super().offer_presets(choices)

    def includes(self, effect: str) -> bool:
        return effect in (self.diffusivity_includes or ())

    @property
    def is_from_cores(self) -> bool:
        return self.includes("temperature")

    def _left_out_of_a_fit(self) -> list[str]:
        """The keys that slow the ingress from the start, which a fit to cores knows nothing of."""
        return ["build_up_time"] * self._rises

    def _unlike_the_cores(self, name: str) -> Doubt:
        return Doubt(
            f"ingress.{name} acts from age 0, but the diffusivity was fitted to the cores as to a "
            "bare, uniform member under a constant surface. The model no longer gives the "
            "chloride that they showed. Remove it, or give the cores with fit --observations."
        )

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        yield from super().doubts(x, read)
        if self.is_from_cores and not x.has("observations"):
            yield from map(self._unlike_the_cores, self._left_out_of_a_fit())
        blended = self.diffusivity_formula in ("maeda-blended", "boulfiza-slag")
        if blended and _FACTOR in read and x[_FACTOR] < 0.5:
            yield Doubt(
                f'The formula "{self.diffusivity_formula}" is for a blended binder already, so '
                f"{_FACTOR} may count that twice. Takewaka's factors are for his formula.",
                _FACTOR,
            )
        if self.is_from_cores and x.has("load_cracks"):
            yield (
                "[load_cracks] adds to a diffusivity that was fitted to cores. If those had the "
                "cracks in them, the cracks count twice."
            )

    def _constant_diffusivity(self, x: Draw, path: str) -> Array:
        if self.diffusivity_formula is None:
            return x["ingress.diffusivity"]
        return x[_FACTOR] * FORMULAS[self.diffusivity_formula](x)

    def sound_clock(self, x: Draw) -> Clock:
        return self.own_clock(x, "ingress")

    def _diffusivity_steps(self, x: Draw) -> list[Step]:
        steps, sound = list[Step](), self.own_clock(x, "ingress").rate
        if self.diffusivity_formula:
            if not x.has(WATER):
                steps.append(
                    step(
                        "Water to binder",
                        "wb = 27 / ({fc} + 13.5)",
                        water_binder_ratio(x),
                        "",
                        fc=x[STRENGTH],
                    )
                )
            formula, factor = FORMULAS[self.diffusivity_formula], x[_FACTOR]
            steps.append(
                step(
                    "Diffusivity",
                    f"D = {{kD}} × {formula.text}",
                    sound,
                    "mm2/yr",
                    kD=factor,
                    **formula.arguments(x),
                )
            )
        steps += self._temperature_steps(x, sound)
        if x.has("load_cracks"):
            steps += x.table("load_cracks", LoadCracks).diffusivity_steps(
                x, self.sound_clock(x).rate
            )
        return steps

    def _temperature_steps(self, x: Draw, diffusivity: Array) -> list[Step]:
        return []

    def unconfirmed(self) -> Iterator[str]:
        if self.diffusivity_formula == "papadakis":
            yield "Papadakis' formula, read with w/b"

    def notes(self, x: Draw) -> Iterator[Note]:
        if name := self.diffusivity_formula:
            text = FORMULAS[name].text.replace("{", "").replace("}", "")
            doubt = " Unconfirmed: w/b is taken where the source prints b/w." * (
                name == "papadakis"
            )
            yield Note(
                f'The diffusivity is estimated by the formula "{name}": D = kD × {text} mm2/yr. '
                f"Where w/b is not given, it is 27 / (fc + 13.5).{doubt}",
                f"{LU}, Eqs. 8 and 9 and Table 1",
            )
        if self.ageing_exponent:
            law = (
                "The apparent diffusivity is D = Da × (t0 / t)^a. It is an average already, and is "
                "not integrated"
                if self.apparent_diffusivity
                else "The instantaneous diffusivity is Di × (t0 / (ts + t))^a, and D × t stands "
                "for its integral over the exposure"
            )
            yield Note(law + ". It stops falling at the age te" * bool(self.ageing_ends) + ".", "")
        yield from super().notes(x)

    def measures(self, x: Draw) -> Iterator[Measure]:
        if (self.diffusivity_formula or x.has("load_cracks")) and self._constant(x):
            label = "Diffusivity" + ", with cracks" * x.has("load_cracks")
            yield Measure("diffusivity", label, "mm2/yr", diffusivity)

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        yield from super().outside_range(x)
        if self.diffusivity_formula:
            (low, high), ratio = FORMULAS[self.diffusivity_formula].rising, water_binder_ratio(x)
            yield (
                (ratio < low) | (ratio > high),
                f'The diffusivity formula "{self.diffusivity_formula}" makes sense only for a '
                f"{WATER} (given, or from the strength) from {low:g} to {high:g}",
            )


def diffusivity(x: Draw) -> Array:
    return x.table("ingress", Fick).clock(x).rate
