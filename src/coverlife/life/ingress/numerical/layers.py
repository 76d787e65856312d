"""Materials other than the member's own concrete: layers at its face, and a repair's overlay."""

from dataclasses import replace

from pydantic import Field

from coverlife.life.chain.table import Given, NamedTables, specs_of
from coverlife.life.ingress.ageing import APPARENT, INSTANTANEOUS, Diffusive
from coverlife.life.sources import YANG
from coverlife.quantities.kinds import CHLORIDE, LENGTH, TIME
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import Spec

_MOST_LAYERS = 6


def _denser(name: str) -> Spec:
    return replace(specs_of(Diffusive)[name], usual=(0.15, 3000))


class _Protective(Diffusive):
    """A material that may be far denser than concrete."""

    diffusivity: Given = _denser("diffusivity").as_key()
    apparent_diffusivity: Given = _denser(APPARENT).as_key()
    instantaneous_diffusivity: Given = _denser(INSTANTANEOUS).as_key()


class SurfaceLayer(_Protective):
    """A layer under a name of your own. The first lies at the face; all count toward the cover."""

    thickness: Given = Spec(
        LENGTH,
        "Layer's thickness",
        "hl",
        "resistance",
        help="It is part of the cover, and is not added to it.",
        usual=(0.1, 150),
        or_zero=True,
    ).as_key()


class Layers(NamedTables):
    """Outer parts of the cover with their own diffusivities, from the face inward."""

    __pydantic_extra__: dict[str, SurfaceLayer] = Field(init=False)

    how_to_name = "head each layer with a short name: [ingress.layers.skin]"

    def _check(self) -> None:
        if len(self.__pydantic_extra__) > _MOST_LAYERS:
            raise ValueProblem(f"at most {_MOST_LAYERS} are allowed. Join some")


class Overlay(_Protective):
    """A repair removes a depth at its `age`, and places an overlay with its own diffusivity.

    The new surface builds up anew. Corrosion that has started by then goes on, and the later stages
    keep `member.cover`. Load cracks run through the overlay. Depths count from the original face.
    """

    age: Given = Spec(
        TIME,
        "Age at the repair",
        "tr",
        "action",
        help="Counted from the start of exposure, or from the initial profile if one is given.",
        usual=(0.1, 200),
        or_zero=True,
        fixed=True,
    ).as_key()
    removed: Given = Spec(
        LENGTH,
        "Depth removed",
        "hr",
        "resistance",
        help="From the original face; the chloride in that concrete goes with it.",
        usual=(1, 200),
        or_zero=True,
    ).as_key()
    overlay: Given = Spec(
        LENGTH,
        "Overlay's thickness",
        "ho",
        "resistance",
        help="From the cut surface; if it equals the depth removed, the face is back where it was.",
        usual=(1, 200),
        or_zero=True,
    ).as_key()
    initial_chloride: Given = Spec(
        CHLORIDE,
        "Chloride in the overlay",
        "C0",
        "action",
        help="What the new material holds when it is placed.",
        usual=(0.01, 5),
        or_zero=True,
        default="0 kg/m3",
        source=f"{YANG}, Eq. 2",
    ).as_key()
