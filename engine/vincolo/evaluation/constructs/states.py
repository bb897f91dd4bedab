"""`nth`: a row by its place. `before`: a value as it was before the interventions. `interventions`: their number."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vincolo.case.model import AFTER
from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, SKIPPED, Cursor, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.expression import Expression, expect, worst
from vincolo.formula.dimensions import Type
from vincolo.formula.parser import parse
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields
from vincolo.trace.step import Statement, Working

if TYPE_CHECKING:
    from vincolo.trace.step_builder import Account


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


class Before(Construct):
    """It applies only in the state after the interventions, and in the rows that were there before them."""

    keys = ("before",)
    kind = "formula"

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._key, self._scope = fields.get("before", str), binder.home
        if (earlier := binder.home.definition(self._key)) is None or earlier.type.sort != "number":
            raise fields.error("before", "expected the name of a number in this scope")
        with fields.blame("before"):
            expect(earlier.type, definition.type)
        self._statement = Statement(parse(self._key), {self._key: definition.symbol})

    def _name(self, cursor: Cursor, row: int) -> str:
        return cursor.run.rows(self._scope)[row].name_of(self._key).removeprefix(f"{AFTER}.")

    def evaluate(self, cursor: Cursor) -> Values:
        values, before = Values.blank(len(cursor), SKIPPED), cursor.run.before
        for place, row in enumerate(cursor.owners.tolist() if before is not None else ()):
            if before is not None and (step := before.get(self._name(cursor, row))):
                values.data[place], values.state[place] = np.float64(step.si), OK
        return values

    def outline(self) -> Working:
        return Working(note=f"{self._key} before the interventions")

    def describe(self, account: Account) -> Working:
        uses = {self._key: self._name(account.cursor(), account.row)}
        return Working(Statement(self._statement.formula, self._statement.symbols, uses))


class Interventions(Construct):
    keys = ("interventions",)
    kind = "constant"

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        fields.choice("interventions", ["count"])

    def evaluate(self, cursor: Cursor) -> Values:
        values = Values.blank(len(cursor))
        values.data[:] = len(cursor.run.case.interventions)
        return values

    def outline(self) -> Working:
        return Working(note="the number of interventions")
