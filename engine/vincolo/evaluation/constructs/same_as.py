"""`same_as`: another name for a value."""

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import Cursor, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.expression import expect
from vincolo.evaluation.links import Link
from vincolo.evaluation.working import StepKind, Working
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields


class SameAs(Construct):
    """Another name for a value. It makes no step: whatever reads it reads that value's step."""

    kind = StepKind.SAME_AS

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        with fields.blame("same_as"):
            self.link = binder.link(fields.get("same_as", str))
            expect(self.link.node.definition.type, definition.type)

    @classmethod
    def of(cls, link: Link) -> "SameAs":
        """Makes one for an input that falls back on the value of an outer row."""
        inherited = cls.__new__(cls)
        inherited.link = link
        return inherited

    def evaluate(self, cursor: Cursor) -> Values:
        cursor.column.bound[cursor.owners] = self.link.bounds(cursor)
        return self.link.fetch(cursor, self, "")

    def outline(self) -> Working:
        return Working(note=Message("note_same_as", name=self.link.node.name))
