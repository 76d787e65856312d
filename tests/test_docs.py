"""The docs say what the code does."""

import doctest
import re
import shlex

import pytest
from helpers import run
from write_docs import DOCS, PAGES

ALL_PAGES = [*DOCS.parent.glob("*.md"), *sorted(DOCS.rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.study] * ("validation" in n)) for n in PAGES]
)
def test_a_generated_page_is_current(name):
    assert (DOCS / name).read_text("utf-8") == PAGES[name](), "run: python dev.py docs"


def test_every_published_number_is_as_expected():
    # The test above holds this page to what is computed now.
    assert "Every row is as expected" in (DOCS / "methods" / "validation.md").read_text("utf-8")


@pytest.mark.parametrize("page", ALL_PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / link if link else page
        assert target.exists(), link
        headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M) if anchor else [""]
        assert anchor in (re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings), (
            anchor
        )


@pytest.mark.study
@pytest.mark.parametrize("page", [p for p in ALL_PAGES if blocks(p, "sh")], ids=lambda p: p.name)
def test_the_commands_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in "".join(blocks(page, "sh")).splitlines():
        words = shlex.split(line, comments=True)
        if words[:1] == ["coverlife"] and words[1] != "serve":
            done = run(*words[1:])
            assert done.status == 0, f"{line}\n{done.err}"


@pytest.mark.parametrize("page", [p for p in ALL_PAGES if blocks(p, "pycon")], ids=lambda p: p.name)
def test_the_python_examples_print_what_they_show(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, "", "", 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


@pytest.mark.parametrize("name", ["reference/practice.md", "methods/solver.md"])
def test_the_cases_run(name, tmp_path):
    (text,) = blocks(DOCS / name, "toml")
    (path := tmp_path / "case.toml").write_text(text, encoding="utf-8")
    done = run("assess", path)
    assert done.status == 0, done.err
