"""`[[controls]]`: the inputs set against one another. One that fails is a warning; one that passes is kept too."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from vincolo.case.model import Row
from vincolo.evaluation.column import OK, Cursor, Mask, Values
from vincolo.evaluation.expression import Expression
from vincolo.evaluation.graph import Graph
from vincolo.evaluation.run import Run
from vincolo.formula.dimensions import BOOLEAN, Sort, Type
from vincolo.formula.quantities import Quantity
from vincolo.formula.tree import Formula
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook.fields import Located
from vincolo.rulebook.parts import MessageRule
from vincolo.rulebook.ranges import Range
from vincolo.rulebook.rule import Rule
from vincolo.rulebook.scope import Scope
from vincolo.solvers.search import Floats
from vincolo.trace.conditional_messages import ConditionalMessage
from vincolo.trace.notices import Quote
from vincolo.typesetting.values import quantity_text, rounded

# A control's figures are estimates, and no steps of the calculation.
_DIGITS = 3
_ROUNDING = 1e-9


@dataclass(frozen=True)
class ControlResult:
    """A control over all the rows to which it applies, with the figures of the row that is nearest to failing."""

    title: Words
    rule: Rule
    name: str
    row: Row
    rows: int
    failures: int
    formula: str
    value: Quantity | None
    low: Quantity | None
    high: Quantity | None

    @property
    def passed(self) -> bool:
        return not self.failures

    def found(self, language: str) -> str:
        return quantity_text(self.value, language) if self.value else ""

    def expected(self, language: str) -> str:
        return _expected(self.low, self.high, language)


@dataclass(frozen=True)
class _Measures:
    applies: Mask
    fails: Mask
    value: Floats
    low: Floats
    high: Floats


class Control(ConditionalMessage):
    """It applies where `when` holds and all its figures are known, so an input that a case omits raises no error."""

    def __init__(self, graph: Graph, rule: Rule, scope: Scope, stated: MessageRule, overridden: str = "") -> None:
        super().__init__(graph, rule, scope, stated)
        assert stated.test is not None
        self._test, self.title, self._unit = stated.test, stated.test.title, stated.test.unit
        due = BOOLEAN if stated.test.is_condition else Type(Sort.NUMBER, self._unit.in_formulas)
        self._subject = Expression.read(stated.test.subject, self._binder, due)
        self._limits = [self._limit(stated.test.low, due, -np.inf), self._limit(stated.test.high, due, np.inf)]

    def _limit(self, limit: Located[Formula] | Quantity | None, due: Type, unlimited: float) -> Expression | float:
        if isinstance(limit, Located):
            return Expression.read(limit, self._binder, due)
        return limit.si if limit else unlimited

    def raised_rows(self, run: Run) -> Mask:
        return self._measure(run).fails.copy()

    def result(self, run: Run) -> ControlResult | None:
        found = self._measure(run)
        if not found.applies.any():
            return None
        with np.errstate(all="ignore"):
            spare = np.fmin(found.value - found.low, found.high - found.value) / abs(found.value)
        spare = np.where(found.fails, -np.inf, np.nan_to_num(spare, nan=0, posinf=1e300))
        row = run.rows(self.scope)[int(np.where(found.applies, spare, np.inf).argmin())]
        name = row.name_of(self.about) if self.about else row.name
        counts = int(found.applies.sum()), int(found.fails.sum())
        return ControlResult(
            self.title, self.rule, name, row, *counts, self._subject.formula.text, *self._quantities(run, row)
        )

    def _measure(self, run: Run) -> _Measures:
        return run.remembered((self, "measures"), lambda: self._computed(run))

    def _computed(self, run: Run) -> _Measures:
        applies = self._meeting_condition(run)
        applies[self._supplied_rows(run)] = False
        cursor, table = Cursor.scratch(run, len(applies)).take(applies), np.full((3, len(applies)), np.nan)
        for place, each in enumerate((self._subject, *self._limits)):
            if not isinstance(each, Expression):
                table[place] = each
            elif len(cursor):
                found: Values = each.evaluate(cursor)
                table[place, cursor.owners] = found.data
                applies[cursor.owners[found.state != OK]] = False
                cursor = cursor.take(found.state == OK)
        value, low, high = table
        slack = _ROUNDING * abs(value)
        fails = value == 0 if self._test.is_condition else (value < low - slack) | (value > high + slack)
        return _Measures(applies, applies & fails, value, low, high)

    def _supplied_rows(self, run: Run) -> list[int]:
        """A control looks for slips in what the case writes. So it passes over what another section supplies."""
        if not self.about:
            return run.supplied_rows(self.scope)
        if self.about not in self.scope.entries:
            return []
        supplied = run.inputs(run.graph.node(self.scope, self.about)).supplied
        return [row for _, rows, _ in supplied for row in rows.tolist()]

    def _quantities(self, run: Run, row: Row) -> tuple[Quantity | None, Quantity | None, Quantity | None]:
        """Gives the value and its limits, with enough digits to tell them apart."""
        if self._test.is_condition:
            return None, None, None
        found = self._measure(run)
        figures = [float(each[row.index]) / self._unit.to_si for each in (found.value, found.low, found.high)]
        finite = [each for each in figures if np.isfinite(each)]
        apart = (n for n in range(_DIGITS, 8) if len({rounded(each, n) for each in finite}) == len(finite))
        digits = next(apart, _DIGITS) if found.fails[row.index] else _DIGITS
        value, low, high = (Quantity(rounded(x, digits), self._unit) if np.isfinite(x) else None for x in figures)
        return value, low, high

    def _cause(self, run: Run, row: Row, quotes: Mapping[str, Quote]) -> Message:
        advice, (value, low, high) = super()._cause(run, row, quotes), self._quantities(run, row)
        if value is None or self._gathers:
            return advice
        found, expected = Words.of(partial(quantity_text, value)), Words.of(partial(_expected, low, high))
        return Message("control_failed", title=self.title, value=found, expected=expected, advice=Quote(advice))


def _expected(low: Quantity | None, high: Quantity | None, language: str) -> str:
    if low and high:
        return Message("range_between", low=quantity_text(low, language), high=quantity_text(high, language)).text(
            language
        )
    limits = tuple((name, limit) for name, limit in (("min", low), ("max", high)) if limit)
    return Range(limits).text(language, partial(quantity_text, language=language))
