"""`constant`: a written value. `not_available`: no value, and the reason."""

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, Cursor, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.working import StepKind, Working
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields
from vincolo.rulebook.literal import as_written, stored


class Constant(Construct):
    kind = StepKind.CONSTANT

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        with fields.blame("constant"):
            self._value = definition.read(fields.data["constant"])

    def evaluate(self, cursor: Cursor) -> Values:
        values = Values.blank(len(cursor), text=isinstance(self._value, str))
        values.data[:] = stored(self._value)
        return values

    def outline(self) -> Working:
        return Working(written=as_written(self._value))


class NotAvailable(Construct):
    kind = StepKind.NOT_AVAILABLE

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._reason = fields.words("not_available")

    def evaluate(self, cursor: Cursor) -> Values:
        values = Values.blank(len(cursor))
        cursor.mark_unavailable(values.state, values.state == OK, self._reason)
        return values

    def outline(self) -> Working:
        return Working(note=Message("not_available", reason=self._reason))
