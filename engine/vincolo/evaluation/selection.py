"""A product of one scope that takes only some of its rows: by `match`, `where` and `distinct`, in `sorted_by` order."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import MISSING, OK, SKIPPED, Cursor, Mask, Rows, Values
from vincolo.evaluation.expression import Expression, expect, holds
from vincolo.evaluation.used_rows import UsedRows
from vincolo.formula.dimensions import Sort, Type
from vincolo.formula.parser import FormulaError
from vincolo.messages.diagnostic import InputError
from vincolo.messages.message import Message
from vincolo.rulebook.fields import Located
from vincolo.rulebook.scope import Scope

if TYPE_CHECKING:
    from vincolo.evaluation.graph import Graph
    from vincolo.evaluation.run import Run

# In a key, this stands for a reference that does not apply.
_ANY = -1


class Selection:
    def __init__(self, graph: Graph, scope: Scope) -> None:
        assert scope.parent is not None
        if len(scope.factors) != 1:
            raise scope.error("of", Message("selection_of_several"))
        self._parent, fields = scope.parent, scope.fields
        binder = Binder(graph, scope.rule, scope.parent)
        self._over = binder.rows_of(next(iter(scope.factors.values())))
        inside = Binder(graph, scope.rule, self._over.scope)
        table = fields.table("match")
        self._match = [(_Key(inside, Located(key, table, key)), _Key(binder, table.name(key))) for key in table.data]
        for key, (member, own) in zip(table.data, self._match, strict=True):
            if member.target is not own.target:
                raise table.error(key, Message("match_of_other_rows"))
        where = fields.optional_formula("where")
        self._where = Expression.condition(where, binder, self._over) if where else None
        self._distinct = _Key(inside, fields.name("distinct")) if "distinct" in fields else None
        self._order = inside.value_of(fields.name("sorted_by")) if "sorted_by" in fields else None
        if self._order:
            with fields.blame("sorted_by"):
                expect(self._order.node.definition.type, Type(Sort.NUMBER))

    def pairs(self, run: Run) -> tuple[Rows, Rows]:
        """Gives the parent of each row, and the row of the factor that it stands for."""
        cursor = Cursor.scratch(run, run.size(self._parent))
        parents, members = self._matched(cursor) if self._match else self._over.pairs(cursor)[:2]
        if self._where and len(members):
            kept = holds(known(cursor, self._where.evaluate(cursor.paired(parents, members))))
            parents, members = parents[kept], members[kept]
        if self._distinct and len(members):
            kept = _firsts(parents, self._distinct.rows(run)[members])
            parents, members = parents[kept], members[kept]
        if self._order and len(members):
            every = Cursor.scratch(run, run.size(self._over.scope))
            order = np.lexsort([known(every, self._order.fetch(every, self, "")).data[members], parents])
            parents, members = parents[order], members[order]
        return parents, members

    def _matched(self, cursor: Cursor) -> tuple[Rows, Rows]:
        """Joins on the first key by sorting, so that the work does not grow with the product of the two scopes."""
        run, (start, stop, _) = cursor.run, self._over.ranges(cursor)
        keys = [(member.rows(run), own.rows(run)) for member, own in self._match]
        listed, wanted = keys[0]
        order = listed.argsort(kind="stable")
        low, high = listed[order].searchsorted(wanted), listed[order].searchsorted(wanted, "right")
        counts, general = np.where(wanted == _ANY, 0, high - low), np.flatnonzero(listed == _ANY)
        places = np.arange(counts.sum()) + np.repeat(low + counts - counts.cumsum(), counts)
        parents = np.concatenate([cursor.owners.repeat(counts), cursor.owners.repeat(len(general))])
        members = np.concatenate([order[places], np.tile(general, len(cursor))])
        kept, vague = (start[parents] <= members) & (members < stop[parents]), np.zeros(len(members), np.intp)
        for listed, wanted in keys:
            kept &= (listed[members] == wanted[parents]) | (listed[members] == _ANY)
            vague += listed[members] == _ANY
        parents, members, vague = parents[kept], members[kept], vague[kept]
        # Of rows that share a name, the one that says most takes the place of the others.
        order = np.lexsort([members, vague])
        order = order[_firsts(parents[order], namesakes(run, self._over.scope)[members[order]])]
        order = order[np.lexsort([members[order], parents[order]])]
        return parents[order], members[order]


class _Key:
    """A name that stands for a row: a reference, or the name of a scope in which the reader's own row lies."""

    def __init__(self, binder: Binder, name: Located[str]) -> None:
        self._home, self._link = binder.home, None
        if own := binder.home.nearest(lambda scope: scope.name == name.value):
            self.target = own
            return
        with name.blame():
            self._link = binder.link(name.value)
            if not self._link.node.definition.refers_to:
                raise FormulaError(Message("not_a_reference", name=name.value))
        self.target = self._link.node.target

    def rows(self, run: Run) -> Rows:
        """Gives the row that it stands for in each row of its scope. Rows that share a name count as one."""
        cursor, firsts = Cursor.scratch(run, run.size(self._home)), np.append(namesakes(run, self.target), _ANY)
        if self._link is None:
            rows = cursor.owners
            for scope in reversed(self._home.lineage[len(self.target.lineage) :]):
                rows = run.parents(scope)[rows]
            return firsts.take(rows)
        data, state = known(cursor, self._link.fetch(cursor, self, ""))
        # A reference that is not available matches nothing.
        return np.where(state > SKIPPED, _ANY - 1, firsts[np.where(state == OK, data, _ANY).astype(np.intp)])


def known(cursor: Cursor, values: Values) -> Values:
    """Raises InputError if a value is missing. A row must never be left out for want of an input."""
    if (values.state == MISSING).any():
        used = UsedRows(cursor.run)
        used.add_reads(cursor.column, np.ones(len(cursor.column.state), bool))
        origin = cursor.run.rows(cursor.run.case.book.root)[0].origin
        problems = used.problems()
        raise InputError(*problems) if problems else InputError.at(origin, "", cursor.column.faults[0].cause)
    return values


def namesakes(run: Run, scope: Scope) -> Rows:
    """Gives, for each row, the first row that bears its name."""
    if not scope.told_apart_by:
        return np.arange(run.size(scope))
    run.whole_case()
    first = run.referred(scope)
    return np.array([first[row.bare] for row in run.rows(scope)], np.intp)


def _firsts(parents: Rows, keys: Rows) -> Mask:
    """Marks the first of the rows that have one parent and one key."""
    first = np.zeros(len(parents), bool)
    first[np.unique(parents * (keys.max(initial=0) + 3) + keys + 2, return_index=True)[1]] = True
    return first
