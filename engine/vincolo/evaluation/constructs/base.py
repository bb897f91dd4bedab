"""What every construct does: check itself, compute some rows, and tell how it got one of them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import Cursor, Values
from vincolo.evaluation.working import Working
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields

if TYPE_CHECKING:
    from vincolo.evaluation.account import Account


class Construct(ABC):
    keys: ClassVar[tuple[str, ...]]
    options: ClassVar[tuple[str, ...]] = ()
    kind: ClassVar[str]

    @abstractmethod
    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None: ...

    @abstractmethod
    def evaluate(self, cursor: Cursor) -> Values: ...

    @abstractmethod
    def outline(self) -> Working:
        """The construct as the rule states it, for no row in particular."""

    def describe(self, account: Account) -> Working:
        return self.outline()
