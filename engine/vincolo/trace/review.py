"""What the rules say of a state besides its values: warnings, reservations, controls, questions and remarks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vincolo.case.model import Row
from vincolo.evaluation.column import Mask, Rows
from vincolo.evaluation.demand import Demand
from vincolo.evaluation.run import Run
from vincolo.rulebook.rule import Rule
from vincolo.rulebook.scope import Scope
from vincolo.trace.controls import ControlResult, controls
from vincolo.trace.notices import MOST_LISTED, Alarm, Notice, abridged, alarms
from vincolo.trace.step import Step
from vincolo.trace.step_builder import Narrator

# The lists of a rule whose entries have a condition and words.
ALARM_LISTS = ("errors", "warnings", "reservations", "exemptions", "omissions", "questions", "remarks")


@dataclass(frozen=True)
class Reservation:
    """A doubt on the outcomes of some `subjects`: the rows of a case's sections, such as one mechanism."""

    notice: Notice
    subjects: tuple[Row, ...]
    outside_validity: bool = False


@dataclass(frozen=True)
class Question:
    notice: Notice
    answer: Step | None


def subjects_of(run: Run, scope: Scope) -> Rows:
    """For each row of a scope, the row of the case's section that it lies in."""
    rows = np.arange(len(run.rows(scope)))
    for inner in reversed(scope.lineage[2:]):
        rows = run.parents(inner)[rows]
    return rows


class Review:
    def __init__(self, narrator: Narrator, demand: Demand, at_work: Sequence[tuple[Rule, Scope]]) -> None:
        """The values that a warning quotes are added to the `demand`, and so become steps."""
        self._narrator, self._run, self._at_work = narrator, narrator.run, at_work
        self.warnings: list[Notice] = []
        self.reservations: list[Reservation] = []
        conclusion = self._run.case.book.declared("findings").get("conclusion", str, "")
        for alarm in self.alarms("warnings"):
            notices, quotes, rows = alarm.ring(narrator, most=MOST_LISTED + 1)
            demand.add_reads(quotes.column, rows)
            self.warnings += abridged(notices)
        self._controls = [each for rule, scope in at_work for each in controls(self._run.graph, rule, scope)]
        for alarm in (*self._controls, *self.alarms("reservations")):
            notices, quotes, rows = alarm.ring(narrator, most=MOST_LISTED + 1)
            demand.add_reads(quotes.column, rows)
            self._reserve(alarm, abridged(notices), rows)
            # The conclusion prints its own reservations, which concern no input.
            if alarm.scope.path != conclusion or alarm in self._controls:
                self.warnings += abridged(notices)
        self.remarks = [notice for alarm in self.alarms("remarks") for notice in self._quoting(alarm, demand)]

    def alarms(self, key: str) -> Iterator[Alarm]:
        listed = ((rule, scope) for rule, scope in self._at_work if key in rule.fields)
        graph, overrides = self._run.graph, self._run.overrides
        found = (alarm for rule, scope in listed for alarm in alarms(graph, rule, scope, key, overrides))
        return (alarm for alarm in found if self._run.rows(alarm.scope))

    @cached_property
    def controls(self) -> list[ControlResult]:
        return [result for each in self._controls if (result := each.result(self._run))]

    @cached_property
    def questions(self) -> list[Question]:
        found = []
        for alarm in self.alarms("questions"):
            node = self._run.graph.node(alarm.scope, alarm.about)
            for notice in alarm.ring(self._narrator)[0]:
                answered = notice.row is not None and notice.row.index in self._run.given(node)
                answer = self._narrator.step(node, notice.row.index) if notice.row and answered else None
                found.append(Question(notice, answer))
        return found

    def _quoting(self, alarm: Alarm, demand: Demand) -> list[Notice]:
        notices, quotes, rows = alarm.ring(self._narrator)
        demand.add_reads(quotes.column, rows)
        return notices

    def _reserve(self, alarm: Alarm, notices: list[Notice], ringing: Mask) -> None:
        if not notices:
            return
        tops = self._run.rows(alarm.scope.top)
        left = dict.fromkeys(tops[index] for index in np.unique(subjects_of(self._run, alarm.scope)[ringing]).tolist())
        for notice in notices:
            own = notice.row.lineage[1:2] if notice.row else ()
            left = {row: None for row in left if row not in own}
            # The last notice also stands for the rows that were gathered or abridged into it.
            subjects = (*own, *left) if notice is notices[-1] else own
            self.reservations.append(Reservation(notice, subjects, alarm.fields.get("validity", bool, False)))
