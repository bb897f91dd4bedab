"""A run as it would be if some values were different. Searches and `what_if` are made of these."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from vincolo.case.model import Case, Row
from vincolo.evaluation.column import Column, Cursor, Mask, Rows, States, Values
from vincolo.evaluation.compute import Routing, fill, overridden, route
from vincolo.evaluation.run import NodeInputs, Run
from vincolo.rulebook.scope import Scope

if TYPE_CHECKING:
    from vincolo.evaluation.node import Node

_T = TypeVar("_T")


class Variation(Run):
    """It computes the `affected` nodes itself, and takes all others from the `outer` run.

    With several `copies`, every scope has its rows that many times over, so that one pass makes as many trials.
    """

    def __init__(self, outer: Run, affected: frozenset[Node], copies: int = 1) -> None:
        super().__init__(outer.case, outer.graph, outer.before)
        self._outer, self._copies = outer, copies
        self._varying = frozenset(node for node in affected if not outer.is_pinned(node))
        self._wanted: dict[Scope, Mask] = {}
        self._routings: dict[Node, Routing] = {}
        self._steady: dict[tuple[int, bytes], Any] = {}

    def change(self, node: Node, rows: Rows, values: Values) -> None:
        """Pins a node, and forgets what was computed from its earlier values."""
        self.pin(node, rows, values)
        self._columns.clear()
        if node not in self._varying:
            self._varying |= {node}

    def confine(self, scope: Scope, rows: Rows) -> None:
        """Within `scope`, only these rows and those inside them will be computed."""
        self._wanted[scope] = np.zeros(self.size(scope), bool)
        self._wanted[scope][rows] = True

    def in_each_copy(self, scope: Scope, rows: Rows) -> Rows:
        return (np.arange(self._copies)[:, None] * self._outer.size(scope) + rows).ravel()

    def rows(self, scope: Scope) -> Sequence[Row]:
        return self._outer.rows(scope)

    def whole_case(self) -> Case:
        return self._outer.whole_case()

    def is_pinned(self, node: Node) -> bool:
        return node in self._pinned or self._outer.is_pinned(node)

    def column(self, node: Node, rows: Rows | None = None) -> Column:
        if node in self._varying:
            return self._pinned.get(node) or self._columns.get(node) or self._load(node)
        outer = self._outer.column(node)
        if self._copies == 1:
            return outer
        every = np.arange(self.size(node.scope))
        return Column(*self.take(node, every), np.tile(outer.branch, self._copies), self.bounds(node, every))

    def take(self, node: Node, rows: Rows) -> Values:
        if node in self._varying:
            return super().take(node, rows)
        copies, own = np.divmod(rows, self._outer.size(node.scope))
        data, state = self._outer.take(node, own)
        return Values(data + copies * self._outer.size(node.target) if node.definition.refers_to else data, state)

    def bounds(self, node: Node, rows: Rows) -> States:
        if node in self._varying:
            return super().bounds(node, rows)
        return self._outer.bounds(node, rows % self._outer.size(node.scope))

    def steady(self, what: object, nodes: frozenset[Node], cursor: Cursor, find: Callable[[], _T]) -> _T:
        if not nodes.isdisjoint(self._varying):
            return find()
        key = id(what), cursor.owners.tobytes() + (b"" if cursor.members is None else b"+" + cursor.members.tobytes())
        if key not in self._steady:
            self._steady[key] = find()
        # The last array holds the states, which a caller may write into.
        *shared, state = found = self._steady[key]
        return cast("_T", Values(shared[0], state.copy()) if isinstance(found, Values) else (*shared, state.copy()))

    def _count_rows(self, scope: Scope) -> int:
        return self._outer.size(scope) * self._copies

    def _find_parents(self, scope: Scope) -> Rows:
        assert scope.parent is not None
        return self.in_each_copy(scope.parent, self._outer.parents(scope))

    def _find_inputs(self, node: Node) -> NodeInputs:
        outer = self._outer.inputs(node)
        if self._copies == 1 or not (len(outer.rows) or outer.overrides):
            return outer
        values = np.tile(outer.values, self._copies)
        if node.definition.refers_to:
            values = self.in_each_copy(node.target, outer.values.astype(np.intp))
        rows = self.in_each_copy(node.scope, np.array([*outer.overrides], np.intp)).tolist()
        overrides = dict(zip(rows, [*outer.overrides.values()] * self._copies, strict=True))
        return NodeInputs(self.in_each_copy(node.scope, outer.rows), values, overrides)

    def _load(self, node: Node) -> Column:
        if node in self._routings:
            routing = self._routings[node]._replace(column=self._routings[node].column.copy())
        else:
            routing = route(self, node, self._wanted_in(node.scope))
            if node.plan.deciding.isdisjoint(self._varying):
                self._routings[node] = routing._replace(column=routing.column.copy())
        self._columns[node] = overridden(fill(self, node, routing), self.inputs(node).overrides)
        return self._columns[node]

    def _wanted_in(self, scope: Scope) -> Mask | bool:
        if scope not in self._wanted:
            if not self._wanted or not scope.parent or isinstance(outer := self._wanted_in(scope.parent), bool):
                return True
            self._wanted[scope] = outer[self.parents(scope)]
        return self._wanted[scope]
