"""What a release stored and offered keeps working. The expected values are that release's own.

`python tools/lock_release.py` stores a release. Its folder is never edited afterwards.
"""

import json
import lzma
import pickle

import pytest
from lock_release import RELEASES, interface, outcome

import coverlife

VERSIONS = sorted(folder.name for folder in RELEASES.iterdir() if (folder / "files").is_dir())
# The same seed gives the same draws, so only rounding and the ends of searches may differ.
ROUNDING = 1e-3
# Commands whose results were wrong, with what upgrading.md gives for the old reading.
OLD_READING = {
    ("0.1.0", f"assess {name}.toml"): " --set corrosion.geometry=zhang"
    for name in ("jetty-beam", "precast-joint")
}


def stored(version, name):
    return json.loads((RELEASES / version / f"{name}.json").read_text(encoding="utf-8"))


COMMANDS = [(version, line) for version in VERSIONS for line in stored(version, "results")]


@pytest.mark.study
@pytest.mark.parametrize(("version", "line"), COMMANDS)
def test_a_stored_case_keeps_its_results_keys_and_columns(version, line):
    then = stored(version, "results")[line]
    old_reading = OLD_READING.get((version, line.split(" --")[0]), "")
    now = outcome(line + old_reading, RELEASES / version / "files")
    kept = {
        key: pytest.approx(value, rel=ROUNDING) if isinstance(value, float) else value
        for key, value in then["headlines"].items()
    }
    assert kept
    assert {key: now["headlines"][key] for key in kept} == kept
    assert set(then["keys"]) <= set(now["keys"])
    assert now["columns"][: len(then["columns"])] == then["columns"]


@pytest.mark.parametrize("version", VERSIONS)
def test_every_flag_and_every_key_of_a_case_is_still_taken(version):
    then, now = stored(version, "interface"), interface()
    for part in ("flags", "case"):
        for owner, names in then[part].items():
            assert set(names) <= set(now[part][owner]), owner


@pytest.mark.parametrize("version", VERSIONS)
def test_every_call_that_worked_still_fits(version):
    offered = interface()["python"]
    for name, then in stored(version, "interface")["python"].items():
        now = offered[name]
        by_place = [argument for argument in then if argument[1].startswith("POSITIONAL")]
        assert now[: len(by_place)] == by_place, name
        assert all(argument in now for argument in then), name
        for argument, kind, default in (a for a in now if a not in then):
            assert default is not None or kind.startswith("VAR_"), f"{name} now needs {argument}"


def holds(now, then):
    """Whether JSON has kept all that it had."""
    if isinstance(then, dict):
        return all(key == "version" or holds(now[key], value) for key, value in then.items())
    return now == then


@pytest.mark.study
@pytest.mark.parametrize("version", VERSIONS)
def test_a_pickled_result_opens_whole_and_shows_itself(version, tmp_path):
    content = lzma.decompress((RELEASES / version / "results.pickle.xz").read_bytes())
    results, (inputs, by_form) = pickle.loads(content)
    for result, text in results:
        assert holds(json.loads(result.to_json()), json.loads(text))
        assert result.title in repr(pickle.loads(pickle.dumps(result)))
        result.write_csv(tmp_path / "table.csv")
    results[0][0].write_report(tmp_path / "report.html")
    assert coverlife.reliability.form(lambda r: r - 2, inputs).beta == pytest.approx(by_form.beta)
