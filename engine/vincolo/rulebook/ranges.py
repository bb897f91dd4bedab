"""Limits on a number, as `range` and `advised` state them."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from vincolo.formula.quantities import Quantity
from vincolo.formula.units import Unit
from vincolo.messages.message import Message, joined
from vincolo.rulebook import keys
from vincolo.rulebook.fields import Fields

# For each limit: its comparison, and the side to which rounding may move it.
_LIMITS = {"above": (operator.gt, 1), "min": (operator.ge, -1), "max": (operator.le, 1), "below": (operator.lt, -1)}


@dataclass(frozen=True, slots=True)
class Range:
    limits: tuple[tuple[str, Quantity], ...] = ()

    def holds(self, si: Any) -> Any:
        """Takes a number or an array. The slack absorbs the last digit of a unit conversion or of a sum."""
        inside: Any = True
        for name, limit in self.limits:
            compare, side = _LIMITS[name]
            slack = 1e-12 * (abs(limit.si) or float(name in ("min", "max")))
            inside = inside & compare(si, limit.si + side * slack)
        return inside

    def text(self, language: str, word: Callable[[Quantity], str] = str) -> str:
        limits = [Message(f"range_{name}", limit=word(limit)) for name, limit in self.limits]
        return joined(limits, Message("and")).text(language)

    def __str__(self) -> str:
        return self.text("en")


def read_range(fields: Fields, unit: Unit) -> Range:
    fields.only(keys.LIMITS)
    return Range(tuple((name, fields.quantity(name, unit)) for name in _LIMITS if name in fields))
