"""One message for a bad case: the key, the cause and the fix."""

import re

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from coverlife.case.outline import general_path, homes_of, known_tables
from coverlife.life.chain.table import Model
from coverlife.quantities.problem import UnknownKey, ValueProblem, shown, suggestion


def problems_in(error: ValidationError) -> list[ValueProblem]:
    return [_problem(details) for details in error.errors()]


def _problem(details: ErrorDetails) -> ValueProblem:
    path = "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in details["loc"])[1:]
    cause = details.get("ctx", {}).get("error")
    if not isinstance(cause, ValueProblem):
        return ValueProblem(_built_in(details, path), path)
    key = ".".join(filter(None, [path, cause.key]))
    homes = homes_of(cause.key) if isinstance(cause, UnknownKey) else []
    if homes and general_path(path) in homes:
        models = [
            t.name
            for p, t in known_tables()
            if p == path and issubclass(t, Model) and cause.key in t.model_fields
        ]
        return ValueProblem(
            f"this model does not take it. It is a key of: {', '.join(models)}", key
        )
    if homes:
        return ValueProblem(f"unknown key here. It belongs under [{homes[0]}]", key)
    return ValueProblem(str(cause), key)


def _built_in(details: ErrorDetails, path: str) -> str:
    written = details["input"]
    if details["type"] == "missing":
        table, _, name = re.sub(r"\[\d+\]", "", path).rpartition(".")
        table = general_path(table)
        notes = [t.model_fields[name].description for p, t in known_tables() if p == table]
        return f"missing. Add it. {next(iter(notes), None) or ''}".replace("`", "").strip()
    if details["type"] == "literal_error":
        choices = re.findall(r"'(.*?)'", details["ctx"]["expected"])
        return f"{shown(written)} is not a choice. {suggestion(str(written), choices)}"
    if details["type"] == "list_type":
        return f"must be a list of tables. Head each with double brackets: [[{path}]]"
    return f"{shown(written)} does not fit. {details['msg']}"
