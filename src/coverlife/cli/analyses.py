"""The commands that compute."""

from typing import Annotated

import typer

import coverlife
from coverlife.cli import options
from coverlife.cli.run import Outputs, assignments, progress_bar, read_case
from coverlife.cli.status import TargetMissed
from coverlife.errors import InputError, NoAnswerError


def assess(
    case: options.CaseFiles,
    method: options.Method = None,
    fit: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Fit distributions to a limit's event time, to LIMIT.propagation, or to a "
            "quantity such as critical_rust. May be repeated.",
        ),
    ] = None,
    sensitivity: Annotated[
        bool,
        typer.Option("--sensitivity", help="Add omission factors and the slopes of beta, by FORM."),
    ] = False,
    sobol_indices: Annotated[
        bool, typer.Option("--sobol-indices", help="Add first-order and total Sobol indices.")
    ] = False,
    no_form_check: options.NoFormCheck = False,
    changes: options.Changes = None,
    check: options.Check = False,
    as_json: options.Json = False,
    report: options.Report = None,
    units: options.Units = None,
    csv: options.Csv = None,
    xlsx: options.Xlsx = None,
) -> None:
    """How long does the member last, and does it meet its targets?"""
    outputs = Outputs(case, as_json, report, csv, xlsx)
    with progress_bar("Assessing") as progress:
        result = coverlife.assess(
            read_case(case, changes),
            method=method,
            fit=fit or None,
            sensitivity=sensitivity or None,
            sobol_indices=sobol_indices or None,
            form_check=False if no_form_check else None,
            progress=progress,
        )
    outputs.deliver(result)
    if check and not result.meets_targets:
        raise TargetMissed


def design(
    case: options.CaseFiles,
    sought: Annotated[
        str | None,
        typer.Option(
            "--for",
            metavar="KEY",
            help="Find this input in place of the cover, such as concrete.water_binder_ratio.",
        ),
    ] = None,
    method: options.Method = None,
    two_step: options.TwoStep = False,
    least_cost: Annotated[
        bool,
        typer.Option("--least-cost", help="Of the covers that meet the targets, the cheapest."),
    ] = False,
    repair_year: Annotated[
        bool,
        typer.Option(
            "--repair-year", help="No cover, but the best and latest year for the repair."
        ),
    ] = False,
    verify: Annotated[
        bool,
        typer.Option("--verify", help="Check a given cover against the case's partial_factors."),
    ] = False,
    cover: Annotated[
        str | None,
        typer.Option(metavar="LENGTH", help="The mean cover to verify, if not the case's own."),
    ] = None,
    no_form_check: options.NoFormCheck = False,
    changes: options.Changes = None,
    check: options.Check = False,
    as_json: options.Json = False,
    report: options.Report = None,
    units: options.Units = None,
    csv: options.Csv = None,
    xlsx: options.Xlsx = None,
) -> None:
    """What cover goes on the drawing, or what concrete is to be ordered?"""
    if sought is not None and sought.removesuffix(".mean") == "member.cover":
        sought = None
    if sought is not None and (verify or least_cost or repair_year or two_step):
        raise InputError(
            "--for goes with none of --verify, --least-cost, --repair-year and --two-step"
        )
    form_check = False if no_form_check else None
    if cover is not None and not verify:
        raise InputError("--cover is the cover to verify. Add --verify, or drop it")
    if verify and method is not None:
        raise InputError("--verify uses the given factors, and no method. Drop --method")
    if verify + least_cost + repair_year > 1:
        raise InputError("give only one of --verify, --least-cost and --repair-year")
    if repair_year and (method or two_step or no_form_check):
        raise InputError("--repair-year always samples the whole chain. Drop the other options")
    if verify and no_form_check:
        raise InputError("--verify is always checked by a sample. Drop --no-form-check")
    outputs, loaded = Outputs(case, as_json, report, csv, xlsx), read_case(case, changes)
    with progress_bar("Designing") as progress:
        result = (
            coverlife.verify(loaded, cover=cover, two_step=two_step)
            if verify
            else coverlife.repair_year(loaded, progress=progress)
            if repair_year
            else coverlife.specify(
                loaded, sought, method=method, form_check=form_check, progress=progress
            )
            if sought is not None
            else coverlife.design(
                loaded,
                method=method,
                two_step=two_step,
                least_cost=least_cost,
                form_check=form_check,
                progress=progress,
            )
        )
    outputs.deliver(result)
    if check and not result.meets_targets:
        raise TargetMissed


def sweep(
    case: options.CaseFiles,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=VALUES",
            help='A range, "member.cover.mean=40:80:10 mm"; a list, "limits.cracking.beta=1,2,3"; '
            'or multiples of the case\'s value, "corrosion.rate.mean=0.8:1.2:0.1x". '
            "Give it twice for a grid.",
        ),
    ],
    find: Annotated[str, typer.Option(metavar="WHAT", help="life or cover.")] = "life",
    each: Annotated[
        bool, typer.Option("--each", help="Vary the keys one at a time, not as a grid.")
    ] = False,
    variant: Annotated[str, typer.Option(metavar="NAME", help="The variant to vary.")] = "base",
    method: options.Method = None,
    two_step: options.TwoStep = False,
    no_form_check: options.NoFormCheck = False,
    changes: options.Changes = None,
    as_json: options.Json = False,
    report: options.Report = None,
    units: options.Units = None,
    csv: options.Csv = None,
    xlsx: options.Xlsx = None,
) -> None:
    """How do the life or the required cover change with one or two things?"""
    outputs = Outputs(case, as_json, report, csv, xlsx)
    with progress_bar("Sweeping") as progress:
        result = coverlife.sweep(
            read_case(case, changes),
            assignments("--vary", vary, "member.cover.mean=40:80:10 mm"),
            find=find,
            each=each,
            variant=variant,
            method=method,
            two_step=two_step,
            form_check=False if no_form_check else None,
            progress=progress,
        )
    outputs.deliver(result)
    if any(x.status == "no_answer" for point in result.points for x in point.limits.values()):
        raise NoAnswerError(f"{case[0]}: some points of the sweep have no answer")
