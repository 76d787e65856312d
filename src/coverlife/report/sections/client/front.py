"""What frames the client's page: the title block above, and the doubts below."""

import re
from collections.abc import Iterator, Sequence

from coverlife.case.project import Project
from coverlife.doubt import Unconfirmed
from coverlife.report.document.blocks import Block, Bullets, Heading, Paragraph, TitleBlock

_UNTESTED = (
    "This is a forecast, from the models and inputs in the checker's part. Parts of them have been "
    "tested against measurements, but no service life as a whole."
)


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


def doubt_blocks(doubts: Sequence[str], *, is_a_forecast: bool) -> Iterator[Block]:
    items = [text for text in doubts if not isinstance(text, Unconfirmed)]
    # Each variant has its own list of these, and the checker's part says which is whose.
    lists = (re.search(r"source: (.*)\. Check", text) for text in doubts if text not in items)
    if values := dict.fromkeys(own for found in lists if found for own in found[1].split("; ")):
        items.append(f"Not confirmed from a source: {'; '.join(values)}.")
    if items := [*items, *[_UNTESTED] * is_a_forecast]:
        yield Heading("Doubts")
        yield Bullets(items)
