"""`nth`: the row at a given place."""

from vincolo.evaluation.account import Account
from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, SKIPPED, Cursor, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.expression import Expression, worst
from vincolo.evaluation.working import Working
from vincolo.formula.dimensions import Type
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields


class Nth(Construct):
    """Counted from 1. Where there is no such row, the value does not apply."""

    keys = ("nth", "over")
    kind = "aggregate"

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._place = Expression.read(fields, "nth", binder, Type("number"))
        with fields.blame("over"):
            self._over = binder.spread(fields.get("over", str))
        if binder.home.find(definition.refers_to) is not self._over.scope:
            raise fields.error("over", "`refers_to` must name the same rows")

    def evaluate(self, cursor: Cursor) -> Values:
        place, (start, stop, state) = self._place.evaluate(cursor), self._over.ranges(cursor)
        rows, state = start + place.data.round() - 1, worst(state, place.state)
        state[(state == OK) & ((rows < start) | (rows >= stop))] = SKIPPED
        return Values(rows, state)

    def outline(self) -> Working:
        return Working(note=f"row {self._place.formula.text} of {self._over.scope.path}")

    def describe(self, account: Account) -> Working:
        return Working(keys=account.uses(self._place, self._place.links))
