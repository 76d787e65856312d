"""The PDF and the Word file, read back by other programs than wrote them."""

import re
import zipfile

import docx
import pytest
from helpers import example, quay, run
from pypdf import PdfReader

import coverlife
from coverlife.examples import example_text
from coverlife.report.document import formats

MARKUP = '#read("x") *b* $x$ <w:t>& @a \\ ]'
PROJECT = {
    "name": MARKUP,
    "client": "Łódź Порт Λιμάνι",
    "number": 1204,
    "author": "The author",
    "notes": "First line.\nSee member.cover, 60 mm.",
}


@pytest.fixture(scope="module")
def result():
    changes = {"project": PROJECT, "variants": {MARKUP: {}}, "analysis.samples": 2048}
    return coverlife.assess(quay(changes))


def pages_of(path):
    texts = (page.extract_text() for page in PdfReader(path).pages)
    return [" ".join(text.split()) for text in texts]


def test_the_first_page_is_the_clients_and_users_text_stays_text(result, tmp_path):
    result.write_report(path := tmp_path / "a.PDF")
    first, second, *_ = pages_of(path)
    for words in (
        MARKUP,
        PROJECT["client"],
        "1204",
        "Signature",
        "See member.cover, 60 mm.",
        "Doubts",
    ):
        assert words in first
    assert second.startswith("For the checker")
    assert PdfReader(path).pages[0].mediabox.height == pytest.approx(297 / 25.4 * 72, abs=0.1)
    result.write_report(path, units="us")
    assert PdfReader(path).pages[0].mediabox.height == 11 * 72


def test_word_gets_real_styles_and_tables(result, tmp_path):
    result.write_report(path := tmp_path / "a.docx")
    file = docx.Document(path)
    styles = {paragraph.style.name for paragraph in file.paragraphs}
    assert {"Title", "Heading 1", "Heading 2", "Caption", "List Bullet"} <= styles
    assert MARKUP in file.tables[0].cell(0, 0).text
    assert {cell.paragraphs[0].style.name for cell in file.tables[2].rows[0].cells} == {
        "Table Heading"
    }
    assert len(file.inline_shapes) == 3
    assert b"w:tblHeader" in zipfile.ZipFile(path).read("word/document.xml")


@pytest.mark.parametrize("ending", ["pdf", "docx"])
def test_a_letter_that_no_font_has_is_reported(tmp_path, ending):
    name = "\U00016fe4\U00018b00"  # Khitan Small Script
    (case := tmp_path / "a.toml").write_text(
        example_text("quay-wall").replace("variants.both", f'variants."{name}"'), "utf-8"
    )
    done = run(
        "assess", case, "--set", "analysis.samples=2048", "--report", tmp_path / f"a.{ending}"
    )
    assert done.status == 0
    assert "U+18B00" in done.err


def test_a_simple_case_fits_four_pages_with_none_nearly_empty(tmp_path):
    coverlife.assess(example("marine-pier", {"analysis.samples": 2048})).write_report(
        path := tmp_path / "a.pdf"
    )
    *pages, last = pages_of(path)
    assert len(pages) < 4
    assert min(map(len, [*pages, last])) > 500
    told = " ".join([*pages, last.partition("Save the case")[0]])
    assert all(label in told for label in ("Water to binder", "Temperature", "median"))
    assert not re.search(r"(ingress|member|concrete)\.\w|Sobol|%binder", told)


def test_without_the_extra_the_refusal_comes_first_and_says_what_to_install(deck_file, monkeypatch):
    monkeypatch.setattr(formats, "find_spec", lambda _: None)
    done = run("assess", deck_file, "--report", deck_file.with_suffix(".pdf"))
    assert (done.status, done.out) == (2, "")
    assert "[report]" in done.err


def test_a_date_may_be_written_as_one_and_variants_share_the_project(tmp_path):
    text = example_text("quay-wall").replace("[member]", "[project]\ndate = 2027-03-01\n[member]")
    (path := tmp_path / "a.toml").write_text(text)
    assert coverlife.load(path).to_dict()["project"]["date"] == "2027-03-01"
    for wrong in ({"variants.both.project.name": "x"}, {"project.revision": 1.1}):
        with pytest.raises(coverlife.InputError, match="project"):
            coverlife.load(path).replace(wrong)
