"""Whatever the layout, the cores that were written come back, or the table is refused."""

import numpy as np
import pytest
from random_layouts import Writer

import coverlife
from coverlife import InputError


def is_the_truth(result, cores):
    return len(result.profiles) == len(cores) and all(
        profile.age_yr == pytest.approx(age)
        and len(profile.depth_mm) == len(depths)
        and np.allclose([profile.depth_mm, profile.chloride], [depths, readings])
        for profile, (age, depths, readings) in zip(
            result.profiles, (c.truth for c in cores), strict=True
        )
    )


@pytest.mark.parametrize(
    "seeds", [range(150), pytest.param(range(150, 2000), marks=pytest.mark.study)], ids=len
)
def test_the_truth_or_a_refusal_and_never_another_answer(tmp_path, seeds, record_property):
    refused, wrong = [], []
    for seed in seeds:
        writer, saved = Writer(seed), tmp_path / f"{seed}.toml"
        path = writer.write(tmp_path)
        try:
            result = coverlife.fit(path, save_layout=saved, **writer.options)
        except InputError:
            refused.append(seed)
            continue
        again = coverlife.fit(path, layout=saved, **writer.options) if seed % 5 == 0 else result
        wrong += [seed] * (
            not (is_the_truth(result, writer.cores) and is_the_truth(again, writer.cores))
        )
    record_property("share refused", share := len(refused) / len(seeds))
    print(f"Refused: {share:.1%} of {len(seeds):,} tables")
    assert not wrong
    assert share < 0.25  # one table in 13 is in a language that is not built in
