"""The index that the ties must reach."""

import re
from dataclasses import dataclass
from typing import Self

from vincolo.formula.quantities import QuantityError, read_quantity
from vincolo.formula.units import parse_unit
from vincolo.messages.diagnostic import InputError, Origin
from vincolo.messages.hints import quoted
from vincolo.messages.message import Message
from vincolo.trace.step import Step

INDICES = ("zeta_E", "fa", "IS")
_TARGET = re.compile(rf"(?:after\.)?(?:conclusion\.)?({'|'.join(INDICES)})\s*(>=|>|≥)\s*(.+)")


@dataclass(frozen=True, slots=True)
class Target:
    index: str
    limit: float
    strict: bool

    @classmethod
    def read(cls, text: str) -> Self:
        if not (found := _TARGET.fullmatch(text.strip().replace("ζE", "zeta_E"))):
            raise InputError.at(Origin("--until"), "", Message("bad_ties_target", found=quoted(text)))
        try:
            limit = read_quantity(found[3], parse_unit("")).si
        except QuantityError as error:
            raise InputError.at(Origin("--until"), found[1], error.cause) from None
        if limit <= 0:
            raise InputError.at(Origin("--until"), "", Message("bad_ties_target", found=quoted(text)))
        return cls(found[1], limit, found[2] == ">")

    def met_by(self, value: float) -> bool:
        return value > self.limit if self.strict else value >= self.limit

    def met_in(self, step: Step | None) -> bool:
        """A value that is only known to be less than a figure meets no target."""
        return step is not None and step.si is not None and step.bound != "<" and self.met_by(step.si)

    def __str__(self) -> str:
        return f"{self.index} {'>' if self.strict else '>='} {self.limit:.12g}"
