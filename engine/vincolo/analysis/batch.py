"""Many copies of one case, each with some inputs of its own, computed as one run.

The copies are rows of the root scope, so the rules do not know that there is more than one. A row or an input becomes
an object only if a message needs it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from vincolo.case.model import Case, Input, Row
from vincolo.evaluation.column import OK, SKIPPED, Column, Rows
from vincolo.evaluation.graph import Graph
from vincolo.evaluation.node import Node
from vincolo.evaluation.run import NodeInputs, Run
from vincolo.messages.diagnostic import Origin
from vincolo.rulebook.keys import ConstructKind
from vincolo.rulebook.literal import Literal, stored
from vincolo.rulebook.scope import Scope


@dataclass(frozen=True, slots=True)
class Cells:
    """One input of one row of the case, in every copy: its place among `values`, or -1 for the case's own."""

    row: Row
    key: str
    codes: NDArray[np.int32]
    # The distinct values as a column holds them, and the way to one of them as it was written.
    held: NDArray[Any]
    written: Callable[[int], Literal]

    @classmethod
    def of(cls, row: Row, key: str, codes: NDArray[np.int32], values: Sequence[Literal]) -> "Cells":
        return cls(row, key, codes, as_held(values), values.__getitem__)


def as_held(values: Sequence[Literal]) -> NDArray[Any]:
    return np.array([stored(value) for value in values], object if values and isinstance(values[0], str) else float)


class Batch(Run):
    def __init__(self, case: Case, graph: Graph, file: Origin, lines: Sequence[int], cells: Sequence[Cells]) -> None:
        """Makes one copy of the case for each of the `lines` of `file`."""
        super().__init__(case, graph)
        self.one = Run(case, graph)
        self.copies = len(lines)
        self._file, self._lines, self._cells = file, lines, cells
        self._given: dict[Node, _Given] = {}
        self._varying: dict[Node, bool] = {}

    def origin(self, copy: int) -> Origin:
        return replace(self._file, line=self._lines[copy])

    def rows(self, scope: Scope) -> Sequence[Row]:
        return _Copies(self, scope)

    def _find_parents(self, scope: Scope) -> Rows:
        outer = self.one.size(scope.parent) if scope.parent else 0
        return (np.arange(self.copies)[:, None] * outer + self.one.parents(scope)).ravel()

    def given(self, node: Node) -> "_Given":
        if node not in self._given:
            self._given[node] = _Given(self.one, node, self._own(node), self._file, self._lines)
        return self._given[node]

    def _find_inputs(self, node: Node) -> NodeInputs:
        given = self.given(node)
        return NodeInputs(given.rows, given.held[given.codes[given.rows]], {})

    def _compute(self, node: Node) -> Column:
        """Computes once what is alike in every copy.

        A fault is computed in each, since its record must name the copy.
        """
        if self._varies(node) or (one := self.one.column(node)).state.max(initial=OK) > SKIPPED:
            return super()._compute(node)
        data, state, branch, bound = (
            np.tile(each, self.copies) for each in (one.data, one.state, one.branch, one.bound)
        )
        return Column(data, state, branch, bound)

    def _varies(self, node: Node) -> bool:
        if node not in self._varying:
            plan = node.plan
            self._varying[node] = bool(
                plan.watched
                or node.definition.refers_to
                or node.definition.is_given_by(ConstructKind.SOLVER)
                or any(self._own(each) for each in (node, *plan.asked))
                or any(map(self._varies, plan.needs))
            )
        return self._varying[node]

    def _own(self, node: Node) -> list[Cells]:
        return [each for each in self._cells if each.key == node.key and each.row.scope is node.scope]


class _Copies(Sequence[Row]):
    def __init__(self, batch: Batch, scope: Scope) -> None:
        self._batch, self._own = batch, batch.one.rows(scope)

    def __len__(self) -> int:
        return self._batch.copies * len(self._own)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | Sequence[Row]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        copy, place = divmod(range(len(self))[index], len(self._own))
        row = self._own[place]
        parent = row.parent and self._batch.rows(row.parent.scope)[int(self._batch.parents(row.scope)[index])]
        return replace(row, index=int(index), parent=parent, origin=self._batch.origin(copy))


class _Given(Mapping[int, Input]):
    def __init__(self, one: Run, node: Node, cells: Sequence[Cells], file: Origin, lines: Sequence[int]) -> None:
        self._file, self._lines, self._width = file, lines, len(one.rows(node.scope))
        own = [
            Cells.of(one.rows(node.scope)[row], node.key, np.zeros(len(lines), np.int32), [each.value])
            for row, each in one.given(node).items()
        ]
        self._parts = [*own, *cells]
        self._starts = np.cumsum([0, *(len(each.held) for each in self._parts)])
        codes = np.full((self._width if self._parts else 0, len(lines)), -1, np.int32)
        for each, start in zip(self._parts, self._starts.tolist(), strict=False):
            np.copyto(codes[each.row.index], each.codes + start, where=each.codes >= 0)
        self.codes = codes.T.ravel()
        self.rows = np.flatnonzero(self.codes >= 0)
        self.held = np.concatenate([np.empty(0), *(each.held for each in self._parts)])

    def __getitem__(self, row: int) -> Input:
        if row >= len(self.codes) or (code := int(self.codes[row])) < 0:
            raise KeyError(row)
        part = int(self._starts.searchsorted(code, "right")) - 1
        value = self._parts[part].written(code - int(self._starts[part]))
        return Input(value, replace(self._file, line=self._lines[row // self._width]))

    def __iter__(self) -> Iterator[int]:
        return iter(self.rows.tolist())

    def __len__(self) -> int:
        return len(self.rows)
