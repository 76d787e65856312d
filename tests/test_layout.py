"""What keeps the project easy to find one's way in, and to add to."""

import ast
import math
from pathlib import Path

import pytest
from square_root_law import SquareRootLaw
from write_docs import reference

import coverlife
from coverlife.case.edited_variant import Layer
from coverlife.case.outline import known_tables
from coverlife.case.schema import INGRESS_MODELS
from coverlife.web.form.entries import Describer
from coverlife.web.form.sections import form_of

SOURCE = Path(coverlife.__file__).parent
MODULES = {path: ast.parse(path.read_text("utf-8")) for path in SOURCE.rglob("*.py")}


def test_no_folder_is_crowded():
    for folder in {path.parent for path in MODULES}:
        assert sum(path.is_file() for path in folder.iterdir()) <= 16, folder


def test_a_module_with_an_underscore_is_used_only_within_its_package():
    for path, tree in MODULES.items():
        own = ("coverlife", *path.relative_to(SOURCE).parent.parts)
        for node in (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)):
            for name in node.names:
                parts = (*node.module.split("."), name.name)
                private = [i for i, part in enumerate(parts) if part[0] == "_" and part[1] != "_"]
                assert all(own[:i] == parts[:i] for i in private if parts[0] == own[0]), (
                    path,
                    parts,
                )


def test_only_analysis_knows_of_a_results_plan():
    for path, tree in MODULES.items():
        names = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
        assert "analysis" in path.relative_to(SOURCE).parts or not names & {"_plan", "_basis"}, path


@pytest.fixture
def registered():
    INGRESS_MODELS.append(SquareRootLaw)
    known_tables.cache_clear()
    yield
    INGRESS_MODELS.remove(SquareRootLaw)
    known_tables.cache_clear()


def test_a_model_that_is_registered_in_one_place_appears_everywhere(registered, tmp_path):
    """Closed form: with a lognormal k, the life at beta is (c / k_beta)^2."""
    case = coverlife.Case(
        member={"cover": "50 mm"},
        exposure={"zone": "splash"},
        ingress={
            "model": "square-root",
            "surface_chloride": "3 %binder",
            "threshold": "0.6 %binder",
        },
        limits={"initiation": {"life": "50 yr", "beta": 1.3}},
    )
    spread = math.sqrt(math.log1p(0.2**2))
    front = 6 * math.exp(1.3 * spread - spread**2 / 2)
    result = coverlife.assess(case)
    assert not result.warnings
    assert result.variants["base"].limits["initiation"].service_life_yr == pytest.approx(
        (50 / front) ** 2, rel=1e-3
    )
    slower = coverlife.design(case.replace({"ingress.first_year.mean": "3 mm"}), method="form")
    assert slower.variants["base"].cover_mm == pytest.approx(front / 2 * math.sqrt(50), rel=1e-4)

    result.write_report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert all(
        words in page for words in (SquareRootLaw.title, "preset: splash", "a synthetic table")
    )
    assert "| `first_year` | k |" in reference()
    form = form_of(Describer(Layer.of(case.to_dict(), "base"), "SI"))
    (section,) = (section for section in form.sections if section.key == "ingress")
    (entry,) = (entry for entry in section.entries if entry.key == "ingress.first_year")
    assert "square-root" in dict(section.model.choices)
    assert (entry.slots[0].hint, entry.source) == ("6", "Preset: a synthetic table.")
