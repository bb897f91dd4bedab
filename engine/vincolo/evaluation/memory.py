"""What earlier runs computed, each result with all that it read. A later run takes a result whose reads still hold."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from vincolo.evaluation.column import Column, Rows
from vincolo.rulebook.scope import Scope

if TYPE_CHECKING:
    from vincolo.evaluation.node import Node
    from vincolo.evaluation.run import Run

# One result for each of a case's two states, and one more for the value before the last edit.
_KEPT = 3


class Dependencies:
    """What one computation read, in the order in which it first did."""

    def __init__(self) -> None:
        # A node has the column that was read, a scope the shape of its rows, and a node in a tuple what the case gives.
        self.seen: dict[Node | Scope | tuple[Node], object] = {}
        # For each column, the rows that were read; or None if the whole of it was.
        self.rows: dict[Node, list[Rows] | None] = {}
        # False if it also read something that is not noted here, such as the hazard grid.
        self.complete = True

    def note_column(self, node: Node, column: Column, rows: Rows | None) -> None:
        self.seen[node] = column
        if rows is None:
            self.rows[node] = None
        elif (listed := self.rows.setdefault(node, [])) is not None:
            listed.append(rows)

    def hold_in(self, run: Run) -> bool:
        """The order matters: a later read may make sense only if the earlier ones gave what they gave before."""
        for what, then in self.seen.items():
            if isinstance(what, Scope):
                same = run.shape(what) == then
            elif isinstance(what, tuple):
                same = run.inputs(what[0]).signature == then
            else:
                assert isinstance(then, Column)
                same = self._agree(what, then, run.column(what))
            if not same:
                return False
        return True

    def _agree(self, node: Node, then: Column, now: Column) -> bool:
        if then is now or then.signature() == now.signature():
            return True
        if (rows := self.rows[node]) is None or len(then.state) != len(now.state):
            return False
        read = np.concatenate(rows)
        return then.signature(read) == now.signature(read)


class Memory:
    def __init__(self, inherited: Memory | None = None) -> None:
        """The results of `inherited` can be recalled from this memory too, but none is ever added there."""
        self._inherited = inherited
        self._results: dict[Hashable, tuple[tuple[Any, Dependencies], ...]] = {}

    def candidates(self, key: Hashable) -> tuple[tuple[Any, Dependencies], ...]:
        own = self._results.get(key, ())
        return own + self._inherited.candidates(key) if self._inherited else own

    def keep(self, key: Hashable, result: Any, read: Dependencies) -> None:
        """Puts a result first, so that the one that was used longest ago is the one to go."""
        others = (each for each in self._results.get(key, ()) if each[1] is not read)
        self._results[key] = ((result, read), *others)[:_KEPT]
