"""Follows the results back to the rows that they rest on. Only a fault in one of those is an error."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vincolo.case.model import Row
from vincolo.evaluation.column import MISSING, OK, Column, Mask, Rows
from vincolo.messages.diagnostic import Diagnostic

if TYPE_CHECKING:
    from vincolo.evaluation.node import Node
    from vincolo.evaluation.run import Run


class UsedRows:
    def __init__(self, run: Run) -> None:
        self._run = run
        self.used: dict[Node, Mask] = {}
        # The nodes whose rows are all used. Most soon are, and then need no further look.
        self._whole: set[Node] = set()

    def add(self, node: Node, rows: Rows) -> None:
        waiting = [(node, rows)]
        while waiting:
            node, rows = waiting.pop()
            if node in self._whole:
                continue
            column = self._run.column(node)
            if (used := self.used.get(node)) is None:
                used = self.used[node] = np.zeros(len(column.state), bool)
            elif np.count_nonzero(used.take(rows)) == len(rows):
                continue
            fresh = np.zeros(len(used), bool)
            fresh[rows] = True
            fresh &= ~used
            used |= fresh
            if np.count_nonzero(used) == len(used):
                self._whole.add(node)
            if column.computed is not None:
                # An override stands even where the value that it replaces cannot be computed.
                fresh &= (column.computed.state == OK) | (column.state != OK)
            waiting += self._reads(column, fresh)

    def add_reads(self, column: Column, rows: Mask) -> None:
        for node, read in self._reads(column, rows):
            self.add(node, read)

    def problems(self) -> list[Diagnostic]:
        return [problem for _, problem in self.faults()]

    def faults(self) -> list[tuple[Row, Diagnostic]]:
        clear: list[tuple[Row, Diagnostic]] = []
        vague: list[tuple[Row, Diagnostic]] = []
        for node, used in self.used.items():
            column, rows = self._run.column(node), self._run.rows(node.scope)
            for fault in column.faults:
                failed = used & (column.state == MISSING)
                for index in np.unique(fault.rows[failed[fault.rows]]):
                    row = rows[index].lineage[0] if fault.key else rows[index]
                    problem = Diagnostic(row.origin, fault.key or row.name_of(node.key), fault.cause)
                    (vague if fault.vague else clear).append((row, problem))
        return clear or vague

    def _reads(self, column: Column, rows: Mask) -> list[tuple[Node, Rows]]:
        reads = [read for read in column.reads if read.node not in self._whole]
        if np.count_nonzero(rows) == len(rows):
            return [(read.node, read.rows) for read in reads if len(read.rows)]
        found = [(read.node, read.rows[rows.take(read.owners)]) for read in reads]
        return [(node, read) for node, read in found if len(read)]
