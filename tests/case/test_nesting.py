"""Keys and brackets far deeper than a case's are refused before they are parsed."""

import tomllib

import pytest
from helpers import quay, run

from coverlife import InputError
from coverlife.case.text import parse
from coverlife.web.form.boxes import Box
from coverlife.web.form.draft import Draft, Version

KEY = "k" + ".a" * 1900
DEEP = {
    "dotted key": f"{KEY} = 1",
    "spaced": "k" + " . a" * 1900 + " = 1",
    "quoted": "k" + '."#"' * 900 + ".'='" * 900 + " = 1",
    "header": f"[{KEY}]",
    "list of tables": f"[[{KEY}]]",
    "in an inline table": f"x = {{ {KEY} = 1 }}",
    "after a long string": f'x = ["""\n#""""", {{ {KEY} = 1 }}]',
    "after a backslash": f"x = ['\\', {{ {KEY} = 1 }}]",
    "inline tables": "x = " + "{a = " * 200 + "1" + "}" * 200,
    "arrays": "x = " + "[" * 200 + "]" * 200,
}


@pytest.mark.parametrize("name", DEEP)
def test_a_deep_text_never_reaches_the_parser(name, monkeypatch):
    monkeypatch.delattr(tomllib, "loads")
    with pytest.raises(InputError, match=r"a\.toml: line \d: .*(too many dots|nest too deeply)"):
        parse(f"format = 1\n{DEEP[name]}\n", "a.toml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = " + '{ ""."".""."".""."" = ' * 15 + "1" + "}" * 15, "nests too deeply"),
        ("k" * 5000 + " = [1, 2]", "too long a key"),
    ],
    ids=["adding up", "long"],
)
def test_what_adds_up_to_a_deep_or_long_key_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse(text, "a.toml")


def test_dots_and_brackets_in_numbers_texts_and_comments_do_not_count():
    noise = "a.[{" * 3000
    text = f"a = [{'45.5, ' * 3000}] # {noise}\nb = \"\\\"{noise}\"\nc = '''\n'{noise}'''\n"
    assert parse(text, "") == {"a": [45.5] * 3000, "b": f'"{noise}', "c": f"'{noise}"}


@pytest.mark.parametrize(
    "change",
    [f"{KEY}=1", "." * 3000 + "a=1", f"member.age={{ {KEY} = 1 }}", f"member.age=1\n{KEY}=1"],
    ids=range(4),
)
def test_a_deep_change_is_bad_input(deck_file, change):
    done = run("assess", deck_file, "--set", change)
    assert (done.status, len(done.err) < 500) == (2, True)


@pytest.mark.parametrize("typed", [f"{{ {KEY} = 1 }}", "[" * 400 + "]" * 400], ids=["dots", "["])
def test_the_workbench_keeps_its_case_when_something_deep_is_typed(typed):
    draft = Draft(Version.opened("quay.toml", quay().to_toml()))
    draft.type("base", Box("value", ("member", "age")), typed)
    assert draft.data()["member"]["age"] == typed  # as text, which the case then refuses
    draft.type("base", Box("source"), f"x = {typed}")
    with pytest.raises(InputError, match="line 1"):
        draft.data()
