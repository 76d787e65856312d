"""Putting a fit or the weather into a case, and saying first what that would replace."""

from collections.abc import Iterator

from coverlife.case.overrides import Data, lookup, merged
from coverlife.case.rewriting import at
from coverlife.case.site_weather import kept_despite
from coverlife.life.chain.onset import CAUSES
from coverlife.report.pages.side_by_side import changed_paths, key_in_words, value_in_words


def named_after(part: Data, table: str) -> Data:
    """Laboratories reuse names, so each core and spot takes that of its table too."""
    cores = {
        f"{table}: {name}": seen | ({"spot": f"{table}: {seen['spot']}"} if "spot" in seen else {})
        for name, seen in part.get("observations", {}).items()
    }
    return part | ({"observations": cores} if cores else {})


def is_in(data: Data, part: Data) -> bool:
    """Its source may have been edited since."""
    after: Data = merged(data, {name: own for name, own in part.items() if name != "project"})
    return after == data


def consequences(data: Data, part: Data) -> Iterator[str]:
    after = merged(data, part)
    for table in ("member", *CAUSES):
        for path in changed_paths(part.get(table, {}), (table,)):
            if len(path) > 1 and at(data, path) not in (None, at(after, path)):
                old, new = (value_in_words(tree, path) for tree in (data, after))
                yield f"{key_in_words(path)}: {old} becomes {new}."
    for label in kept_despite(data, part):
        yield f"The {label} stays as it is in the case. Check that it suits this site."
    for cause in CAUSES:
        if lost := [k for k in data.get(cause, ()) if cause in part and k not in after[cause]]:
            yield f"These go: {', '.join(key_in_words((cause, key)) for key in lost)}."
    if cores := [n for n in part.get("observations", ()) if at(data, ("observations", n))]:
        yield f"The earlier readings of {', '.join(cores)} are replaced."
    seen = after.get("observations")
    if isinstance(before := data.get("observations"), dict) and before and "member" in part:
        yield f"These observations stay, and go on changing the life: {', '.join(before)}."
    has_cores = isinstance(seen, dict) and any(lookup(one, "chloride") for one in seen.values())
    if has_cores and lookup(after, "ingress.surface_chloride.readings"):
        yield "The case then holds both fitted distributions and cores. The same cores count twice."
    model = lookup(data, "ingress.model")
    if lookup(part, "ingress.surface_chloride") and model not in ("fick", "numerical"):
        yield f"These distributions suit the model fick, not {model}. The readings suit any model."
