"""What a tab remembers. The browser keeps it, so it outlasts a reload and the server itself."""

from functools import partial
from pathlib import PurePath
from typing import Literal, TypeAlias

from pydantic import BaseModel, Field, Json

from coverlife.case.case import BASE
from coverlife.quantities.systems import System
from coverlife.web.form.boxes import Box
from coverlife.web.form.draft import Version
from coverlife.web.starts import JobName
from coverlife.web.workers.jobs import in_units
from coverlife.web.workers.process import Job
from coverlife.web.workers.questions import Question

ViewName: TypeAlias = Literal[
    "Result", "Compare", "Design", "Sweep", "Cores", "Map", "Stock", "Case file"
]


class CoresState(BaseModel):
    """`token` names the uploaded table, and `left_out` holds depths in mm by core."""

    token: str = ""
    name: str = ""
    options: dict[str, str] = Field(default_factory=dict)
    left_out: dict[str, list[float]] = Field(default_factory=dict)
    accepted: bool = False  # the roles on show, whatever the table leaves in doubt


class TabState(BaseModel):
    case: Version
    variant: str = BASE
    system: System = "SI"
    view: ViewName = "Result"
    job: JobName = "design"
    # By view, what is in its boxes; and by purpose, the token and the name of each file.
    asked: dict[str, dict[str, str]] = Field(default_factory=dict)
    files: dict[str, tuple[str, str]] = Field(default_factory=dict)
    cores: CoresState = Field(default_factory=CoresState)
    # What was chosen for columns, by their table's headers. It holds for the next such table too.
    roles: dict[str, dict[int, str]] = Field(default_factory=dict)
    units: dict[str, dict[int, str]] = Field(default_factory=dict)

    def question(self) -> Question:
        return Question(self.case.text, self.case.name)

    def in_its_units(self, job: Job) -> Job:
        return partial(in_units, self.system, job)

    def file_name(self, ending: str) -> str:
        return PurePath(self.case.name).stem + ending


class Edit(BaseModel):
    number: int
    box: Json[Box]
    text: str


class Kept(BaseModel):
    """`pending` holds the edits that `state` does not include yet."""

    state: TabState | None = None
    pending: list[Edit] = Field(default_factory=list)
    count: int = 0
