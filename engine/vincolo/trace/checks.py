"""`check`: a capacity set against a demand, and the verdict."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vincolo.evaluation.column import OK, UNAVAILABLE, Cursor, Mask, Rows
from vincolo.evaluation.compute import applicable
from vincolo.evaluation.expression import expect
from vincolo.evaluation.node import Node, scope_guards
from vincolo.evaluation.used_rows import UsedRows
from vincolo.messages.words import LANGUAGES, Words
from vincolo.solvers.search import Floats
from vincolo.trace.step import Check
from vincolo.trace.step_builder import StepBuilder

MET, NOT_MET, UNDETERMINED = "met", "not_met", "undetermined"
_ROUNDING = 1e-12
_UNDECIDED = Words(
    "Il valore è noto solo come limite e non permette di concludere la verifica.",
    "The value is known only as a bound, which does not settle the check.",
)


class Checker:
    def __init__(self, node: Node) -> None:
        rule, binder = node.definition.check, node.binder()
        assert rule is not None
        self.capacity, self.demand = binder.value_of(rule.capacity), binder.value_of(rule.demand)
        with rule.demand.blame():
            expect(self.demand.node.definition.type, self.capacity.node.definition.type)
        self.topic_by = binder.value_of(rule.topic_by) if rule.topic_by else None
        self.node, self.topic, self._strict = node, rule.topic, rule.strict
        self.words = {MET: rule.met, NOT_MET: rule.not_met, UNDETERMINED: _UNDECIDED}

    def judge(self, builder: StepBuilder, demand: UsedRows) -> "CheckResults":
        run, column = builder.run, builder.run.column(self.node)
        cursor = Cursor.scratch(run, len(column.state))
        capacity, required = self.capacity.fetch(cursor, self, ""), self.demand.fetch(cursor, self, "")
        demand.add_reads(cursor.column, column.state == OK)
        has, needs = capacity.data, required.data
        bounds = np.array([self.capacity.bounds(cursor), -self.demand.bounds(cursor)])
        if self.capacity.node is not self.node:
            # The step is the ratio of the two, so a ratio that replaces it decides.
            replaced = list(run.overrides.get(self.node, ()))
            has[replaced], bounds[:, replaced] = column.data[replaced] * needs[replaced], 0
        could_be_more, could_be_less = (bounds > 0).any(axis=0), (bounds < 0).any(axis=0)
        on_the_limit = ~could_be_less & (could_be_more | (not self._strict))
        met = np.where(abs(has - needs) <= _ROUNDING * abs(needs), on_the_limit, has > needs)
        verdicts = np.where(np.where(met, could_be_less, could_be_more), UNDETERMINED, np.where(met, MET, NOT_MET))
        known = (column.state == OK) & (capacity.state == OK) & (required.state == OK)
        places = self.capacity.locate(cursor)[0], self.demand.locate(cursor)[0]
        return CheckResults(self, builder, np.where(known, verdicts, ""), has, needs, places)


@dataclass(frozen=True)
class CheckResults:
    """A check in every row of its scope. The verdict is empty where there is none."""

    checker: Checker
    builder: StepBuilder
    verdicts: NDArray[np.str_]
    has: Floats
    needs: Floats
    places: tuple[Rows, Rows]

    @property
    def margins(self) -> Floats:
        """Divides capacity by demand, so that rows can be put in order."""
        with np.errstate(all="ignore"):
            return np.nan_to_num(self.has / self.needs, nan=np.inf)

    @property
    def lacking(self) -> Mask:
        """The rows to which the check applies, but in which it is not available."""
        run, node = self.builder.run, self.checker.node
        lacking: Mask = np.equal(run.column(node).state, UNAVAILABLE)
        if lacking.any():
            rows = applicable(Cursor.scratch(run, len(lacking)), tuple(scope_guards(node.binder()))).owners
            lacking &= np.isin(np.arange(len(lacking)), rows)
        return lacking

    @property
    def topics(self) -> NDArray[np.object_]:
        """Gives, for each row, the words under which its outcome is listed, or None."""
        topics, link = np.empty(len(self.verdicts), object), self.checker.topic_by
        topics.fill(self.checker.topic)
        if link:
            labels = link.fetch(Cursor.scratch(self.builder.run, len(topics)), self, "").data
            for label in set(labels.tolist()):
                topics[labels == label] = Words(*(link.node.definition.in_words(label, each) for each in LANGUAGES))
        return topics

    def check(self, row: int) -> Check | None:
        checker, verdict, needs = self.checker, str(self.verdicts[row]), float(self.needs[row])
        if not verdict:
            return None
        return Check(
            capacity=self.builder.name(checker.capacity.node, int(self.places[0][row])),
            demand=self.builder.name(checker.demand.node, int(self.places[1][row])),
            ratio=float(self.has[row]) / needs if needs else None,
            verdict=verdict,
            words=checker.words[verdict],
            limit=needs if checker.capacity.node is checker.node else 1.0,
        )
