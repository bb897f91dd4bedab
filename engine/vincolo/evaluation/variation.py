"""A run as it would be if some values were different. Searches and `what_if` are made of these."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from vincolo.case.model import Case, Row
from vincolo.evaluation.column import OK, Column, Cursor, Mask, Rows, States, Values
from vincolo.evaluation.compute import Routing, fill, overridden, route, with_inputs
from vincolo.evaluation.picked_rows import NeedsOtherRows, PickedRows
from vincolo.evaluation.run import NodeInputs, Run
from vincolo.rulebook.scope import Scope

if TYPE_CHECKING:
    from vincolo.evaluation.node import Node

_T = TypeVar("_T")
# One formula may be read for several sets of rows of one size, as when each part of a condition has its own.
_KEPT = 4


class Variation(Run):
    """It has only the picked rows. It computes the `affected` nodes in them, and takes all others from the outer run.

    Every affected node lies within the scope that was picked from.
    """

    def __init__(self, picked: PickedRows, affected: frozenset[Node]) -> None:
        outer = picked.run
        super().__init__(outer.case, outer.graph, outer.before)
        self._outer, self._picked = outer, picked
        self._varying = frozenset(node for node in affected if not outer.is_pinned(node))
        # Each trial writes into the columns of the one before, in the rows that were seen to move.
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

    def rows(self, scope: Scope) -> Sequence[Row]:
        return self._outer.rows(scope)

    def whole_case(self) -> Case:
        return self._outer.whole_case()

    def is_pinned(self, node: Node) -> bool:
        return node in self._pinned or self._outer.is_pinned(node)

    def firsts(self, scope: Scope) -> Rows:
        if scope is self._picked.scope:
            raise NeedsOtherRows(self._outer)
        return super().firsts(scope) if self._picked.holds(scope) else self._outer.firsts(scope)

    def one_each(self, scope: Scope) -> bool:
        return scope is not self._picked.scope and super().one_each(scope)

    def positions(self, scope: Scope, rows: Rows) -> Rows:
        return self._outer.positions(scope, self._originals(scope, rows))

    def column(self, node: Node, rows: Rows | None = None) -> Column:
        if node in self._varying:
            return self._own(node, None, None)
        outer, every = self._outer.column(node), np.arange(self.size(node.scope))
        originals = self._originals(node.scope, every)
        outputs = {name: (spans[originals], figures) for name, (spans, figures) in outer.outputs.items()}
        return Column(*self.take(node, every), outer.branch[originals], outer.bound[originals], outputs=outputs)

    def take(self, node: Node, rows: Rows, readers: Rows | None = None) -> Values:
        if node in self._varying:
            column = self._own(node, rows, readers)
            return Values(column.data.take(rows), column.state.take(rows))
        data, state = self._outer.take(node, self._originals(node.scope, rows))
        if node.definition.refers_to:
            data = self._picked.renumbered(node.scope, rows, node.target, np.where(state == OK, data, np.nan))
        return Values(data, state)

    def bounds(self, node: Node, rows: Rows, readers: Rows | None = None) -> States:
        if node in self._varying:
            return self._own(node, rows, readers).bound.take(rows)
        return self._outer.bounds(node, self._originals(node.scope, rows))

    def _originals(self, scope: Scope, rows: Rows) -> Rows:
        return self._picked.originals(scope).take(rows) if self._picked.holds(scope) else rows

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
        return len(self._picked.originals(scope)) if self._picked.holds(scope) else self._outer.size(scope)

    def _find_parents(self, scope: Scope) -> Rows:
        return self._picked.parents(scope) if self._picked.holds(scope) else self._outer.parents(scope)

    def _find_inputs(self, node: Node) -> NodeInputs:
        outer = self._outer.inputs(node)
        rows, values = outer.rows, outer.values
        if outer.supplied:
            # Nothing that supplies a value varies, so here it is as good as given.
            supplied = node.supply(self._outer, column := self._outer.blank(node))
            supplied = supplied[column.state[supplied] == OK]
            rows, values = np.append(rows, supplied), np.append(values, column.data[supplied])
        if not self._picked.holds(node.scope) or not (len(rows) or outer.overrides):
            return NodeInputs(rows, values, outer.overrides)
        originals, places = self._picked.originals(node.scope), np.full(self._outer.size(node.scope), -1)
        places[rows] = np.arange(len(rows))
        rows = np.flatnonzero(places[originals] >= 0)
        values = values[places[originals[rows]]]
        if node.definition.refers_to and node in self._varying:
            values = self._picked.renumbered(node.scope, rows, node.target, values)
        copies = ((np.flatnonzero(originals == row), value) for row, value in outer.overrides.items())
        return NodeInputs(rows, values, {row: value for each, value in copies for row in each.tolist()})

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
        left = with_inputs(self, node)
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


def _found_for(cursor: Cursor, kept: list[tuple[Cursor, Any]]) -> Any:
    for earlier, found in kept:
        if _same(earlier.owners, cursor.owners) and _same(earlier.members, cursor.members):
            return found
    return None


def _same(one: Rows | None, other: Rows | None) -> bool:
    if one is None or other is None or one is other:
        return one is other
    return len(one) == len(other) and one.tobytes() == other.tobytes()
