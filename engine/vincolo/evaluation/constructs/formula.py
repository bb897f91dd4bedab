"""`formula`: arithmetic on other values, or a condition on them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import Cursor, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.expression import Expression
from vincolo.evaluation.working import StepKind, Working
from vincolo.formula.dimensions import Sort
from vincolo.formula.tree import Name
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields

if TYPE_CHECKING:
    from vincolo.evaluation.account import Account


class Arithmetic(Construct):
    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._expression = Expression.read(fields.formula("formula"), binder, definition.type)
        if definition.type.sort not in (Sort.NUMBER, Sort.BOOLEAN):
            raise fields.error("formula", Message("formula_not_a_number"))
        self.kind = StepKind.CONDITION if definition.sort is Sort.BOOLEAN else StepKind.FORMULA

    def evaluate(self, cursor: Cursor) -> Values:
        if isinstance(tree := self._expression.formula.tree, Name):
            cursor.column.bound[cursor.owners] = self._expression.links[tree.id].bounds(cursor)
        return self._expression.evaluate(cursor)

    def outline(self) -> Working:
        return Working(self._expression.statement())

    def describe(self, account: Account) -> Working:
        return Working(account.statement(self._expression))
