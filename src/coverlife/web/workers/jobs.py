"""What the workbench asks of the analyses. Each job runs in a worker, and sends what to show."""

from collections import OrderedDict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import PurePath
from typing import Any, TypeAlias

import coverlife
from coverlife.analysis.assess.assess import assess_in_turn
from coverlife.analysis.assess.preview import preview
from coverlife.analysis.assess.result import Assessment, VariantAssessment
from coverlife.analysis.basis import basis_of
from coverlife.analysis.progress import silent
from coverlife.analysis.result import Shown
from coverlife.case.case import BASE, Case, loads, scenario_of, unchecked
from coverlife.case.edited_variant import variant_names
from coverlife.case.scenario import CaseError
from coverlife.errors import CoverlifeError, InputError, NoAnswerError
from coverlife.field.layout.layout import Column, Layout
from coverlife.life.structure.member import COVER
from coverlife.quantities.systems import System
from coverlife.report import views
from coverlife.report.document.blocks import Block, Heading, Paragraph, Picture, Verdict
from coverlife.report.document.html import render_fragment
from coverlife.report.document.units import prose_in_shown_units, showing
from coverlife.report.document.wording import Wording
from coverlife.report.figures.scales import limit_titles
from coverlife.report.pages.assessment import MOST_DRAWN
from coverlife.report.pages.side_by_side import lives_in_a_line, rough_verdict, side_by_side
from coverlife.report.sections.client.code_cover import is_refused, shown_drawing
from coverlife.report.sections.client.outcome import recommendation
from coverlife.report.sections.condition import timed_grid
from coverlife.report.sections.costs import cost_blocks, cost_label
from coverlife.report.sections.lives import Variants, summary_grid
from coverlife.stock.arguments import as_roles
from coverlife.stock.reading.proposal import Proposer
from coverlife.stock.reading.source import Source
from coverlife.web.limits import MOST_VARIANTS
from coverlife.web.workers import charts
from coverlife.web.workers.charts import Chart
from coverlife.web.workers.process import Channel, Job
from coverlife.web.workers.questions import (
    ANALYSES,
    Question,
    by_their_names,
    chosen_roles,
    members_file,
    without_folders,
)

Piece: TypeAlias = str | Chart  # HTML, in which every text is escaped, or a chart

_TYPING_PAUSE = 0.2  # seconds in which the next key may come, before long work starts
_REMEMBERED = 4
_results: OrderedDict[object, Any] = OrderedDict()


@dataclass(frozen=True)
class Outlook:
    """Until the last one, it holds only some variants, and may lack the comparison."""

    precise: bool
    variants: Mapping[str, Sequence[Piece]]
    comparison: Sequence[Piece]
    warnings: Mapping[str, int]


@dataclass(frozen=True)
class Answer:
    """`covers` holds the cover for the drawing in mm, for each variant into which it can be put."""

    pieces: Sequence[Piece]
    covers: Mapping[str, float]


@dataclass(frozen=True)
class Columns:
    """Of a table of members, as they would be read."""

    columns: Sequence[Column]


def _case(question: Question) -> Case:
    count = len(variant_names(unchecked(question.text, question.name))) - 1
    if count > MOST_VARIANTS:
        raise InputError(
            f"{count} variants are given, and the workbench takes {MOST_VARIANTS}. Save the case, "
            "and run it with the command line"
        )
    return loads(question.text, question.name)


def _answer(
    question: Question, channel: Channel, assess: Callable[..., Any] = coverlife.assess
) -> Any:
    """The last few are kept, so that a report does not compute them again."""
    if question not in _results:
        case = None if ("alone", "yes") in question.options else _case(question)
        with by_their_names(*dict(question.files).values()):
            _results[question] = (
                ANALYSES[question.view](case, question, channel.progress)
                if question.view
                else assess(case, progress=channel.progress)
            )
        if len(_results) > _REMEMBERED:
            _results.popitem(last=False)
    return _results[question]


def _charts(name: str, variant: VariantAssessment) -> list[Piece]:
    titles = limit_titles({name: variant})
    alike = len(set(titles.values())) < len(titles)
    curves = {key if alike else titles[key]: limit for key, limit in variant.limits.items()}
    return [charts.reliability(curves, basis_of(variant).now), charts.timeline({name: variant})]


def _rough(name: str, variant: VariantAssessment) -> list[Piece]:
    (verdict,) = Wording(labels={}).blocks([rough_verdict({name: variant})])
    table = summary_grid({name: variant})
    return [
        render_fragment([verdict, lives_in_a_line(variant)]),
        *_charts(name, variant),
        render_fragment([table.without("Verdict")]),
    ]


def _precise(result: Assessment, name: str) -> list[Piece]:
    only = {name: result.variants[name]}
    view = views.view_of(replace(result, variants=only), labelled=True)
    rest = [
        *views.warning_blocks(view.warnings, 3),
        Heading("In figures", 3),
        *view.findings(),
        *Wording().blocks([*timed_grid(only, brief=True)]),
    ]
    return [
        render_fragment([*view.verdict, lives_in_a_line(only[name])]),
        *_charts(name, only[name]),
        render_fragment(rest),
    ]


def _compared(case: Case, variants: Variants, verdict: Sequence[Block]) -> list[Piece]:
    drawn = dict(islice(variants.items(), MOST_DRAWN))
    table = side_by_side(variants, list(case.to_dict().get("variants", {}).values()))
    some = [Paragraph(f"The charts show the first {MOST_DRAWN} variants.")] * (drawn != variants)
    pieces: list[Piece] = [
        render_fragment(
            [*verdict, *Wording(variants).blocks([table]), Heading("Service lives", 3), *some]
        )
    ]
    pieces.append(charts.timeline(drawn))
    if priced := next((variant for variant in drawn.values() if variant.cost), None):
        pieces.append(render_fragment([Heading("Whole-life cost", 3), *cost_blocks(variants)]))
        pieces.append(charts.costs(drawn, cost_label(priced)))
    for key, title in limit_titles(drawn).items():
        curves = {name: v.limits[key] for name, v in drawn.items() if key in v.limits}
        pieces += [
            render_fragment([Heading(title, 3)]),
            charts.reliability(curves, basis_of(drawn[BASE]).now),
        ]
    return pieces


def assess(question: Question, variant: str, comparing: bool, channel: Channel) -> None:
    def show_first(own: VariantAssessment) -> None:
        alone = Assessment(case=case, meets_targets=own.meets_targets, variants={variant: own})
        pages = {variant: _precise(alone, variant)}
        channel.send(Outlook(True, pages, [], {variant: len(own.warnings)}))

    if question not in _results:
        case = _case(question)
        channel.send(Outlook(False, {}, [], {}))  # the case is valid
        with suppress(NoAnswerError):  # only the precise assessment may say that there is none
            rough = preview(
                case, case.variants if comparing else [variant], lambda _: channel.pause(0)
            )
            compared = _compared(case, rough, [rough_verdict(rough)]) if comparing else []
            channel.send(Outlook(False, {n: _rough(n, v) for n, v in rough.items()}, compared, {}))
        channel.pause(_TYPING_PAUSE)
    first = None if comparing else (variant, show_first)
    result: Assessment = _answer(question, channel, partial(assess_in_turn, first=first))
    view = views.view_of(result, labelled=True)
    chosen = Wording(result.variants).blocks([*recommendation(result.variants)])
    compared = _compared(result.case, result.variants, [*view.verdict, *chosen])
    compared.append(render_fragment(views.warning_blocks(view.warnings, 3)))
    counts = {name: len(own.warnings) for name, own in result.variants.items()}
    pages = {name: _precise(result, name) for name in result.variants}
    channel.send(Outlook(True, pages, compared, counts | {"": len(view.warnings)}))


def _columns(question: Question) -> Columns:
    given, table = dict(question.options), dict(question.files)["members"]
    template = scenario_of(_case(question), given["variant"])
    proposer = Proposer(template, as_roles(None, None, chosen_roles(given)), "budget" in given)
    with by_their_names(table):
        (read,) = Source(table, 1, given.get("sheet"), Layout(()), proposer).layout.tables
    return Columns(read.columns)


def _nominal_covers(result: Shown) -> dict[str, float]:
    return {
        name: shown_drawing(own.drawing).nominal_mm
        for name, own in getattr(result, "variants", {}).items()
        if isinstance(result, coverlife.Design | coverlife.Specification)
        and own.drawing
        and not is_refused(shown_drawing(own.drawing))
        and basis_of(own).inputs[COVER].given.family != "uniform"
    }


def ask(question: Question, channel: Channel) -> None:
    """The figures take longest, so the rest is sent first."""
    if "members" in dict(question.files):
        channel.send(_columns(question))
    result = _answer(question, channel)
    view, covers = views.view_of(result, labelled=True), _nominal_covers(result)
    findings = [block for block in view.findings() if not isinstance(block, Picture)]
    told = [without_folders(text, *dict(question.files).values()) for text in view.warnings]
    rest = [*views.warning_blocks(told, 3), *(b for b in view.brief if b not in findings)]
    leading = [*view.verdict, *(block for block in findings if isinstance(block, Verdict))]
    findings = [block for block in findings if block not in leading]
    channel.send(Answer([render_fragment([*leading, *findings, *rest])], covers))
    channel.pause(0)
    pictures = [block for block in (view.summary or view.findings)() if isinstance(block, Picture)]
    channel.send(Answer([render_fragment([*leading, *pictures, *findings, *rest])], covers))


def document(question: Question, suffix: str, channel: Channel) -> None:
    result = _answer(question, channel)
    if suffix == "xlsx" and isinstance(result, coverlife.Portfolio):
        channel.send(members_file(question).read_bytes())
    else:
        send_file(result, suffix, channel)


def send_file(result: Shown, suffix: str, channel: Channel) -> None:
    """A report's own pages tell of any letters that it lacks."""
    name = PurePath(f"report.{suffix}")
    channel.send(
        views.workbook(result) if suffix == "xlsx" else views.report_file(result, name, len)
    )


def in_units(system: System, job: Job, channel: Channel) -> None:
    with showing(system):
        try:
            job(channel)
        except CoverlifeError as error:
            error.args = (prose_in_shown_units(str(error)),)
            if isinstance(error, CaseError):
                error.faults = {key: prose_in_shown_units(own) for key, own in error.faults.items()}
            raise


def warm_up() -> None:
    """Load what the first answer needs."""
    case = coverlife.load_example("bridge-deck")
    _rough(BASE, preview(case, [BASE], silent)[BASE])
