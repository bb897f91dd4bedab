"""Computes columns on demand: ask for a node, and what it needs follows."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from vincolo.case.model import Case, Input, Row
from vincolo.case.shape import missing
from vincolo.evaluation.column import DEFAULT, GIVEN, LABEL, NOTHING, OK, SKIPPED, Column, Cursor, Mask, Rows, Values
from vincolo.evaluation.expression import Expression
from vincolo.evaluation.generated_rows import GeneratedRows
from vincolo.evaluation.graph import Graph
from vincolo.evaluation.links import Link
from vincolo.evaluation.node import Node
from vincolo.messages.diagnostic import Origin
from vincolo.messages.message import Message
from vincolo.rulebook.literal import Literal, stored
from vincolo.rulebook.scope import Scope
from vincolo.trace.step import Step


@dataclass(frozen=True, slots=True)
class Replacement:
    """An override, once its name and value are understood."""

    value: Literal
    reason: str
    origin: Origin


class Run:
    def __init__(self, case: Case, graph: Graph, before: Mapping[str, Step] | None = None) -> None:
        """`before` holds the steps of the state as found, if this case is the state after it."""
        self.case = case
        self.before = before
        self.graph = graph
        self.overrides: dict[Node, dict[int, Replacement]] = {}
        self._tables = {scope: table for scope, table in case.tables.items() if table.rows}
        self._generated: dict[Scope, GeneratedRows] = {}
        self._named: dict[Scope, dict[str, int]] = {}
        self._parents: dict[Scope, Rows] = {}
        self._firsts: dict[Scope, Rows] = {}
        self._pinned: dict[Node, Column] = {}
        self._columns: dict[Node, Column] = {}
        # In a trial: the run that it varies, and the nodes that it must compute for itself.
        self._outer: Run | None = None
        self._affected: frozenset[Node] = frozenset()
        self._searching: dict[Scope, Mask] = {}
        # What this run's trials have read that does not vary.
        self._steady: dict[tuple[int, bytes], Values] = {}

    def rows(self, scope: Scope) -> Sequence[Row]:
        if scope in self._tables:
            return self._tables[scope].rows
        if scope.generated and scope.parent and scope not in self._generated:
            if self._outer is not None:
                return self._outer.rows(scope)
            self._generated[scope] = GeneratedRows(self, scope, self.rows(scope.parent))
        return self._generated.get(scope, ())

    def named(self, scope: Scope) -> Mapping[str, int]:
        """The scope's rows by name."""
        if scope not in self._named:
            self._named[scope] = {
                name: row.index for row in self.rows(scope) for name in (row.alias or row.name, row.name)
            }
        return self._named[scope]

    def parents(self, scope: Scope) -> Rows:
        if isinstance(rows := self.rows(scope), GeneratedRows):
            return rows.parents
        if scope not in self._parents:
            self._parents[scope] = np.array([row.parent.index for row in rows if row.parent], np.intp)
        return self._parents[scope]

    def firsts(self, scope: Scope) -> Rows:
        """For each row of the parent scope, and one past the last, where its rows of `scope` begin."""
        if scope not in self._firsts:
            outer = len(self.rows(scope.parent)) if scope.parent else 0
            self._firsts[scope] = np.append(0, np.bincount(self.parents(scope), minlength=outer).cumsum())
        return self._firsts[scope]

    def one_each(self, scope: Scope) -> bool:
        """Whether the scope's rows have the numbers of their parents."""
        return scope.single and scope.parent is not None and len(self.rows(scope)) == len(self.rows(scope.parent))

    def given(self, node: Node) -> Mapping[int, Input]:
        return self._tables[node.scope].inputs.get(node.key, {}) if node.scope in self._tables else {}

    def given_rows(self, node: Node) -> Rows:
        return np.fromiter(self.given(node), np.intp)

    def pin(self, node: Node, rows: Rows, values: Values) -> None:
        column = self._pinned[node] = Column.blank(len(self.rows(node.scope)), node.definition.sort == "text")
        column.data[rows], column.state[rows] = values

    def trial(self, node: Node, rows: Rows, values: Values, affected: frozenset[Node]) -> Run:
        """This run as it would be if `node` had `values`."""
        trial = self.varied({}, affected)
        trial.pin(node, rows, values)
        trial._searching = {node.scope: np.zeros(len(self.rows(node.scope)), bool)}
        trial._searching[node.scope][rows] = True
        return trial

    def varied(self, changed: Mapping[Node, Values], affected: frozenset[Node]) -> Run:
        """This run with some whole columns changed. Only the `affected` nodes are computed again."""
        varied = copy(self)
        varied._pinned, varied._columns, varied._outer, varied._affected = dict(self._pinned), {}, self, affected
        varied._steady, varied._searching = {}, {}
        for node, values in changed.items():
            varied.pin(node, np.arange(len(values.state)), values)
        return varied

    def column(self, node: Node) -> Column:
        if node in self._pinned:
            return self._pinned[node]
        if self._outer is not None and node not in self._affected:
            return self._outer.column(node)
        if node not in self._columns:
            self.graph.check(node)
            self._columns[node] = self._overridden(node, self._compute(node))
        return self._columns[node]

    def steady(self, what: Link | Expression, cursor: Cursor, find: Callable[[], Values]) -> Values:
        """A search reads the same figures and conditions at every trial, so they are found once."""
        if self._outer is None or not (what.nodes.isdisjoint(self._affected) and what.nodes.isdisjoint(self._pinned)):
            return find()
        key = id(what), cursor.owners.tobytes() + cursor.starts.tobytes()
        if key not in self._outer._steady:
            self._outer._steady[key] = find()
        data, state = self._outer._steady[key]
        return Values(data.copy(), state.copy())

    def computed(self) -> list[Node]:
        return list(self._columns)

    def _compute(self, node: Node) -> Column:
        rows, definition = self.rows(node.scope), node.definition
        column = Column.blank(len(rows), definition.sort == "text")
        if node.is_label:
            column.data[:] = self._labels(node.scope, definition.sort)
            column.state[:], column.branch[:] = OK, LABEL
            return column
        if len(given := self.given_rows(node)):
            column.data[given], column.state[given], column.branch[given] = self._given_values(node), OK, GIVEN
        cursor = Cursor(self, column, np.flatnonzero((column.branch != GIVEN) & self._in_search(node.scope)))
        cursor = applicable(cursor, node.plan.guards)
        if definition.default is not None:
            column.data[cursor.owners] = stored(definition.default)
            column.state[cursor.owners], column.branch[cursor.owners] = OK, DEFAULT
        elif node.plan.ways:
            self._take_ways(node, cursor)
        elif not definition.absent_if_omitted:
            _fail(cursor, missing(definition))
        return column

    def _labels(self, scope: Scope, sort: str) -> Any:
        if not isinstance(rows := self.rows(scope), GeneratedRows):
            return [row.label if sort == "text" else float(row.label) for row in rows]
        return np.array([*scope.fixed_rows], object)[rows.positions] if sort == "text" else rows.positions + 1

    def _in_search(self, scope: Scope) -> Mask | bool:
        """A trial need compute only the rows that lie inside those that search."""
        if scope not in self._searching:
            if not self._searching or not scope.parent or isinstance(outer := self._in_search(scope.parent), bool):
                return True
            self._searching[scope] = outer[self.parents(scope)]
        return self._searching[scope]

    def _given_values(self, node: Node) -> Any:
        """In the order of `given_rows`."""
        if node.definition.refers_to:
            numbers = {row.label: row.index for row in self.rows(node.target)}
            return [numbers[str(each.value)] for each in self.given(node).values()]
        return [stored(each.value) for each in self.given(node).values()]

    def _take_ways(self, node: Node, cursor: Cursor) -> None:
        column, pending = cursor.column, cursor
        for index, way in enumerate(node.plan.ways):
            if not len(pending):
                break
            taken, declined = _test_conditions(pending, way.conditions)
            if np.count_nonzero(declined) == len(declined):
                continue
            rows = pending.take(taken)
            where = slice(None) if len(rows) == len(column.state) else rows.owners
            column.branch[where] = index
            if way.construct is None and node.definition.absent_if_omitted:
                column.branch[where] = NOTHING
            elif way.construct is None:
                unforeseen = Message("no_branch_applies", path=way.rule.path)
                _fail(rows, missing(node.definition) if node.definition.is_input else unforeseen)
            elif len(rows):
                column.data[where], column.state[where] = way.construct.evaluate(rows)
                if way.bound:
                    column.bound[rows.owners] = way.bound
            pending = pending.take(declined)
        if not (node.plan.bound_like or node.definition.range.limits):
            return
        done = cursor.take(column.state.take(cursor.owners) == OK)
        if node.plan.bound_like:
            column.bound[done.owners] = node.plan.bound_like.bounds(done)
        if node.definition.range.limits:
            outside = ~node.definition.range.holds(column.data[done.owners])
            _fail(done.take(outside), Message("result_out_of_range", range=node.definition.range))

    def _overridden(self, node: Node, computed: Column) -> Column:
        if node not in self.overrides:
            return computed
        column = replace(computed, computed=computed)
        column.data, column.state, column.bound = computed.data.copy(), computed.state.copy(), computed.bound.copy()
        for row, replacement in self.overrides[node].items():
            column.data[row], column.state[row], column.bound[row] = stored(replacement.value), OK, 0
        return column


def applicable(cursor: Cursor, guards: tuple[Expression, ...]) -> Cursor:
    if not guards:
        return cursor
    taken, declined = _test_conditions(cursor, guards)
    cursor.column.state[cursor.owners[declined]] = SKIPPED
    return cursor.take(taken)


def _test_conditions(cursor: Cursor, conditions: tuple[Expression, ...]) -> tuple[Mask, Mask]:
    """Where all conditions hold, and where one is false. Any other row takes the state of what it lacked."""
    if not conditions or not len(cursor):
        return np.ones(len(cursor), bool), np.zeros(len(cursor), bool)
    condition = conditions[0]
    data, state = cursor.run.steady(condition, cursor, partial(condition.evaluate, cursor))
    taken = data == 1
    declined = ~taken
    if np.count_nonzero(state):
        known = state == OK
        cursor.column.state[cursor.owners[~known]] = state[~known]
        taken, declined = taken & known, declined & known
    if len(conditions) > 1:
        rest = taken.nonzero()[0]
        taken[rest], declined[rest] = _test_conditions(cursor.take(rest), conditions[1:])
    return taken, declined


def _fail(cursor: Cursor, message: Message) -> None:
    state = np.zeros(len(cursor), np.int8)
    cursor.fail(state, state == OK, message)
    cursor.column.state[cursor.owners] = state
