"""Where a rule comes from, and how far it was checked against that text."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from vincolo.messages.message import Message
from vincolo.rulebook.fields import Fields


class Status(StrEnum):
    CHECKED = "checked"
    CORRECTED = "corrected"
    RESTATED = "restated"
    UNVERIFIED = "unverified"
    # A modelling choice is ours. No clause states it, so it cites none.
    MODEL = "model"

    @property
    def unread(self) -> bool:
        """Whether the rule's text was not read in the document that it cites."""
        return self in (Status.RESTATED, Status.UNVERIFIED)

    def __repr__(self) -> str:
        return repr(self.value)


@dataclass(frozen=True, slots=True)
class Citation:
    source: str
    clause: str
    status: Status
    equation: str = ""
    table: str = ""

    @property
    def place(self) -> str:
        parts = (
            f"§{self.clause}" if self.clause[:1].isdigit() or self.clause[1:2].isdigit() else self.clause,
            f"({self.equation})" if self.equation else "",
            f"Tab. {self.table}" if self.table else "",
        )
        return " ".join(part for part in parts if part)

    def __str__(self) -> str:
        return f"{self.source} {self.place}".strip()


NO_CITATION = Citation("", "", Status.MODEL)


def read_citation(fields: Fields, statuses: Iterable[Status]) -> Citation:
    if fields.data.get("status") == Status.MODEL:
        refuse_citing(fields)
        return NO_CITATION
    return Citation(fields.get("source", str), fields.get("clause", str), fields.keyword("status", statuses))


def refuse_citing(fields: Fields) -> None:
    for key in ("source", "clause", "equation", "table_number"):
        if key in fields:
            raise fields.error(key, Message("model_cites_clause"))
