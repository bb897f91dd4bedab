"""Turns a row of a computed column into a step."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from vincolo.case.model import Row
from vincolo.evaluation.column import DEFAULT, GIVEN, LABEL, OK, UNAVAILABLE, Column, Cursor, Read
from vincolo.evaluation.constructs.plain import SameAs, as_written
from vincolo.evaluation.expression import Expression
from vincolo.evaluation.links import Link
from vincolo.evaluation.node import Node
from vincolo.evaluation.run import Run
from vincolo.rulebook.fields import Words
from vincolo.rulebook.scope import Scope
from vincolo.trace.step import Statement, Step, Uses, Working, flatten

_BOUNDS = {-1: "<", 0: None, 1: ">"}


class Narrator:
    def __init__(self, run: Run, among: Mapping[str, Step] | None = None) -> None:
        """`among` is the trace that will hand out the steps."""
        self.run, self._among = run, among

    def home(self, node: Node, row: int) -> tuple[Node, int]:
        """Where a value has its step: elsewhere, if here it is only another name for it."""
        if row in self.run.overrides.get(node, ()):
            return node, row
        return self._borrowed(node, row) or (node, row)

    def _borrowed(self, node: Node, row: int) -> tuple[Node, int] | None:
        column = self.run.column(node)
        branch = column.branch[row]
        if branch < 0 or not isinstance(construct := node.plan.ways[branch].construct, SameAs):
            return None
        found = (self.home(r.node, int(i)) for r in column.reads if r.source is construct for i in r.rows_of(row))
        return next(found, None)

    def name(self, node: Node, row: int) -> str:
        node, row = self.home(node, row)
        return self.run.rows(node.scope)[row].name_of(node.key)

    def step(self, node: Node, row: int) -> Step:
        column = self.run.column(node)
        if (replacement := self.run.overrides.get(node, {}).get(row)) is None or column.computed is None:
            return self._computed(node, row, column)
        computed = None
        if column.computed.state[row] == OK:
            elsewhere = self._borrowed(node, row)
            computed = self.step(*elsewhere) if elsewhere else self._computed(node, row, column.computed)
        return self._made(
            node,
            row,
            column,
            "override",
            working=Working(written=as_written(replacement.value)),
            origin=replacement.origin,
            reason=replacement.reason,
            computed=computed,
        )

    def excuse(self, node: Node, row: int) -> tuple[Row, Words]:
        """Why a value is not available, and the row in which the cause lies."""
        waiting, seen = [(node, row)], {(node, row)}
        for each, index in waiting:
            column = self.run.column(each)
            for rows, words in column.excuses:
                if index in rows:
                    return self.run.rows(each.scope)[index], words
            for read in column.reads:
                lacking = [int(i) for i in read.rows_of(index) if self.run.column(read.node).state[i] == UNAVAILABLE]
                waiting += [(read.node, i) for i in lacking if (read.node, i) not in seen]
                seen.update((read.node, i) for i in lacking)
        return self.run.rows(node.scope)[row], Words(
            "la ricerca esce dal campo delle formule", "the search leaves the formulas' range"
        )

    def _made(self, node: Node, row: int, column: Column, kind: str, **details: Any) -> Step:
        """`details` are further fields of the step, which costs too much to build twice."""
        definition, place, held = node.definition, self.run.rows(node.scope)[row], column.data[row]
        name, bound = place.name_of(node.key), _BOUNDS[int(column.bound[row])]
        details = {"source": definition.rule, "citation": definition.citation, **details}
        details.update(row=place, definition=definition, among=self._among)
        if definition.sort == "row":
            named = self.run.rows(node.target)[int(held)]
            return Step(name, kind, named.name, None, bound, names_row=named, **details)
        if definition.sort in ("text", "boolean"):
            return Step(name, kind, held if definition.sort == "text" else bool(held), None, bound, **details)
        return Step(name, kind, float(held) / definition.unit.to_si, float(held), bound, **details)

    def _computed(self, node: Node, row: int, column: Column) -> Step:
        branch, definition = int(column.branch[row]), node.definition
        if branch == LABEL:
            return self._made(node, row, column, "constant")
        if branch == GIVEN:
            given = self.run.given(node)[row]
            working = Working(written=as_written(given.value))
            return self._made(node, row, column, "input", working=working, origin=given.origin)
        if branch == DEFAULT and definition.default is not None:
            working = Working(written=as_written(definition.default))
            readings = (definition.reading,) if definition.reading else ()
            return self._made(node, row, column, "default", working=working, readings=readings)
        way, account = node.plan.ways[branch], Account(self, node, row, column)
        assert way.construct is not None
        working = way.construct.describe(account)
        uses = working.statement.uses if working.statement else working.keys
        direct = {*flatten(uses), *flatten(working.goal.uses if working.goal else {})}
        read = [each for each in account.read() if each[0].scope.traced or not node.scope.traced]
        others = dict.fromkeys(self.name(*each) for each in read if self.is_known(*each))
        return self._made(
            node,
            row,
            column,
            "call" if way.function else way.construct.kind,
            source=way.rule,
            citation=way.citation,
            working=working,
            conditions=tuple(account.statement(condition) for condition in way.conditions),
            decided_by=tuple(name for name in others if name not in direct),
            readings=way.readings,
        )

    def is_known(self, node: Node, row: int) -> bool:
        return bool(self.run.column(node).state[row] == OK)


@dataclass(frozen=True)
class Account:
    """What one row of one column read: a construct describes its work from this."""

    narrator: Narrator
    node: Node
    row: int
    column: Column

    def cursor(self) -> Cursor:
        """For a construct to go through this row again."""
        return Cursor(self.narrator.run, Column.blank(0), np.array([self.row]))

    def rows(self, scope: Scope) -> Sequence[Row]:
        return self.narrator.run.rows(scope)

    @cached_property
    def _reads(self) -> list[tuple[Read, list[int]]]:
        return [(read, read.rows_of(self.row).tolist()) for read in self.column.reads]

    def read(self) -> list[tuple[Node, int]]:
        return [(read.node, row) for read, rows in self._reads for row in rows]

    def uses(self, source: object, links: Mapping[str, Link]) -> Uses:
        found: dict[str, str | tuple[str, ...]] = {name: () for name, link in links.items() if link.per_member}
        for read, rows in self._reads:
            if rows and read.source is source:
                many = links[read.name].per_member
                names = tuple(self.narrator.name(read.node, row) for row in (rows if many else rows[:1]))
                found[read.name] = names if many else names[0]
        return {name: found[name] for name in links if name in found}

    def statement(self, expression: Expression) -> Statement:
        return expression.statement(self.uses(expression, expression.links))

    def beyond(self, affected: frozenset[Node]) -> Uses:
        """The steps that a search rests on: those read by what it varies, but which it does not vary."""
        found: dict[str, list[str]] = {}
        waiting = list(dict.fromkeys(self.read()))
        seen = {*waiting, (self.node, self.row)}
        for node, row in waiting:
            if node in affected:
                inner = Account(self.narrator, node, row, self.narrator.run.column(node)).read()
                waiting += [each for each in dict.fromkeys(inner) if each not in seen]
                seen.update(inner)
            elif node is not self.node and self.narrator.is_known(node, row):
                found.setdefault(node.key, []).append(self.narrator.name(node, row))
        distinct = {key: list(dict.fromkeys(names)) for key, names in found.items()}
        return {
            f"{key}_{index}" if len(names) > 1 else key: name
            for key, names in distinct.items()
            for index, name in enumerate(names, 1)
        }
