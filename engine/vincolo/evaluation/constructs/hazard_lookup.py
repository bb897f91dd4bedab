"""`grid`: a figure of the national hazard table, by node and return period."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, Cursor, States, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.expression import worst
from vincolo.evaluation.working import StepKind, Working
from vincolo.formula.dimensions import Sort
from vincolo.hazard.national_grid import Grid
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields
from vincolo.rulebook.hazard_shape import PARAMETERS, POSITION

if TYPE_CHECKING:
    from vincolo.evaluation.account import Account

NO_GRID = Message("no_hazard_grid")


def open_grid(cursor: Cursor, state: States) -> Grid | None:
    """Opens the national grid. If there is none, the rows that need it fail."""
    source = cursor.run.whole_case().grid
    grid = source.grid if source and not state.all() else None
    if grid is None:
        cursor.fail(state, state == OK, NO_GRID)
    return grid


class GridValue(Construct):
    kind = StepKind.TABLE

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._column = fields.choice("grid", (*POSITION, *PARAMETERS))
        with fields.blame("by"):
            self._by = {name: binder.link(name) for name in fields.texts("by")}
        numbers = [link for link in self._by.values() if link.node.definition.type.sort is Sort.NUMBER]
        if not len(numbers) == len(self._by) == (1 if self._column in POSITION else 2):
            raise fields.error("by", Message("bad_grid_keys"))

    def evaluate(self, cursor: Cursor) -> Values:
        keys = [link.fetch(cursor, self, name) for name, link in self._by.items()]
        values = Values(np.full(len(cursor), np.nan), worst(*(key.state for key in keys)))
        if grid := open_grid(cursor, values.state):
            live = values.state == OK if values.state.any() else slice(None)
            values.data[live] = grid.look_up(self._column, *(key.data[live] for key in keys))
            absent = (values.state == OK) & np.isnan(values.data)
            cursor.fail(values.state, absent, Message("no_such_node"))
        return values

    def outline(self) -> Working:
        return Working(note=Message("note_grid", column=self._column, keys=", ".join(self._by)))

    def describe(self, account: Account) -> Working:
        return Working(keys=account.uses(self, self._by))
