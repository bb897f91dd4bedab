"""How a row reaches the rows that it reads: outward, inward, or through a value that names a row."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from vincolo.evaluation.column import OK, Cursor, Rows, States, Values
from vincolo.messages.message import Message
from vincolo.rulebook.scope import Scope, ScopeKind

if TYPE_CHECKING:
    from vincolo.evaluation.node import Node


@dataclass(frozen=True, slots=True)
class Up:
    leaving: Scope


@dataclass(frozen=True, slots=True)
class Down:
    entering: Scope
    position: int = 0


@dataclass(frozen=True, slots=True)
class Via:
    node: Node


@dataclass(frozen=True, slots=True)
class Across:
    """To the fixed row of `entering` that has the label of the reader's own row of a like scope."""

    own: Scope
    to_own: Hops
    to_parent: Hops
    entering: Scope


Hops = tuple[Up | Down | Via | Across, ...]


def follow(hops: Hops, cursor: Cursor, rows: Rows) -> tuple[Rows, States]:
    state = np.zeros(len(rows), np.int8)
    for hop in hops:
        if (lost := np.count_nonzero(state)) == len(rows):
            return np.zeros_like(rows), state
        if lost:
            rows = np.where(state == OK, rows, 0)
        if isinstance(hop, Across):
            (outer, reached), (own, _) = follow(hop.to_parent, cursor, rows), follow(hop.to_own, cursor, rows)
            rows = cursor.run.firsts(hop.entering).take(outer, mode="clip") + cursor.run.positions(hop.own, own)
            state = np.maximum(state, reached)
        elif isinstance(hop, Up):
            rows = rows if cursor.run.one_each(hop.leaving) else cursor.run.parents(hop.leaving).take(rows)
        elif isinstance(hop, Down) and cursor.run.one_each(hop.entering):
            continue
        elif isinstance(hop, Down):
            firsts = cursor.run.firsts(hop.entering)
            if hop.entering.kind is ScopeKind.SECTION:
                absent = (state == OK) & (firsts[rows] == firsts[rows + 1])
                cursor.fail(state, absent, Message("missing_section"), hop.entering.path)
            rows = firsts[rows] + hop.position
        else:
            named, state = cursor.read(hop, "", hop.node, rows, state)
            rows = np.nan_to_num(named).astype(np.intp)
    return rows, state


def _passed(hops: Hops) -> set[Node]:
    inner = (_passed(hop.to_parent) for hop in hops if isinstance(hop, Across))
    return {hop.node for hop in hops if isinstance(hop, Via)}.union(*inner)


@dataclass(frozen=True, eq=False)
class _Route:
    """Stands for one link's way to its rows, which may be steady even though the value there varies."""

    passed: frozenset[Node]


@dataclass(frozen=True)
class Link:
    """The way to a value. Inside an aggregate, a link that is `per_member` starts from the row summed over."""

    hops: Hops
    node: Node
    per_member: bool = False

    @cached_property
    def nodes(self) -> frozenset[Node]:
        """All the nodes that the link reads, on the way and at the end."""
        return frozenset({self.node, *_passed(self.hops)})

    def locate(self, cursor: Cursor) -> tuple[Rows, States]:
        rows = cursor.starts if self.per_member else cursor.owners
        if not self.hops:
            return rows, np.zeros(len(rows), np.int8)
        return cursor.run.steady(self._route, self._route.passed, cursor, lambda: follow(self.hops, cursor, rows))

    @cached_property
    def _route(self) -> _Route:
        return _Route(frozenset(_passed(self.hops)))

    def fetch(self, cursor: Cursor, source: object, name: str) -> Values:
        return cursor.run.steady(
            self, self.nodes, cursor, lambda: cursor.read(source, name, self.node, *self.locate(cursor))
        )

    def bounds(self, cursor: Cursor) -> States:
        rows, state = self.locate(cursor)
        if len(rows) and not np.count_nonzero(state):
            return cursor.run.bounds(self.node, rows, cursor.owners)
        bounds = np.zeros(len(cursor), np.int8)
        if np.count_nonzero(known := state == OK):
            bounds[known] = cursor.run.bounds(self.node, rows[known], cursor.owners[known])
        return bounds


@dataclass(frozen=True)
class RowsLink:
    """The way to many rows: those of `scope` that lie inside one row of `anchor`."""

    hops: Hops
    anchor: Scope
    scope: Scope

    @cached_property
    def nodes(self) -> frozenset[Node]:
        """All the nodes that the link reads on the way."""
        return frozenset(_passed(self.hops))

    def ranges(self, cursor: Cursor) -> tuple[Rows, Rows, States]:
        rows, state = follow(self.hops, cursor, cursor.owners)
        start, stop = (np.where(state == OK, each, 0) if state.any() else each for each in (rows, rows + 1))
        for scope in self.scope.lineage[len(self.anchor.lineage) :]:
            firsts = cursor.run.firsts(scope)
            start, stop = firsts[start], firsts[stop]
        return start, stop, state

    def pairs(self, cursor: Cursor) -> tuple[Rows, Rows, States]:
        """Pairs each position in the cursor with its rows of `scope`.

        Gives the positions, the rows and each position's state.
        """
        return cursor.run.steady(self, self.nodes, cursor, lambda: self._pairs(cursor))

    def _pairs(self, cursor: Cursor) -> tuple[Rows, Rows, States]:
        start, stop, state = self.ranges(cursor)
        counts = stop - start
        positions = np.repeat(np.arange(len(cursor)), counts)
        if len(start) and np.array_equal(start[1:], stop[:-1]):
            return positions, np.arange(start[0], stop[-1]), state
        members = np.arange(counts.sum()) + np.repeat(stop - counts.cumsum(), counts)
        return positions, members, state
