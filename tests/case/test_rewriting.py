"""Changing a case file's text. The oracle is tomllib, which must read back what was asked for."""

import copy
import random
import re
import tomllib

import pytest

from coverlife.case.rewriting import rewritten
from coverlife.examples import example_names, example_text

AWKWARD = """\
# first
title = "a # is no comment, nor [this] = that"    # second
ingress.model = 'fick'
member = { cover = "50 mm" }  # third
notes = \"\"\"
[not.a.table] # "quoted" \\\\
\"\"\"
["limits" . initiation]   # fourth
list = [  # fifth
  [1, 2],  # sixth
  [3, 4],
]  # seventh
[[correlation]]
pearson = 0.5  # eighth
[[correlation]]
pearson = 0.25  # ninth
[deep.er.still]
x = 1
[deep]
y = true  # tenth"""
VALUES = ["60 mm", 1, 1.0, True, 'a "b" # \\ \n \x1b \x7f é', [], [["1 mm", 2]] * 30, {}, 1e-12]
VALUES += [{"mean": "5 mm"}, {"dist": "normal", "cov": 0.1}, {"a b": {"c.d": 1}}, [{"k": 1}] * 2]


def comments(text):
    ordinals = re.findall(r"# (?:first|second|third|\w+th)\b", text)
    return sorted(
        ordinals if "# first" in text else re.findall(r"#.*", re.sub(r"# \\\\.*", "", text))
    )


def containers(node):
    if isinstance(node, dict | list):
        yield node
        for inner in node.values() if isinstance(node, dict) else node:
            yield from containers(inner)


def mutate(data, rng):
    node = rng.choice(list(containers(data)))
    keys = list(node) if isinstance(node, dict) else list(range(len(node)))
    value, action = copy.deepcopy(rng.choice(VALUES)), rng.randrange(3) if keys else 0
    if action == 1:
        del node[rng.choice(keys)]
    elif action == 2:
        node[rng.choice(keys)] = value
    elif isinstance(node, dict):
        node[rng.choice(["cover", "new", "my name", "variants", "correlation", ""])] = value
    else:
        node.append(value)


@pytest.mark.parametrize("name", [*example_names(), "awkward"])
def test_any_change_is_read_back_and_keeps_every_comment(name):
    first, rng = AWKWARD if name == "awkward" else example_text(name), random.Random(name)
    assert rewritten(first, tomllib.loads(first)).rstrip() == first.rstrip()
    for _ in range(150 if name == "awkward" else 10):
        text = first
        for _ in range(4):
            mutate(data := tomllib.loads(text), rng)
            text = rewritten(text, data)
            assert tomllib.loads(text) == data
            assert comments(text) == comments(first)


def test_only_the_changed_lines_are_written_anew():
    text = example_text("bridge-deck")
    data = tomllib.loads(text)
    data["corrosion"]["time_of_wetness"] = 1
    data["concrete"]["density"] = "2400 kg/m3"
    data["limits"]["crack_width"] = {"life": "30 yr"}
    data["variants"]["thick_cover"]["ingress"] = {"diffusivity": {"mean": "9 mm2/yr"}}
    data["variants"]["new one"] = {}
    expected = (
        text.replace("wetness = 1.0  ", "wetness = 1  ")
        .replace("0.20 }\n# Needed", '0.20 }\ndensity = "2400 kg/m3"\n# Needed')
        .replace("\n# Inputs are", '\n[limits.crack_width]\nlife = "30 yr"\n\n# Inputs are')
    ) + 'ingress.diffusivity.mean = "9 mm2/yr"\n\n[variants."new one"]\n'
    assert rewritten(text, data) == expected
