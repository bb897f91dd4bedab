"""What one row of a column read, by the names of the steps. A construct describes its work from this."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from vincolo.case.model import Row
from vincolo.evaluation.column import OK, Column, Cursor, Read
from vincolo.evaluation.expression import Expression
from vincolo.evaluation.links import Link
from vincolo.evaluation.working import Statement, StepKind, Uses
from vincolo.rulebook.scope import Scope

if TYPE_CHECKING:
    from vincolo.evaluation.node import Node
    from vincolo.evaluation.run import Run


class StepNames:
    """Finds the step that holds a row of a column."""

    def __init__(self, run: Run) -> None:
        self.run = run

    def home(self, node: Node, row: int) -> tuple[Node, int]:
        """Finds where a value has its step. That is elsewhere, if this node is only another name for it."""
        if row in self.run.overrides.get(node, ()):
            return node, row
        return self._borrowed(node, row) or (node, row)

    def _borrowed(self, node: Node, row: int) -> tuple[Node, int] | None:
        column = self.run.column(node)
        branch = column.branch[row]
        if branch < 0 or not (construct := node.way(branch).construct) or construct.kind is not StepKind.SAME_AS:
            return None
        found = (self.home(r.node, int(i)) for r in column.reads if r.source is construct for i in r.rows_of(row))
        return next(found, None)

    def name(self, node: Node, row: int) -> str:
        node, row = self.home(node, row)
        return self.run.rows(node.scope)[row].name_of(node.key)

    def is_known(self, node: Node, row: int) -> bool:
        return bool(self.run.column(node).state[row] == OK)


@dataclass(frozen=True)
class Account:
    """The record of what one row of one column read. A construct describes its work from this."""

    names: StepNames
    node: Node
    row: int
    column: Column

    def cursor(self) -> Cursor:
        """Gives a cursor with which a construct can go through this row again."""
        return Cursor(self.names.run, Column.blank(0), np.array([self.row]))

    def rows(self, scope: Scope) -> Sequence[Row]:
        return self.names.run.rows(scope)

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
                names = tuple(self.names.name(read.node, row) for row in (rows if many else rows[:1]))
                found[read.name] = names if many else names[0]
        return {name: found[name] for name in links if name in found}

    def statement(self, expression: Expression) -> Statement:
        return expression.statement(self.uses(expression, expression.links))

    def beyond(self, varies: Callable[[Node], bool]) -> Uses:
        """Lists the steps that a search rests on.

        They are read by the values that it varies, but it does not vary them.
        """
        found: dict[str, list[str]] = {}
        waiting = list(dict.fromkeys(self.read()))
        seen = {*waiting, (self.node, self.row)}
        for node, row in waiting:
            if varies(node):
                inner = Account(self.names, node, row, self.names.run.column(node)).read()
                waiting += [each for each in dict.fromkeys(inner) if each not in seen]
                seen.update(inner)
            elif node is not self.node and self.names.is_known(node, row):
                found.setdefault(node.key, []).append(self.names.name(node, row))
        distinct = {key: list(dict.fromkeys(names)) for key, names in found.items()}
        return {
            f"{key}_{index}" if len(names) > 1 else key: name
            for key, names in distinct.items()
            for index, name in enumerate(names, 1)
        }
