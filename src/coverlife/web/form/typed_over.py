"""A report must not credit a laboratory or a weather file with a value that was typed over."""

from coverlife.case.labels import label_of_key, within_a_sentence
from coverlife.case.overrides import Data, lookup
from coverlife.case.site_weather import WEATHER_KEYS, may_be_left_over

_FITTED = ("surface_chloride", "initial_chloride", "diffusivity", "apparent_diffusivity")
# By the name under which `fit` or `weather` writes its source.
_SUPPLIED = {
    "cover": ("member.cover",),
    "chloride": tuple(f"ingress.{k}" for k in (*_FITTED, "ageing_exponent", "reference_age")),
    "carbonation": ("carbonation.rate", "carbonation.measured_at"),
    "weather": tuple(f"{table}.{k}" for table, keys in WEATHER_KEYS.items() for k in sorted(keys)),
}


def _amend(source: Data, label: str, was_measured: bool) -> None:
    if isinstance(source.get("doubt"), str):
        source["doubt"] = source["doubt"].replace(may_be_left_over(label), "").strip()
    if (remark := f" ({label} since changed by hand)") not in (about := str(source["about"])):
        source["about"] = about + remark
        if was_measured:
            doubt = f"The {label} was changed by hand, so it is no longer what was measured."
            source["doubt"] = f"{source.get('doubt', '')} {doubt}".lstrip()


def amend_sources(before: Data, data: Data) -> None:
    for name, keys in _SUPPLIED.items():
        source = lookup(data, f"project.sources.{name}")
        if not (isinstance(source, dict) and source.get("about")):
            continue
        for key in keys:
            if lookup(before, key) not in (None, lookup(data, key)):
                _amend(source, within_a_sentence(label_of_key(key) or key), name != "weather")
