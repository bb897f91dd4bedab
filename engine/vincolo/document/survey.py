"""The survey sheet: the rows of a catalogued list, each with the items of its inner lists."""

from dataclasses import dataclass

from vincolo.case.model import Row
from vincolo.rulebook.scope import Scope, ScopeKind
from vincolo.trace.step import Step
from vincolo.trace.trace import Trace


@dataclass(frozen=True)
class SurveyEntry:
    row: Row
    steps: list[Step]
    # For each inner list, its rows with their inputs.
    items: list[list[tuple[Row, list[Step]]]]


@dataclass(frozen=True)
class Survey:
    scope: Scope
    number: int
    lists: list[Scope]
    entries: list[SurveyEntry]

    @property
    def unlisted(self) -> list[str]:
        listed = {entry.row.label for entry in self.entries}
        return [label for label in self.scope.catalogue if label not in listed]

    def anchors(self) -> dict[str, str]:
        return {
            step.name: f"row-{self.number}-{entry.row.index}"
            for entry in self.entries
            for steps in (entry.steps, *(steps for items in entry.items for _, steps in items))
            for step in steps
        }


def survey_of(trace: Trace, scope: Scope, number: int) -> Survey:
    tables = trace.case.tables

    def given(row: Row) -> list[Step]:
        return [trace[row.name_of(key)] for key, rows in tables[row.scope].inputs.items() if row.index in rows]

    lists = [child for child in scope.children.values() if child.kind is ScopeKind.LIST]
    entries = [
        SurveyEntry(
            row, given(row), [[(r, given(r)) for r in tables[inner].rows if r.parent is row] for inner in lists]
        )
        for row in tables[scope].rows
    ]
    return Survey(scope, number, lists, entries)
