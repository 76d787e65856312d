"""What frames the client's page: the title block above, and the doubts below."""

import re
from collections.abc import Collection, Iterator, Sequence

from coverlife.analysis.basis import Basis
from coverlife.case.project import Project
from coverlife.doubt import Unconfirmed
from coverlife.report.document.blocks import Block, Bullets, Heading, Paragraph, TitleBlock

_FORECAST = "This is a forecast, from the models and inputs in the checker's part."
_TESTED = {
    True: "Parts of them have been tested against measurements, but no service life as a whole.",
    False: "coverlife has not tested these models against measurements.",
}


def title_blocks(project: Project) -> Iterator[Block]:
    facts = {
        "Project": project.name,
        "Client": project.client,
        "Project number": project.number,
        "Date": project.date,
        "Revision": project.revision,
    }
    signers = [("Prepared by", project.author), ("Checked by", project.checker)]
    yield TitleBlock([fact for fact in facts.items() if fact[1]], signers)
    for line in filter(None, map(str.strip, project.notes.splitlines())):
        yield Paragraph(line, verbatim=True)


def doubt_blocks(doubts: Sequence[str], bases: Collection[Basis]) -> Iterator[Block]:
    items = [text for text in doubts if not isinstance(text, Unconfirmed)]
    # Each variant has its own list of these, and the checker's part says which is whose.
    lists = (re.search(r"source: (.*)\. Check", text) for text in doubts if text not in items)
    if values := dict.fromkeys(own for found in lists if found for own in found[1].split("; ")):
        items.append(f"Not confirmed from a source: {'; '.join(values)}.")
    if bases:
        items.append(f"{_FORECAST} {_TESTED[any(own.scores for own in bases)]}")
    if items:
        yield Heading("Doubts")
        yield Bullets(items)
