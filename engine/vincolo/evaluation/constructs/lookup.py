"""`table`: a value by key. `ranges`: a value by the range in which a number falls."""

from __future__ import annotations

from abc import abstractmethod
from itertools import repeat
from typing import TYPE_CHECKING, Any

import numpy as np

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, Cursor, Rows, States, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.expression import worst
from vincolo.evaluation.working import StepKind, Working
from vincolo.formula.dimensions import Sort
from vincolo.messages.hints import one_of
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields
from vincolo.rulebook.literal import Literal, as_written, stored
from vincolo.rulebook.ranges import Range, read_range

if TYPE_CHECKING:
    from vincolo.evaluation.account import Account

BLANK = "-"
OUTSIDE = Words("il caso non rientra nella tabella della norma", "the norm's table does not cover this case")


class _Lookup(Construct):
    kind = StepKind.TABLE

    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        with fields.blame("by"):
            self._by = {name: binder.link(name) for name in fields.texts("by")}
        self._definition = definition
        self._outside = fields.optional_words("outside") or OUTSIDE
        # What each entry is for (one key a name, or a range), and its value.
        self._entries: list[tuple[tuple[str, ...] | Range, Literal]] = []

    def _value(self, fields: Fields, key: str) -> Literal:
        """A bare number in a table is in the definition's unit, as it is under a heading in the norm."""
        with fields.blame(key):
            return self._definition.read(fields.data.get(key), self._definition.unit.text)

    def _find(self, cursor: Cursor) -> tuple[Any, States]:
        keys = [link.fetch(cursor, self, name) for name, link in self._by.items()]
        return self._match([key.data for key in keys]), worst(*(key.state for key in keys))

    @abstractmethod
    def _match(self, keys: list[Any]) -> Rows:
        """Gives the place of each row's entry in the table, or -1 if it has none."""

    def evaluate(self, cursor: Cursor) -> Values:
        found, state = self._find(cursor)
        cursor.mark_unavailable(state, (state == OK) & (found < 0), self._outside)
        text = self._definition.sort is Sort.TEXT
        return Values(np.array([stored(value) for _, value in self._entries], object if text else float)[found], state)

    def outline(self) -> Working:
        def word(case: tuple[str, ...] | Range, language: str) -> str:
            if isinstance(case, Range):
                return case.text(language) or Message("otherwise").text(language)
            return ", ".join(case)

        entries = Words.of(
            lambda language: "; ".join(f"{word(case, language)} → {value}" for case, value in self._entries)
        )
        return Working(note=Message("note_table", keys=", ".join(self._by), entries=entries))

    def describe(self, account: Account) -> Working:
        found, _ = self._find(account.cursor())
        return Working(written=as_written(self._entries[found[0]][1]), keys=account.uses(self, self._by))


class KeyedTable(_Lookup):
    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        super().__init__(fields, binder, definition)
        self._read(fields.table("table"), ())

    def _match(self, keys: list[Any]) -> Rows:
        places = {case: index for index, (case, _) in enumerate(self._entries)}
        cases = zip(*(key.tolist() for key in keys), strict=True)
        return np.fromiter(map(places.get, cases, repeat(-1)), np.intp, len(keys[0]))

    def _read(self, table: Fields, case: tuple[str, ...]) -> None:
        name, link = list(self._by.items())[len(case)]
        if not (choices := link.node.definition.choices):
            raise table.error("", Message("table_key_without_choices", name=name))
        for choice in choices:
            if choice not in table:
                raise table.error(choice, Message("missing_table_entry", blank=BLANK))
        for key, value in table.data.items():
            if key not in choices:
                raise table.error(key, one_of(key, choices))
            if value != BLANK and len(case) + 1 < len(self._by):
                self._read(table.table(key), (*case, key))
            elif value != BLANK:
                self._entries.append(((*case, key), self._value(table, key)))


class RangeTable(_Lookup):
    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        super().__init__(fields, binder, definition)
        by = [link.node.definition for link in self._by.values()]
        if len(by) != 1 or by[0].type.sort is not Sort.NUMBER or not fields.rows("ranges"):
            raise fields.error("by", Message("bad_ranges"))
        for row in fields.rows("ranges"):
            self._entries.append((read_range(row.without(["value"]), by[0].unit), self._value(row, "value")))

    def _match(self, keys: list[Any]) -> Rows:
        everywhere = np.ones(len(keys[0]), bool)
        inside = [case.holds(keys[0]) & everywhere for case, _ in self._entries if isinstance(case, Range)]
        return np.select(inside, list(range(len(inside))), -1)
