"""`made_by`: the row that an entry of `[[rows_from]]` made of this one."""

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, SKIPPED, Cursor, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.working import StepKind, Working
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields


class MadeRow(Construct):
    """It does not apply where no row was made."""

    kind = StepKind.CONSTANT

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        entries = {entry.id: entry for entry in binder.graph.book.rows_from if entry.id and entry.source is binder.home}
        self._entry = entries[fields.choice("made_by", entries)]
        if binder.home.find(definition.refers_to) is not self._entry.target:
            raise fields.error("made_by", Message("refers_to_other_rows"))

    def evaluate(self, cursor: Cursor) -> Values:
        table = cursor.run.whole_case().tables.get(self._entry.target)
        supplied = table.supplied[self._entry].rows if table and self._entry in table.supplied else {}
        made = {source: row for row, each in supplied.items() for source in each.sources}
        values = Values.blank(len(cursor), SKIPPED)
        for place, source in enumerate(cursor.owners.tolist()):
            if source in made:
                values.data[place], values.state[place] = made[source], OK
        return values

    def outline(self) -> Working:
        return Working(note=Message("note_made_row", path=self._entry.target.path))
