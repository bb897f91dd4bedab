"""What every construct does: check itself, compute some rows, and tell how it got one of them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import Cursor, Values
from vincolo.evaluation.working import StepKind, Working
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields

if TYPE_CHECKING:
    from vincolo.evaluation.account import Account
    from vincolo.evaluation.node import Node


class Construct(ABC):
    kind: StepKind
    # Whether it chooses among trials, so that a small change of an input leaves its value where it is.
    discrete = False
    # The values that a search looks at. They depend on its own, and so are not among those that it needs.
    watched: Sequence[Node] = ()

    @abstractmethod
    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None: ...

    @abstractmethod
    def evaluate(self, cursor: Cursor) -> Values: ...

    @abstractmethod
    def outline(self) -> Working:
        """Describes the construct as the rule states it, for no row in particular."""

    def describe(self, account: Account) -> Working:
        return self.outline()
