"""The case with some ties pasted at its end, and the values that the rules then give."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from vincolo.analysis.ties.tie import Tie, intervention_text
from vincolo.case.changes import INTERVENTIONS
from vincolo.case.model import Case, Row
from vincolo.case.reader import build_case, parse_case, rulebook_for
from vincolo.evaluation.column import OK
from vincolo.evaluation.memory import Memory
from vincolo.evaluation.overrides import apply_overrides
from vincolo.evaluation.run import Run
from vincolo.files.disk import decode
from vincolo.live_case import LiveCase
from vincolo.messages.diagnostic import InputError, Origin
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.scope import Scope
from vincolo.stack import with_roomy_stack
from vincolo.trace.assessment import evaluate
from vincolo.trace.compiled_rules import compiled
from vincolo.trace.completion import completed_state
from vincolo.trace.trace import Trace

TIES = "structure.ties"


class Columns:
    """The values of a case's last state. Only what is asked for is computed, and no fault is raised."""

    def __init__(self, case: Case, memory: Memory) -> None:
        self._run = Run(case, compiled(case.book).graph, memory=memory)
        apply_overrides(self._run, only_known=True)

    def rows(self, path: str) -> Sequence[Row]:
        return self._run.rows(self._scope(path))

    def parents(self, path: str) -> list[int]:
        return [int(each) for each in self._run.parents(self._scope(path))]

    def definition(self, path: str, key: str) -> Definition:
        return self._run.graph.node(self._scope(path), key).definition

    def values(self, path: str, key: str) -> list[Any]:
        """Gives each row's text, or its number in SI; or None if it has no value."""
        node = self._run.graph.node(self._scope(path), key)
        column = with_roomy_stack(lambda: self._run.column(node))
        return [each if state == OK else None for each, state in zip(column.data.tolist(), column.state, strict=True)]

    def links(self, path: str, key: str) -> list[int]:
        """Gives the number of the row that each row refers to, or -1."""
        return [-1 if each is None else int(each) for each in self.values(path, key)]

    def upper_bounds(self, path: str, key: str) -> list[bool]:
        """Tells in which rows the true value is less than the one given."""
        return [bool(each < 0) for each in self._run.column(self._run.graph.node(self._scope(path), key)).bound]

    def by_parent(self, path: str, values: Sequence[Any]) -> list[list[Any]]:
        """Groups a value of each row by the row's parent."""
        groups: list[list[Any]] = [[] for _ in self.rows(path.rpartition(".")[0])]
        for parent, value in zip(self.parents(path), values, strict=True):
            groups[parent].append(value)
        return groups

    def _scope(self, path: str) -> Scope:
        scope = self._run.case.book.root.find(path)
        assert scope is not None
        return scope


class Trials:
    """The proposed ties are always the last rows of `structure.ties`, since their intervention is the last."""

    def __init__(self, live: LiveCase, name: str, description: str) -> None:
        self._live, self.name, self._description = live, name, description
        origin = Origin(live.path.name, path=str(live.path))
        self._text = decode(live.content, origin)
        try:
            parse_case(f"{self._text}\n[{INTERVENTIONS}.{name}]\n".encode(), live.path)
        except InputError:
            raise InputError.at(origin, INTERVENTIONS, Message("ties_cannot_append")) from None

    def text(self, ties: Sequence[Tie]) -> str:
        return intervention_text(self.name, self._description, ties)

    def columns(self, ties: Sequence[Tie]) -> Columns:
        case, memory = self._case(ties), self._live.memory
        return Columns(with_roomy_stack(lambda: completed_state(case.after or case, memory)), memory)

    def geometry(self, ties: Sequence[Tie]) -> Columns:
        """Takes ties that the rules would refuse. It has no mechanisms, and no strengthened masonry."""
        case = self._case(ties)
        return Columns(replace(case.after or case, resume=None), self._live.memory)

    def trace(self, ties: Sequence[Tie]) -> Trace:
        """Evaluates the whole case, as `check` does."""
        return evaluate(self._case(ties), self._live.memory)

    def _case(self, ties: Sequence[Tie]) -> Case:
        live, content = self._live, f"{self._text}\n{self.text(ties)}".encode()
        record = parse_case(content, live.path)
        book = rulebook_for(record, live.edition, live.library)
        return build_case(book, record, live.path.parent, {live.path.name: content}, live.settings, live.source)
