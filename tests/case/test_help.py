"""Every key of a case explains itself, in the form and on the reference page."""

import pytest

from coverlife.case.outline import known_tables
from coverlife.life.chain.table import specs_of

TABLES = [
    pytest.param(path, table, id=f"{path}-{table.__name__}") for path, table in known_tables()
]


@pytest.mark.parametrize(("path", "table"), TABLES)
def test_every_input_has_help(path, table):
    inputs = {name: spec for name, spec in specs_of(table).items() if not spec.internal}
    assert [f"{path}.{name}" for name, spec in inputs.items() if not spec.help.strip()] == []


@pytest.mark.parametrize(("path", "table"), TABLES)
def test_every_option_has_a_description(path, table):
    sub_tables = {known.removesuffix(".NAME") for known, _ in known_tables()}
    options = {
        f"{path}.{name}": field.description or ""
        for name, field in table.model_fields.items()
        if name != "model" and name not in specs_of(table)
    }
    assert [
        key for key, text in options.items() if key not in sub_tables and not text.strip()
    ] == []
