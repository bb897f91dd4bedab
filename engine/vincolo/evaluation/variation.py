"""A run as it would be if some values were different. Searches and `what_if` are made of these."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from vincolo.case.model import Case, Row
from vincolo.evaluation.column import OK, Column, Cursor, Mask, Rows, States, Values
from vincolo.evaluation.compute import Routing, fill, overridden, route, with_inputs
from vincolo.evaluation.run import NodeInputs, Run
from vincolo.rulebook.scope import Scope

if TYPE_CHECKING:
    from vincolo.evaluation.node import Node

_T = TypeVar("_T")
# One formula may be read for several sets of rows of one size, as when each part of a condition has its own.
_KEPT = 4


class Variation(Run):
    """It computes the `affected` nodes itself, and takes all others from the `outer` run.

    With several `copies`, every scope has its rows that many times over, so that one pass makes as many trials.
    """

    def __init__(self, outer: Run, affected: frozenset[Node], copies: int = 1) -> None:
        super().__init__(outer.case, outer.graph, outer.before)
        self._outer, self._copies = outer, copies
        self._varying = frozenset(node for node in affected if not outer.is_pinned(node))
        self._wanted: dict[Scope, Mask] = {}
        # Each trial writes into the columns of the one before, so that it costs by the rows computed and no others.
        self._left: dict[Node, Cursor] = {}
        self._moving: dict[Node, Mask] = {}
        self._marking: Mask | None = None
        self._routings: dict[Node, Routing] = {}
        self._steady: dict[tuple[int, int], list[tuple[Cursor, Any]]] = {}

    def change(self, node: Node, rows: Rows, values: Values) -> None:
        """Pins a node, and forgets what was computed from its earlier values."""
        self.pin(node, rows, values)
        self._columns.clear()
        if node not in self._varying:
            self._varying |= {node}

    def confine(self, scope: Scope, rows: Rows) -> None:
        """Within `scope`, only these rows and those inside them will be computed."""
        self._wanted = {scope: np.zeros(self.size(scope), bool)}
        self._wanted[scope][rows] = True
        self._left, self._moving, self._routings, self._steady = {}, {}, {}, {}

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
            return self._own(node, None, None)
        outer = self._outer.column(node)
        if self._copies == 1:
            return outer
        every = np.arange(self.size(node.scope))
        return Column(*self.take(node, every), np.tile(outer.branch, self._copies), self.bounds(node, every))

    def take(self, node: Node, rows: Rows, readers: Rows | None = None) -> Values:
        if node in self._varying:
            column = self._own(node, rows, readers)
            return Values(column.data.take(rows), column.state.take(rows))
        if self._copies == 1:
            return self._outer.take(node, rows)
        data, state = self._outer.take(node, self._originals(node.scope, rows))
        if node.definition.refers_to:
            data = data + rows // self._outer.size(node.scope) * self._outer.size(node.target)
        return Values(data, state)

    def bounds(self, node: Node, rows: Rows, readers: Rows | None = None) -> States:
        if node in self._varying:
            return self._own(node, rows, readers).bound.take(rows)
        return self._outer.bounds(node, self._originals(node.scope, rows) if self._copies > 1 else rows)

    def _originals(self, scope: Scope, rows: Rows) -> Rows:
        """Gives the outer run's rows of which these are copies. numpy's own remainder is several times as slow."""
        size = self._outer.size(scope)
        return rows - rows // size * size

    def _own(self, node: Node, rows: Rows | None, readers: Rows | None) -> Column:
        """Gives a column that varies, and marks the rows of the column in hand that it makes vary."""
        column = self._pinned.get(node) or self._columns.get(node) or self._load(node)
        if self._marking is not None:
            if rows is None or readers is None:
                self._marking[:] = True
            else:
                self._marking[readers[self._moving[node].take(rows)] if node in self._moving else readers] = True
        return column

    def steady(self, what: object, nodes: frozenset[Node], cursor: Cursor, find: Callable[[], _T]) -> _T:
        if not nodes.isdisjoint(self._varying):
            return find()
        kept = self._steady.setdefault((id(what), len(cursor)), [])
        found: Any = _found_for(cursor, kept)
        if found is None:
            kept[:] = [(cursor, found := find()), *kept[: _KEPT - 1]]
        # The last array holds the states, which a caller may write into.
        state = found[-1].copy()
        return cast("_T", Values(found[0], state) if isinstance(found, Values) else (*found[:-1], state))

    def _count_rows(self, scope: Scope) -> int:
        return self._outer.size(scope) * self._copies

    def _find_parents(self, scope: Scope) -> Rows:
        assert scope.parent is not None
        return self.in_each_copy(scope.parent, self._outer.parents(scope))

    def _find_inputs(self, node: Node) -> NodeInputs:
        outer = self._outer.inputs(node)
        if outer.supplied:
            # Nothing that supplies a value varies, so here it is as good as given.
            rows = node.supply(self._outer, column := self._outer.blank(node))
            rows = rows[column.state[rows] == OK]
            outer = NodeInputs(np.append(outer.rows, rows), np.append(outer.values, column.data[rows]), outer.overrides)
        if self._copies == 1 or not (len(outer.rows) or outer.overrides):
            return outer
        values = np.tile(outer.values, self._copies)
        if node.definition.refers_to:
            values = self.in_each_copy(node.target, outer.values.astype(np.intp))
        overridden = self.in_each_copy(node.scope, np.array([*outer.overrides], np.intp)).tolist()
        overrides = dict(zip(overridden, [*outer.overrides.values()] * self._copies, strict=True))
        return NodeInputs(self.in_each_copy(node.scope, outer.rows), values, overrides)

    def _load(self, node: Node) -> Column:
        outer, self._marking = self._marking, None
        try:
            computed = self._again(node) if node in self._left else self._first(node)
        finally:
            self._marking = outer
        self._columns[node] = overridden(computed, self.inputs(node).overrides)
        return self._columns[node]

    def _first(self, node: Node) -> Column:
        """Computes a column, and finds which of its rows read a value that varies. Only those can ever change."""
        left = with_inputs(self, node, self._wanted_in(node.scope))
        moving = self._marking = np.zeros(len(left.column.state), bool)
        column = fill(self, node, route(node, left))
        self._moving[node], self._left[node] = moving, left.take(moving.take(left.owners))
        return column

    def _again(self, node: Node) -> Column:
        left = self._left[node]
        # A solver's other answers lie in one array for all its rows.
        if left.column.outputs:
            return self._first(node)
        left.column.forget_records()
        if (routing := self._routings.get(node)) is None:
            left.column.clear(left.owners)
            routing = route(node, left)
            if node.plan.deciding.isdisjoint(self._varying):
                self._routings[node] = routing
        return fill(self, node, routing)

    def _wanted_in(self, scope: Scope) -> Mask | bool:
        if scope not in self._wanted:
            if not self._wanted or not scope.parent or isinstance(outer := self._wanted_in(scope.parent), bool):
                return True
            self._wanted[scope] = outer[self.parents(scope)]
        return self._wanted[scope]


def _found_for(cursor: Cursor, kept: list[tuple[Cursor, Any]]) -> Any:
    for earlier, found in kept:
        if _same(earlier.owners, cursor.owners) and _same(earlier.members, cursor.members):
            return found
    return None


def _same(one: Rows | None, other: Rows | None) -> bool:
    return one is other or (one is not None and other is not None and one.tobytes() == other.tobytes())
