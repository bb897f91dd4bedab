"""One value of an assessment, with all that is needed to check it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType

from vincolo.case.model import Row
from vincolo.formula.quantities import Quantity
from vincolo.formula.tree import Formula
from vincolo.messages.diagnostic import Origin
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Words
from vincolo.rulebook.rule import Citation, Rule
from vincolo.rulebook.scope import Scope

Uses = Mapping[str, str | tuple[str, ...]]


@dataclass(frozen=True, slots=True)
class Statement:
    """A formula or condition. Its names stand for steps (`uses`) or for figures of a rule's table (`points`)."""

    formula: Formula
    symbols: Mapping[str, str]
    uses: Uses = field(default_factory=dict)
    points: Mapping[str, Quantity] = field(default_factory=dict)
    # For an aggregate from or to here: this row's place in the lists of `uses`.
    here: int | None = None
    # What `given` asks about, where that has no symbol.
    titles: Mapping[str, Words] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Working:
    """How a value was reached."""

    statement: Statement | None = None
    # What a search made true, or least.
    goal: Statement | None = None
    minimised: bool = False
    # The least was chosen among trials, so a small change of an input leaves it where it is.
    discrete: bool = False
    # What a table was entered with, or what a search rests on.
    keys: Uses = field(default_factory=dict)
    written: Quantity | None = None
    over: Scope | None = None
    where: Statement | None = None
    count: int = 0
    governing: Row | None = None
    note: str = ""


@dataclass(frozen=True, slots=True)
class Check:
    capacity: str
    demand: str
    ratio: float | None
    verdict: str
    words: Words
    # The SI value at which the step's own value would change the verdict.
    limit: float


@dataclass(frozen=True, slots=True)
class Step:
    """Public: `name`, `kind`, `value`, `unit`, `si`, `bound`, `clause`, `rule`, `formula`, `uses`, `verdict`."""

    name: str
    kind: str
    value: float | str | bool
    si: float | None
    bound: str | None = None
    row: Row = field(kw_only=True, repr=False)
    definition: Definition = field(kw_only=True, repr=False)
    source: Rule = field(kw_only=True, repr=False)
    citation: Citation = field(kw_only=True, repr=False)
    working: Working = field(default_factory=Working, repr=False)
    conditions: tuple[Statement, ...] = field(default=(), repr=False)
    # Steps read to choose the branch, the rows or the masonry, rather than by the formula.
    decided_by: tuple[str, ...] = field(default=(), repr=False)
    readings: tuple[Words, ...] = field(default=(), repr=False)
    origin: Origin | None = field(default=None, repr=False)
    names_row: Row | None = field(default=None, repr=False)
    check: Check | None = field(default=None, repr=False)
    reason: str = field(default="", repr=False)
    computed: Step | None = field(default=None, repr=False)
    # The trace that handed it out, in which its operands are found.
    among: Mapping[str, Step] | None = field(default=None, repr=False, compare=False)

    def _repr_html_(self) -> str | None:
        """For Jupyter."""
        from vincolo.typesetting.notebook import step_html

        return None if self.among is None else step_html(self, self.among)

    @property
    def unit(self) -> str:
        return self.definition.unit.text

    @property
    def clause(self) -> str:
        return str(self.citation)

    @property
    def rule(self) -> str:
        return self.source.path

    @property
    def formula(self) -> str | None:
        return self.working.statement.formula.text if self.working.statement else None

    @property
    def uses(self) -> Uses:
        return MappingProxyType(dict(self.working.statement.uses if self.working.statement else self.working.keys))

    @property
    def verdict(self) -> str | None:
        return self.check.verdict if self.check else None

    def agrees_with(self, other: Step) -> bool:
        """In value, though it may be of another state."""
        if self.names_row and other.names_row:
            return self.names_row.label == other.names_row.label
        if self.si is None or other.si is None:
            return self.value == other.value
        return math.isclose(self.si, other.si, rel_tol=1e-11) and self.bound == other.bound


def flatten(uses: Uses) -> list[str]:
    return list(dict.fromkeys(name for each in uses.values() for name in ([each] if isinstance(each, str) else each)))
