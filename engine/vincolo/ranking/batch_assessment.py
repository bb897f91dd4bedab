"""Assesses a set of like lines of a portfolio's table, as one batch."""

from dataclasses import replace

import numpy as np

from vincolo.analysis.batch import Batch, Cells
from vincolo.case.model import Case, Row
from vincolo.evaluation.column import OK, UNAVAILABLE, Mask, Rows
from vincolo.evaluation.graph import Graph
from vincolo.evaluation.node import Node
from vincolo.evaluation.used_rows import UsedRows
from vincolo.formula.dimensions import Sort
from vincolo.formula.quantities import Quantity
from vincolo.messages.diagnostic import Origin
from vincolo.messages.message import Message
from vincolo.ranking.building_table import BuildingTable
from vincolo.ranking.chunk import BLANK, Chunk
from vincolo.ranking.result import BOUND, Columns, Ranking
from vincolo.rulebook.keys import MessageList
from vincolo.rulebook.scope import Scope, ScopeKind
from vincolo.tables.written import Written
from vincolo.trace.compiled_rules import compiled
from vincolo.trace.conditional_messages import ConditionalMessage
from vincolo.trace.step_builder import StepBuilder
from vincolo.trace.unusual_values import unusual_rows, unusual_values

_BOUNDS = np.array(["<", "", ">"], object)


def template(ranking: Ranking, register: BuildingTable, chunk: Chunk, first: int) -> Case:
    """Gives the case of one line, with a row for all of the catalogue and only the inputs that displace a default."""
    scheme, place = register.scheme, replace(register.origin, line=chunk.lines[first])
    given = {
        heading: Written(str(value) if isinstance(value, Quantity) else value, place)
        for heading, (codes, _, written) in chunk.read.items()
        if codes[first] >= 0 and not heading.label
        if heading.definition is None or scheme.displaced({f"{heading.scope.name}.{heading.key}"}, in_case=False)
        for value in [written(codes[first])]
    }
    labels = set(scheme.numbered.catalogue) if chunk.scored[first] else set()
    # Every section is there, since any line may give one of its inputs.
    sections = {scope.name: Written({}, place) for scope in scheme.sections} | register.sections(given, place, labels)
    return ranking.portfolio.case(sections, partial=True)


class Lines:
    def __init__(self, ranking: Ranking, graph: Graph, case: Case, chunk: Chunk, places: Rows, file: Origin) -> None:
        self._ranking, self._scheme, self._chunk, self._places = ranking, ranking.portfolio.scheme, chunk, places
        self._named = {row.name: row for table in case.tables.values() for row in table.rows}
        lines = [chunk.lines[place] for place in places.tolist()]
        self._run = Batch(case, graph, file, lines, self._cells(case))
        self._builder = StepBuilder(self._run)
        self._bad = np.zeros(len(places), bool)

    def _cells(self, case: Case) -> list[Cells]:
        numbered, cells = self._scheme.numbered, []
        rows = {row.label: row for row in case.tables[numbered].rows}
        for heading, read in self._chunk.read.items():
            row = rows.get(heading.label) if heading.label else self._named[heading.scope.name]
            if row and heading.definition:
                cells.append(Cells(row, heading.key, read.codes[self._places], read.held, read.written))
        for key, value in self._scheme.absent.items():
            for label, row in rows.items():
                codes = np.where(self._chunk.absent[label][self._places], 0, BLANK).astype(np.int32)
                cells.append(Cells.of(row, key, codes, [value]))
        return cells

    def assess(self) -> tuple[Rows, Columns]:
        """Gives the places of the good lines, and their values. The others are refused in the chunk."""
        self._refuse_by_rule()
        shown = {each.name: self._locate(each.path_for(self._scheme.method)) for each in self._scheme.columns}
        self._refuse_lacking([shown[name] for name in self._scheme.order])
        good, columns = ~self._bad, {}
        if good.any():
            self._warn(good)
        for name, (node, rows) in shown.items():
            column = self._run.column(node)
            data, known = column.data[rows[good]], column.state[rows[good]] == OK
            text = node.definition.sort is Sort.TEXT
            columns[name] = (
                np.where(known, data, "") if text else np.where(known, data / node.definition.unit.to_si, np.nan)
            )
        node, rows = shown[self._scheme.order[0]]
        return self._places[good], columns | {BOUND: _BOUNDS[self._run.column(node).bound[rows[good]] + 1]}

    def _locate(self, path: str) -> tuple[Node, Rows]:
        owner, _, key = path.rpartition(".")
        row = self._named[owner]
        width = len(self._run.one.rows(row.scope))
        return self._run.graph.node(row.scope, key), np.arange(self._run.copies) * width + row.index

    def _conditional_messages(self, kind: MessageList) -> list[ConditionalMessage]:
        rules, present = (
            compiled(self._run.case.book),
            {scope for scope, table in self._run.case.tables.items() if table.rows},
        )
        # The ranking is no conclusion on one building, so the groups that stand in every case have no say in it.
        found = rules.messages([each for each in rules.placed if each[1] in present], kind, self._run.one)
        return [each for each in found if each.scope in present and each.scope.top.kind is not ScopeKind.GROUP]

    def _by_row(self, copies: Mask, scope: Scope) -> Mask:
        return np.repeat(copies, len(self._run.one.rows(scope)))

    def _refuse(self, row: Row, key: str, message: Message) -> None:
        copy = row.lineage[0].index
        self._bad[copy] = True
        if row.scope is self._scheme.numbered:
            key = f"{key.rpartition('.')[2]}_{row.label}"
        self._chunk.refuse(int(self._places[copy]), key, message)

    def _refuse_by_rule(self) -> None:
        for entry in self._conditional_messages(MessageList.ERRORS):
            for notice in entry.notices(self._builder)[0]:
                if notice.row:
                    self._refuse(notice.row, notice.key, notice.as_error().cause)

    def _refuse_lacking(self, needed: list[tuple[Node, Rows]]) -> None:
        demand, lacking = UsedRows(self._run), []
        for node, rows in needed:
            rows = rows[(self._run.column(node).state[rows] != OK) & ~self._bad]
            lacking += [(node, row) for row in rows.tolist()]
            demand.add(node, rows)
        for row, problem in demand.faults():
            self._refuse(row, problem.key, problem.cause)
        for node, index in lacking:
            row = self._run.rows(node.scope)[index]
            if not self._bad[row.lineage[0].index]:
                unavailable = self._run.column(node).state[index] == UNAVAILABLE
                why = (
                    self._builder.why_unavailable(node, index)[1]
                    if unavailable
                    else Message("cause_inputs_do_not_give_it")
                )
                self._refuse(row, row.name_of(node.key), Message("not_available", reason=why))

    def _warn(self, good: Mask) -> None:
        for entry in (
            *self._conditional_messages(MessageList.WARNINGS),
            *self._conditional_messages(MessageList.CONTROLS),
            *self._conditional_messages(MessageList.RESERVATIONS),
        ):
            raised = entry.raised_rows(self._run) & self._by_row(good, entry.scope)
            copies, first = self._copies(raised)
            if copies:
                for notice in entry.notices(self._builder, raised & first)[0][:1]:
                    self._ranking.warn(notice, copies)
        for node in dict.fromkeys([*self._run.computed(), *self._run.one.computed()]):
            column = self._run.column(node)
            rules = node.rules_of(column.branch[column.state == OK])
            self._ranking.unverified |= {rule.path: rule.title for rule in rules if rule.citation.status.unread}
            if len(column.state) and (odd := unusual_rows(self._run, node)).any():
                odd &= self._by_row(good, node.scope)
                copies, first = self._copies(odd)
                for notice in unusual_values(self._builder, node, odd & first)[:1]:
                    self._ranking.warn(notice, copies)

    def _copies(self, rows: Mask) -> tuple[list[str], Mask]:
        """Gives the ids of the lines that hold any of these rows, and all the rows of the first such line."""
        by_copy = rows.reshape(self._run.copies, -1)
        found, first = np.flatnonzero(by_copy.any(axis=1)), np.zeros_like(by_copy)
        first[found[:1]] = True
        return [self._chunk.ids[place] for place in self._places[found].tolist()], first.ravel()
