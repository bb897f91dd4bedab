"""The values of one name in every row of its scope, with a record of what each row read."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vincolo.formula.dimensions import Sort
from vincolo.messages.message import Message
from vincolo.messages.words import Words

if TYPE_CHECKING:
    from vincolo.evaluation.node import Node
    from vincolo.evaluation.run import Run

Rows = NDArray[np.intp]
Mask = NDArray[np.bool_]
States = NDArray[np.int8]

# A row takes the worst state among those that it reads.
OK = 0
SKIPPED = 1  # the rule does not apply here, and nobody would look for it
UNAVAILABLE = 2  # the rule gives no value here, and the report says why
MISSING = 3  # the case is at fault, if anything needs this row

# What a column's `branch` holds where no branch was taken.
GIVEN, DEFAULT, LABEL, NOTHING = -1, -2, -3, -4
# From here up, a `branch` stands for an entry of `[[rows_from]]`.
SUPPLIED = 1000


class Values(NamedTuple):
    """Numbers in SI, booleans and row numbers as floats; text as objects."""

    data: NDArray[Any]
    state: States

    @classmethod
    def blank(cls, size: int, state: int = OK, text: bool = False) -> Values:
        return cls(filled(size, "", object) if text else filled(size, np.nan, float), filled(size, state, np.int8))


@dataclass(slots=True)
class Read:
    """`owners[i]` read `rows[i]` of `node`, which `source` calls `name`. The owners ascend."""

    source: object
    name: str
    node: Node
    owners: Rows
    rows: Rows

    def rows_of(self, owner: int) -> Rows:
        return self.rows[self.owners.searchsorted(owner) : self.owners.searchsorted(owner, "right")]


@dataclass(frozen=True, slots=True)
class Fault:
    rows: Rows
    cause: Message
    key: str = ""
    # Told only when nothing better explains the failure.
    vague: bool = False


@dataclass(slots=True)
class Column:
    data: NDArray[Any]
    state: States
    branch: NDArray[np.int16]
    # -1 where the true value is less than the one held, +1 where it is more.
    bound: NDArray[np.int8]
    reads: list[Read] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    unavailable_reasons: list[tuple[Rows, Words]] = field(default_factory=list)
    # What a solver gave beside this value: by output, where each row's figures start and stop, and all of them.
    outputs: dict[str, tuple[Rows, NDArray[np.float64]]] = field(default_factory=dict)
    # The column as it was before overrides.
    computed: Column | None = None

    _signature: object = field(default=None, init=False)

    def signature(self, rows: Rows | None = None) -> object:
        """Gives all that a reader can see of these rows, in a form that is quick to compare."""
        if rows is not None:
            return frozen(self.data[rows]), self.state[rows].tobytes(), self.bound[rows].tobytes()
        if self._signature is None:
            outputs = [(name, spans.tobytes(), figures.tobytes()) for name, (spans, figures) in self.outputs.items()]
            self._signature = frozen(self.data), self.state.tobytes(), self.bound.tobytes(), outputs
        return self._signature

    def forget_records(self) -> None:
        self.reads, self.faults, self.unavailable_reasons = [], [], []

    def clear(self, rows: Rows) -> None:
        """Makes these rows as they are in a blank column."""
        self.data[rows] = "" if self.data.dtype == object else np.nan
        self.state[rows], self.branch[rows], self.bound[rows] = SKIPPED, NOTHING, 0

    @classmethod
    def blank(cls, size: int, text: bool = False) -> Column:
        return cls(*Values.blank(size, SKIPPED, text), filled(size, NOTHING, np.int16), np.zeros(size, np.int8))


@dataclass(slots=True)
class Cursor:
    """Some rows of a column being computed. In an aggregate, each is paired with one of the rows it runs over."""

    run: Run
    column: Column
    owners: Rows
    members: Rows | None = None

    @classmethod
    def scratch(cls, run: Run, size: int) -> Cursor:
        return cls(run, Column.blank(size), np.arange(size))

    def __len__(self) -> int:
        return len(self.owners)

    def take(self, which: Mask | Rows) -> Cursor:
        if which.dtype.kind == "b":
            which, size = which.nonzero()[0], len(which)
            if len(which) == size:
                return self
        members = None if self.members is None else self.members.take(which)
        return Cursor(self.run, self.column, self.owners.take(which), members)

    def paired(self, positions: Rows, members: Rows) -> Cursor:
        return Cursor(self.run, self.column, self.owners[positions], members)

    @property
    def starts(self) -> Rows:
        """Gives the rows that an aggregate runs over, or outside an aggregate the cursor's own rows."""
        return self.owners if self.members is None else self.members

    def unrecorded(self) -> Cursor:
        return Cursor(self.run, Column.blank(0), self.owners, self.members)

    def note(self, source: object, name: str, node: Node, rows: Rows, state: States) -> None:
        self.column.reads.append(Read(source, name, node, self.owners[state == OK], rows[state == OK]))

    def read(self, source: object, name: str, node: Node, rows: Rows, state: States) -> Values:
        """Fetches `rows` of `node` wherever `state` is OK, and records it."""
        if len(rows) and not np.count_nonzero(state):
            self.column.reads.append(Read(source, name, node, self.owners, rows))
            return self.run.take(node, rows, self.owners)
        found = state == OK
        values = Values.blank(len(self), text=node.definition.sort is Sort.TEXT)
        values.state[:] = state
        if found.any():
            self.note(source, name, node, rows, state)
            values.data[found], values.state[found] = self.run.take(node, rows[found], self.owners[found])
        return values

    def fail(self, state: States, where: Mask, cause: Message, key: str = "", vague: bool = False) -> None:
        if np.count_nonzero(where):
            state[where] = MISSING
            self.column.faults.append(Fault(self.owners[where], cause, key, vague))

    def mark_unavailable(self, state: States, where: Mask, reason: Words) -> None:
        if np.count_nonzero(where):
            state[where] = UNAVAILABLE
            self.column.unavailable_reasons.append((self.owners[where], reason))


def filled(size: int, value: object, kind: type) -> NDArray[Any]:
    """This is `np.full`, which takes three times as long on the few rows that most columns have."""
    array: NDArray[Any] = np.empty(size, kind)
    array.fill(value)
    return array


def frozen(data: NDArray[Any]) -> object:
    return data.tolist() if data.dtype == object else data.tobytes()
