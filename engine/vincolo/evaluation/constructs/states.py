"""`before`: a value as it was before the interventions. `interventions`: their number."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vincolo.case.state import State
from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, SKIPPED, Cursor, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.expression import expect
from vincolo.evaluation.working import Statement, StepKind, Working
from vincolo.formula.dimensions import Sort
from vincolo.formula.parser import parse
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields

if TYPE_CHECKING:
    from vincolo.evaluation.account import Account


class Before(Construct):
    """It applies only in the state after the interventions, and in the rows that were there before them."""

    kind = StepKind.FORMULA

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._key, self._scope = fields.get("before", str), binder.home
        if (earlier := binder.home.definition(self._key)) is None or earlier.type.sort is not Sort.NUMBER:
            raise fields.error("before", Message("not_a_number_of_this_scope"))
        with fields.blame("before"):
            expect(earlier.type, definition.type)
        self._statement = Statement(parse(self._key), {self._key: definition.symbol})

    def _name(self, cursor: Cursor, row: int) -> str:
        return State.AS_FOUND.name_of(cursor.run.rows(self._scope)[row].name_of(self._key))

    def evaluate(self, cursor: Cursor) -> Values:
        values, before = Values.blank(len(cursor), SKIPPED), cursor.run.before
        cursor.run.whole_case()
        if before is None:
            return values
        for place, row in enumerate(cursor.owners.tolist()):
            if (earlier := before(self._name(cursor, row))) is not None:
                values.data[place], values.state[place] = earlier, OK
        return values

    def outline(self) -> Working:
        return Working(note=Message("note_before", name=self._key))

    def describe(self, account: Account) -> Working:
        uses = {self._key: self._name(account.cursor(), account.row)}
        return Working(Statement(self._statement.formula, self._statement.symbols, uses))


class Interventions(Construct):
    kind = StepKind.CONSTANT

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        fields.choice("interventions", ["count"])

    def evaluate(self, cursor: Cursor) -> Values:
        values = Values.blank(len(cursor))
        values.data[:] = len(cursor.run.whole_case().interventions)
        return values

    def outline(self) -> Working:
        return Working(note=Message("note_interventions"))
