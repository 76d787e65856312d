"""How the validation is shown."""

from collections.abc import Iterator

from coverlife.report.document.blocks import Block, Cell, Grid, Heading, Paragraph, Verdict
from coverlife.validation.papers import PAPERS, Validation
from coverlife.validation.rows import TOLERANCE, Row

TITLE = "Validation against the papers"
_HOW = (
    "Ours is computed now, from the shipped examples and public functions. Separate is from a "
    "script of the paper's equations that shares no code with coverlife. Two numbers agree "
    f"within {100 * TOLERANCE:g} %, or within the rounding of the printed one. A share that is "
    "left is judged by what is lost. A reading is what had to be assumed beyond the paper's "
    "words; each published number counts once, by its best row. Ours must always "
    "agree with the separate one. No constant is tuned to close a gap."
)


def _verdict(result: Validation) -> Verdict:
    every = [row for rows in result.papers.values() for row in rows]
    if not result.holds:
        broken = sum(not row.holds for row in every)
        return Verdict(f"{broken} of {len(every)} rows are not as expected.", False)
    counts = result.counts
    return Verdict(
        f"Every row is as expected. Of the published numbers, {counts.as_printed} are reproduced "
        "as "
        f"printed, {counts.under_a_reading} under a stated reading, and {counts.not_reproduced} "
        "are "
        "not reproduced.",
        True,
    )


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:g}"


def _table(rows: tuple[Row, ...]) -> Iterator[Block]:
    reasons = list(
        dict.fromkeys(filter(None, (t for row in rows for t in (row.reading, row.reason))))
    )

    def outcome(row: Row) -> Cell:
        if not row.holds:
            return Cell("NOT AS EXPECTED", good=False)
        marks = [
            f"{reasons.index(text) + 1}"
            for text in dict.fromkeys((row.reading, row.reason))
            if text
        ]
        word = "differs" if row.reason else "under a reading" if row.reading else "as printed"
        return Cell((word + f" ({', '.join(marks)})" * bool(marks)) * (row.published is not None))

    yield Grid(
        ["Quantity", "Paper", "Ours", "Difference", "Separate", "Outcome"],
        [
            [
                row.quantity,
                _number(row.published),
                f"{row.ours:#.4g}",
                "" if row.difference is None else f"{round(100 * row.difference, 1) + 0.0:+.1f} %",
                _number(row.separate),
                outcome(row),
            ]
            for row in rows
        ],
        "lrrrrl",
    )
    for number, reason in enumerate(reasons, start=1):
        yield Paragraph(f"({number}) {reason}")


def blocks(result: Validation) -> Iterator[Block]:
    yield _verdict(result)
    yield Paragraph(_HOW)
    for name, rows in result.papers.items():
        yield Heading(PAPERS[name][0])
        yield from _table(rows)
