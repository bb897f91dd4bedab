"""`what_if`: a value as it would be if some others were different, as under another reading of the norm."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, SKIPPED, Column, Cursor, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.expression import Expression, expect
from vincolo.evaluation.picked_rows import PickedRows, in_fewest_rows
from vincolo.evaluation.variation import Variation
from vincolo.evaluation.working import StepKind, Working
from vincolo.formula.dimensions import Sort
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields
from vincolo.rulebook.scope import Scope

if TYPE_CHECKING:
    from vincolo.evaluation.account import Account
    from vincolo.evaluation.node import Node


class WhatIf(Construct):
    """Each change holds in every row where its formula has a value. The case's rows and samples stay as they are."""

    kind = StepKind.SOLVED

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._name = fields.get("what_if", str)
        self._home = binder.owner.scope if binder.owner else binder.home
        with fields.blame("what_if"):
            self._value = binder.link(self._name)
            expect(self._value.node.definition.type, definition.type)
        table = fields.table("changing")
        self._changes = dict(_change(table, name, binder) for name in table.data)
        for name, node in zip(table.data, self._changes, strict=False):
            if node.scope.top.name in binder.graph.book.supplying and self._value.node.scope.top is not node.scope.top:
                raise table.error(name, Message("what_if_changes_supplier"))
        self._note = ", ".join(f"{name} = {formula}" for name, formula in table.data.items())

    def evaluate(self, cursor: Cursor) -> Values:
        run, changed = cursor.run, {}
        for node, formula in self._changes.items():
            now = run.column(node)
            other = formula.evaluate(Cursor.scratch(run, len(now.state)))
            takes = (other.state == OK) & (now.state == OK)
            changed[node] = Values(np.where(takes, other.data, now.data), now.state)
        between = [run.graph.between(self._value.nodes, node) for node in changed]
        affected = frozenset(node for nodes in between for node in nodes if node.scope.traced)

        def within(scope: Scope) -> Values:
            picked, rows = PickedRows.around(run, scope, self._home, cursor.owners)
            varied = Variation(picked, affected)
            for node, (data, state) in changed.items():
                originals = picked.originals(node.scope)
                varied.change(node, np.arange(len(originals)), Values(data[originals], state[originals]))
            return self._value.fetch(Cursor(varied, Column.blank(0), rows), self, "")

        actual = self._value.fetch(cursor, self, self._name)
        other = in_fewest_rows(run, {self._home, *(node.scope for node in (*changed, *affected))}, within)
        return Values(other.data, np.where(other.state == OK, actual.state, SKIPPED).astype(np.int8))

    def outline(self) -> Working:
        return Working(note=Message("note_what_if", name=self._name, changes=self._note))

    def describe(self, account: Account) -> Working:
        return replace(self.outline(), keys=account.uses(self, {self._name: self._value}))


def _change(table: Fields, name: str, binder: Binder) -> tuple[Node, Expression]:
    """Gives the value that `name` changes, and its formula, which is read in that value's own scope."""
    path, _, key = name.rpartition(".")
    scope = binder.home.find(path) if path else binder.home
    if scope is None or (definition := scope.definition(key)) is None or definition.sort is not Sort.NUMBER:
        raise table.error(name, Message("not_the_name_of_a_number"))
    at_home = replace(binder, home=scope)
    node = binder.graph.node(scope, key)
    binder.needs.append(node)
    return node, Expression.read(table.formula(name), at_home, definition.type)
