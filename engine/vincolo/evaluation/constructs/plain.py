"""The constructs that compute nothing: `constant`, `same_as` and `not_available`."""

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, Cursor, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.expression import expect
from vincolo.formula.quantities import Quantity
from vincolo.rulebook.definition import Definition, Literal
from vincolo.rulebook.fields import Fields
from vincolo.trace.step import Working


def stored(value: Literal) -> float | str:
    """A written value as a column holds it."""
    return value.si if isinstance(value, Quantity) else value if isinstance(value, str) else float(value)


def as_written(value: Literal) -> Quantity | None:
    return value if isinstance(value, Quantity) else None


class Constant(Construct):
    keys = ("constant",)
    kind = "constant"

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        with fields.blame("constant"):
            self._value = definition.read(fields.data["constant"])

    def evaluate(self, cursor: Cursor) -> Values:
        values = Values.blank(len(cursor), text=isinstance(self._value, str))
        values.data[:] = stored(self._value)
        return values

    def outline(self) -> Working:
        return Working(written=as_written(self._value))


class SameAs(Construct):
    """Another name for a value. It makes no step: whatever reads it reads that value's step."""

    keys = ("same_as",)
    kind = "same_as"

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        with fields.blame("same_as"):
            self.link = binder.link(fields.get("same_as", str))
            expect(self.link.node.definition.type, definition.type)

    def evaluate(self, cursor: Cursor) -> Values:
        cursor.column.bound[cursor.owners] = self.link.bounds(cursor)
        return self.link.fetch(cursor, self, "")

    def outline(self) -> Working:
        return Working(note=f"same as {self.link.node.name}")


class NotAvailable(Construct):
    keys = ("not_available",)
    kind = "not_available"

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._reason = fields.words("not_available")

    def evaluate(self, cursor: Cursor) -> Values:
        values = Values.blank(len(cursor))
        cursor.excuse(values.state, values.state == OK, self._reason)
        return values

    def outline(self) -> Working:
        return Working(note=f"not available: {self._reason.en}")
