"""Limits on a number, as `range` and `advised` state them."""

import operator
from dataclasses import dataclass
from typing import Any

from vincolo.formula.quantities import Quantity
from vincolo.formula.units import Unit
from vincolo.messages.words import Words
from vincolo.rulebook.fields import Fields

_LIMITS = {
    "above": (operator.gt, 1, Words("maggiore di", "more than")),
    "min": (operator.ge, -1, Words("almeno", "at least")),
    "max": (operator.le, 1, Words("al più", "at most")),
    "below": (operator.lt, -1, Words("minore di", "less than")),
}


@dataclass(frozen=True, slots=True)
class Range:
    limits: tuple[tuple[str, Quantity], ...] = ()

    def holds(self, si: Any) -> Any:
        """For a number or an array. The slack absorbs the last digit of a unit conversion, or of a sum."""
        inside: Any = True
        for name, limit in self.limits:
            compare, side, _ = _LIMITS[name]
            slack = 1e-12 * (abs(limit.si) or float(name in ("min", "max")))
            inside = inside & compare(si, limit.si + side * slack)
        return inside

    def phrases(self) -> list[tuple[Words, Quantity]]:
        return [(_LIMITS[name][2], limit) for name, limit in self.limits]

    def __str__(self) -> str:
        return " and ".join(f"{words.en} {limit}" for words, limit in self.phrases())


def read_range(fields: Fields, unit: Unit) -> Range:
    fields.only(_LIMITS)
    return Range(tuple((name, fields.quantity(name, unit)) for name in _LIMITS if name in fields))
