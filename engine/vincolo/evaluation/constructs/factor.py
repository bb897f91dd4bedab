"""`factor`: in a scope that is a product of others, the row of one of those. The last factor changes fastest."""

import numpy as np

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import Cursor, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.working import StepKind, Working
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields


class Factor(Construct):
    kind = StepKind.CONSTANT

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._scope, names = binder.home, list(binder.home.factors)
        if (name := fields.get("factor", str)) not in names:
            raise fields.error("factor", Message("not_a_factor"))
        self._own, *self._later = [binder.rows_of(path) for path in self._scope.factors.values()][names.index(name) :]

    def evaluate(self, cursor: Cursor) -> Values:
        run, scope = cursor.run, self._scope
        if scope.selects:
            members = run.selected(scope)[1][cursor.owners]
            return Values(members.astype(np.float64), np.zeros(len(cursor), np.int8))
        place = cursor.owners - run.firsts(scope)[run.parents(scope)[cursor.owners]]
        for later in self._later:
            start, stop, _ = later.ranges(cursor)
            place = place // (stop - start)
        start, stop, state = self._own.ranges(cursor)
        return Values((start + place % (stop - start)).astype(np.float64), state)

    def outline(self) -> Working:
        return Working(note=Message("note_factor", path=self._own.scope.path))
