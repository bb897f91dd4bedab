"""`interpolate`: between the points of a rule's table or the rows of a case, and never beyond them."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, Cursor, Mask, Rows, States, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.constructs.lookup import BLANK, OUTSIDE
from vincolo.evaluation.expression import Calculator, expect, worst
from vincolo.evaluation.links import Link
from vincolo.evaluation.working import Statement, StepKind, Working
from vincolo.formula.dimensions import Sort
from vincolo.formula.parser import parse
from vincolo.formula.quantities import Quantity, read_quantity
from vincolo.formula.units import Unit
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields

if TYPE_CHECKING:
    from vincolo.evaluation.account import Account

# These are computed and printed like any rule's formula.
_FORMULAS = {
    "linear": "y1 + (y2 - y1) * (x - x1) / (x2 - x1)",
    "log-log": "y1 * (y2 / y1) ** (log(x / x1) / log(x2 / x1))",
    "bilinear": "((y11 * (z2 - z) + y12 * (z - z1)) * (x2 - x) + (y21 * (z2 - z) + y22 * (z - z1)) * (x - x1))"
    " / ((x2 - x1) * (z2 - z1))",
}
_EDGE = 1e-12


def _indexed(symbol: str, index: str) -> str:
    base, caret, power = symbol.partition("^")
    return f"{base}{',' if '_' in base else '_'}{index}{caret}{power}"


def _inside(x: Any, first: Any, last: Any) -> Mask:
    return (x >= first - _EDGE * abs(first)) & (x <= last + _EDGE * abs(last))  # type: ignore[no-any-return]


class _Between(Construct):
    kind = StepKind.TABLE

    def _bind(self, fields: Fields, binder: Binder, definition: Definition, methods: list[str]) -> None:
        method = fields.choice("interpolate", methods)
        self._formula = parse(_FORMULAS[method])
        self._calculator = Calculator(self._formula.tree, self._formula.text)
        self._outside = fields.optional_words("outside") or OUTSIDE
        axes = ["x", "z"] if method == "bilinear" else ["x"]
        if len(fields.texts("by")) != len(axes):
            raise fields.error("by", Message("wrong_name_count", count=len(axes)))
        with fields.blame("by"):
            self._by = {axis: binder.link(name) for axis, name in zip(axes, fields.texts("by"), strict=True)}
        if any(
            each.type.sort is not Sort.NUMBER
            for each in (definition, *(by.node.definition for by in self._by.values()))
        ):
            raise fields.error("by", Message("interpolating_text"))
        bases = {axis: link.node.symbol for axis, link in self._by.items()} | {"y": definition.symbol or definition.key}
        self._symbols = bases | {
            axis + index: _indexed(base, index)
            for axis, base in bases.items()
            for index in ("1", "2", "11", "12", "21", "22")
        }

    def outline(self) -> Working:
        return Working(Statement(self._formula, self._symbols))


class Interpolation(_Between):
    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._bind(fields, binder, definition, list(_FORMULAS))
        two_way = len(self._by) == 2
        points, values = fields.get("points", list), fields.get("values", list)
        axes, lines = (points, values) if two_way else ([points], [values])
        shaped = len(axes) == len(self._by) and all(isinstance(each, list) and len(each) > 1 for each in axes + lines)
        if not shaped or any(len(line) != len(axes[-1]) for line in lines) or len(values) != len(axes[0]):
            raise fields.error("values", Message("bad_points"))
        with fields.blame("points"):
            units = [link.node.definition.unit for link in self._by.values()]
            self._axes = [[_cell(point, unit) for point in axis] for axis, unit in zip(axes, units, strict=True)]
        if any(low.si >= high.si for axis in self._axes for low, high in pairwise(axis)):
            raise fields.error("points", Message("points_not_ascending"))
        with fields.blame("values"):
            self._cells = [None if cell == BLANK else _cell(cell, definition.unit) for line in lines for cell in line]
        self._zero = Quantity("0", definition.unit)

    def _corners(self, cursor: Cursor) -> tuple[dict[str, Values], dict[str, tuple[list[Quantity], Rows]], States]:
        """Gives the arguments.

        For each other name in the formula, it also gives a list of figures and each row's place in it.
        """
        at = {axis: link.fetch(cursor, self, axis) for axis, link in self._by.items()}
        state = worst(*(each.state for each in at.values()))
        figures: dict[str, tuple[list[Quantity], Rows]] = {}
        covered = np.ones(len(cursor), bool)
        corners: dict[str, tuple[Any, Any]] = {"y": (0, True)}
        for (axis, x), points in zip(at.items(), self._axes, strict=True):
            si = np.array([point.si for point in points])
            low = np.clip(si.searchsorted(x.data, "right") - 1, 0, len(si) - 2)
            covered &= _inside(x.data, si[0], si[-1])
            figures |= {f"{axis}1": (points, low), f"{axis}2": (points, low + 1)}
            corners = {
                f"{name}{side + 1}": (cell * len(si) + low + side, counts & (x.data != si[low + 1 - side]))
                for name, (cell, counts) in corners.items()
                for side in (0, 1)
            }
        # A blank cell does no harm where the argument lies on the line opposite, since its weight is then nil.
        blank = np.array([cell is None for cell in self._cells])
        for name, (cell, counts) in corners.items():
            covered &= ~(blank[cell] & counts)
            figures[name] = [each or self._zero for each in self._cells], cell
        cursor.mark_unavailable(state, (state == OK) & ~covered, self._outside)
        return at, figures, state

    def evaluate(self, cursor: Cursor) -> Values:
        at, figures, state = self._corners(cursor)
        operands = {
            name: Values(np.array([q.si for q in each])[place], state) for name, (each, place) in figures.items()
        }
        return self._calculator(cursor, at | operands)

    def describe(self, account: Account) -> Working:
        _, figures, _ = self._corners(account.cursor())
        points = {name: each[place[0]] for name, (each, place) in figures.items()}
        return Working(Statement(self._formula, self._symbols, account.uses(self, self._by), points))


class RowInterpolation(_Between):
    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._bind(fields, binder, definition, ["linear", "log-log"])
        self._over = binder.rows_of(fields.name("over"))
        self._columns: dict[str, Link] = {}
        for axis, due in (("x", self._by["x"].node.definition), ("y", definition)):
            with fields.blame(axis):
                self._columns[axis] = binder.link(fields.get(axis, str), self._over)
                expect(self._columns[axis].node.definition.type, due.type)
        self._symbols |= {f"x{side}": _indexed(self._columns["x"].node.symbol, side) for side in "12"}
        if fields.get("x", str) not in self._over.scope.increasing:
            raise fields.error("x", Message("column_not_increasing"))

    def evaluate(self, cursor: Cursor) -> Values:
        x = self._by["x"].fetch(cursor, self, "x")
        start, stop, state = self._over.ranges(cursor)
        state = worst(state, x.state)
        cursor.mark_unavailable(state, (state == OK) & (stop - start < 2), self._outside)
        if not (live := state == OK).any():
            return Values(np.full(len(cursor), np.nan), state)
        knots = cursor.run.column(self._columns["x"].node).data
        first = live.argmax()
        start, stop = np.where(live, start, start[first]), np.where(live, stop, stop[first])
        cursor.mark_unavailable(state, live & ~_inside(x.data, knots[start], knots[stop - 1]), self._outside)
        low = _row_before(x.data, knots, start, stop)
        operands = {"x": x} | {
            f"{axis}{side + 1}": cursor.read(self, f"{axis}{side + 1}", link.node, low + side, state)
            for axis, link in self._columns.items()
            for side in (0, 1)
        }
        return self._calculator(cursor, operands)

    def describe(self, account: Account) -> Working:
        links = self._by | {axis + side: link for axis, link in self._columns.items() for side in "12"}
        single = {name: replace(link, per_member=False) for name, link in links.items()}
        return Working(Statement(self._formula, self._symbols, account.uses(self, single)))


def _row_before(x: Any, knots: Any, start: Rows, stop: Rows) -> Rows:
    """Gives the first of the two rows between which each `x` lies. Its table runs from `start` to before `stop`."""
    if start.min() == start.max() and stop.min() == stop.max():
        found: Rows = start + knots[start[0] + 1 : stop[0] - 1].searchsorted(x, "right")
        return found
    low = start.copy()
    for _ in range(int((stop - start).max()) - 2):
        low += (low + 2 < stop) & (knots[low + 1] <= x)
    return low


def _cell(value: object, unit: Unit) -> Quantity:
    return read_quantity(value, unit, unit.text)
