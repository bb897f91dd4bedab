"""`references = "count"`: how many inputs of the case name a row, as a pier names its masonry."""

from collections import Counter

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import Cursor, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.working import StepKind, Working
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields


class References(Construct):
    """In the state as found, the inputs of the state after the interventions count too."""

    kind = StepKind.CONSTANT

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        fields.choice("references", ["count"])
        self._scope = binder.home

    def evaluate(self, cursor: Cursor) -> Values:
        case, named = cursor.run.whole_case(), Counter[str]()
        for state in filter(None, (case, case.after)):
            if own := state.tables.get(self._scope):
                # A supplied row is there because something needs it, and an exclusion counts where it finds its row.
                used = [*own.excluding, *(row for each in own.supplied.values() for row in each.rows)]
                named.update(own.rows[row].label for row in used)
            for scope, table in state.tables.items():
                for key, given in table.inputs.items():
                    node = cursor.run.graph.node(scope, key)
                    if node.definition.refers_to and node.target is self._scope:
                        named.update(str(each.value) for each in given.values())
        values, rows = Values.blank(len(cursor)), cursor.run.rows(self._scope)
        values.data[:] = [named[rows[index].label] for index in cursor.owners.tolist()]
        return values

    def outline(self) -> Working:
        return Working(note=Message("note_references"))
