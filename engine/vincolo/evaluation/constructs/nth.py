"""`nth`: the row at a given place."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, SKIPPED, Cursor, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.expression import Expression, worst
from vincolo.evaluation.working import StepKind, Working
from vincolo.formula.dimensions import Sort, Type
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields

if TYPE_CHECKING:
    from vincolo.evaluation.account import Account


class Nth(Construct):
    """Rows are counted from 1. Where there is no such row, the value does not apply."""

    kind = StepKind.AGGREGATE

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._place = Expression.read(fields.formula("nth"), binder, Type(Sort.NUMBER))
        self._over = binder.rows_of(fields.name("over"))
        if binder.home.find(definition.refers_to) is not self._over.scope:
            raise fields.error("over", Message("refers_to_other_rows"))

    def evaluate(self, cursor: Cursor) -> Values:
        place, (start, stop, state) = self._place.evaluate(cursor), self._over.ranges(cursor)
        rows, state = start + place.data.round() - 1, worst(state, place.state)
        state[(state == OK) & ((rows < start) | (rows >= stop))] = SKIPPED
        return Values(rows, state)

    def outline(self) -> Working:
        return Working(note=Message("note_nth", place=self._place.formula.text, path=self._over.scope.path))

    def describe(self, account: Account) -> Working:
        return Working(keys=account.uses(self._place, self._place.links))
