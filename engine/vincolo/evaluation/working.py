"""How a construct reached a value: its formula, and the steps that the formula read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from vincolo.case.model import Row
from vincolo.formula.quantities import Quantity
from vincolo.formula.tree import Formula
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook.scope import Scope


class StepKind(StrEnum):
    """How a step got its value. The last two make no step of their own."""

    INPUT = "input"
    DEFAULT = "default"
    CONSTANT = "constant"
    OVERRIDE = "override"
    FORMULA = "formula"
    TABLE = "table"
    AGGREGATE = "aggregate"
    CALL = "call"
    SOLVED = "solved"
    SOLVER = "solver"
    CONDITION = "condition"
    SAME_AS = "same_as"
    NOT_AVAILABLE = "not_available"

    def __repr__(self) -> str:
        return repr(self.value)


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
    # What the construct does, where no formula says it.
    note: Message | None = None
    # The name of the routine that gave the value.
    solver: str = ""


def flatten(uses: Uses) -> list[str]:
    return list(dict.fromkeys(name for each in uses.values() for name in ([each] if isinstance(each, str) else each)))
