"""Cases and runners that many tests share."""

import io
import json
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from unittest import mock

import coverlife
from coverlife.cli.main import main


def dist(family, mean, cov):
    return {"dist": family, "mean": mean, "cov": cov}


def example(name, changes=None, *, without=("variants",)):
    data = coverlife.load_example(name).to_dict()
    return coverlife.Case({k: v for k, v in data.items() if k not in without}).replace(
        changes or {}
    )


def deck(changes=None):
    """The bridge deck of Yang et al. (2017), Tables 2 to 4."""
    return example("bridge-deck", changes)


def quay(changes=None):
    """The inputs of the chloride problems in problems.py."""
    return example("quay-wall", changes)


def jetty(*limits, changes=None, samples=2**14):
    """The jetty beam with only some of its limits, and only the tables that they need."""
    data = coverlife.load_example("jetty-beam").to_dict()
    data["limits"] = {name: data["limits"][name] for name in limits}
    for name in {"deflection", "shear", "flexure"} - set(limits):
        del data[name]
    return coverlife.Case(data).replace({"analysis.samples": samples, **(changes or {})})


def lognormal_case(changes=None):
    """Only cover and diffusivity scatter, so the initiation time is exactly lognormal."""
    return coverlife.Case(
        member={"cover": dist("lognormal", "50 mm", 0.2)},
        ingress={
            "model": "fick",
            "surface_chloride": "4 kg/m3",
            "threshold": "1 kg/m3",
            "diffusivity": dist("lognormal", "20 mm2/yr", 0.4),
        },
        limits={"initiation": {"life": "30 yr", "beta": 1.3}},
    ).replace(changes or {})


def assessed(case, limit="initiation", variant="base", **options):
    return coverlife.assess(case, **options).variants[variant].limits[limit]


def warnings_of(case, **options):
    return coverlife.assess(case, **options).variants["base"].warnings


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        def refuse(word):
            raise AssertionError(f"{word} is not strict JSON")

        return json.loads(self.out, parse_constant=refuse)


def run(*arguments):
    """The command, in this process. An unexpected exception shows as status 4."""
    out, err, status = io.StringIO(), io.StringIO(), 0
    argv = ["coverlife", *map(str, arguments)]
    with mock.patch.object(sys, "argv", argv), redirect_stdout(out), redirect_stderr(err):
        try:
            main()
        except SystemExit as stop:
            status = stop.code
    return Run(status, out.getvalue(), err.getvalue())
