"""`formula`: arithmetic on other values."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import Cursor, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.expression import Expression
from vincolo.evaluation.working import Working
from vincolo.formula.tree import Name
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields

if TYPE_CHECKING:
    from vincolo.evaluation.account import Account


class Arithmetic(Construct):
    keys = ("formula",)
    kind = "formula"

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._expression = Expression.read(fields, "formula", binder, definition.type)
        if definition.type.sort != "number":
            raise fields.error("formula", Message("formula_not_a_number"))

    def evaluate(self, cursor: Cursor) -> Values:
        if isinstance(tree := self._expression.formula.tree, Name):
            cursor.column.bound[cursor.owners] = self._expression.links[tree.id].bounds(cursor)
        return self._expression.evaluate(cursor)

    def outline(self) -> Working:
        return Working(self._expression.statement())

    def describe(self, account: Account) -> Working:
        return Working(account.statement(self._expression))
