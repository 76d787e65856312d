"""A whole surface, and the share of it that is damaged."""

from collections.abc import Collection, Iterator

from pydantic import Field

from coverlife.arrays import Array, Number
from coverlife.doubt import Doubt
from coverlife.errors import InputError
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.limit import Limit
from coverlife.life.chain.table import Given, Preset, Table
from coverlife.life.observations import limit_at_a_spot
from coverlife.life.structure.choices import Choices
from coverlife.quantities.inputs import read_input
from coverlife.quantities.kinds import LENGTH, RATIO
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import SOME, Spec

SIDES, CORRELATION = ("surface.length", "surface.width"), "surface.correlation_length"
SHARE = "limits.damaged_area.share"
# The ends of the keys of inputs that have one value all over a member.
_OF_THE_WHOLE = (".model_factor", ".temperature", ".activation_energy", ".demand", ".life", ".co2")


def varies_between_spots(key: str) -> bool:
    return not (key.endswith(_OF_THE_WHOLE) or key.startswith(("costs.", "limits.")))


def _size(label: str, symbol: str, help: str, usual: tuple[float, float]) -> Spec:
    return Spec(LENGTH, label, symbol, "action", help=help, physical=SOME, usual=usual, fixed=True)


class Surface(Table):
    """A rectangle, over which the inputs vary from spot to spot: see [Surfaces](surfaces.md)."""

    length: Given = _size("Length of the surface", "L", "Along the member.", (500, 2e6)).as_key()
    width: Given = _size(
        "Width of the surface", "B", "Across it, or round it.", (200, 2e5)
    ).as_key()
    correlation_length: Given = _size(
        "Correlation length",
        "dc",
        "Spots r apart have the correlation exp(-(r/dc)^2). Without it, both extremes are "
        "computed.",
        (100, 50_000),
    ).as_key()

    @classmethod
    def offer_presets(cls, choices: Choices) -> Iterator[Preset | str]:
        try:
            length, width = (read_input(choices.given(key), LENGTH).mean for key in SIDES)
        except ValueProblem:  # the schema will say what is wrong with it
            return
        if choices.given("costs") is not None:
            yield Preset("costs.area", length * width / 1e6, SIDES, "the surface")


class DamagedArea(Limit):
    """A share of the surface has reached another limit. Needs `[surface]`."""

    title = "Damaged area"
    event = "too much of the surface is damaged"
    is_at_a_point = False

    of: str = Field(description='`"initiation"`, `"cracking"`, or another limit of the case.')
    share: Given = Spec(
        RATIO,
        "Share of the surface",
        "sd",
        "resistance",
        help="The limit is reached when that much is damaged.",
        physical=(1e-3, 1),
        usual=(0.005, 0.6),
        fixed=True,
    ).as_key()

    def at_a_spot(self, x: Draw) -> Limit:
        return limit_at_a_spot(x, self.of, "limits.damaged_area.of")

    def _only_to_trace(self, x: Draw) -> Limit:
        """One draw is a spot, and says nothing of a share. It serves only to find the inputs."""
        if not x.is_of_means:
            raise InputError(
                "limits.damaged_area: is of the whole surface, so it cannot be designed for, "
                "combined, fitted, or start the repairs of [costs]. For those, use a limit of "
                "one spot. To find a cover or a repair's age, sweep it"
            )
        for key in (SHARE, *SIDES, *[CORRELATION] * x.has(CORRELATION)):
            x.fixed(key)
        return self.at_a_spot(x)

    def time(self, x: Draw) -> Array:
        return self._only_to_trace(x).time(x)

    def margin(self, x: Draw, time: Number) -> Array:
        return self._only_to_trace(x).margin(x, time)

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        yield from super().doubts(x, read)
        if not x.has(CORRELATION):
            yield (
                f"Without {CORRELATION}, the shorter life of the two extremes is shown. A length "
                "between them can give a life that is shorter still."
            )
        for name, seen in x.layout.tables["observations"] if x.has("observations") else ():
            if isinstance(seen.reached, bool) and not seen.spot:
                yield Doubt(
                    f"observations.{name} holds for one place only, so the damaged area leaves it "
                    "out. For a survey of the surface, give a count: reached = 0, locations = 80.",
                    "limits.damaged_area",
                )
        if x.has("costs.area"):
            area = x.fixed(SIDES[0]) * x.fixed(SIDES[1]) / 1e6
            if abs(x.fixed("costs.area") / area - 1) > 0.01:
                yield f"costs.area is used for the costs, though the surface has {area:.6g} m2."
            yield (
                "The mean cost is that of the whole surface. Its range, and how often an option is "
                "cheapest, take all spots as alike, and so overstate the scatter."
            )

    def working(self, x: Draw, time: float) -> None:
        return None

    def explanation(self) -> str:
        share = self.share.mean if self.share else 0.0
        return (
            f"{100 * share:g} % of the surface has reached the limit {self.of.replace('_', ' ')}."
        )
