"""Numbers and quantities as people write them."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from vincolo.files import limits
from vincolo.formula.units import Unit, UnitError, as_weight, describe, parse_unit
from vincolo.messages.hints import quoted

DecimalMark = Literal[".", ",", None]

_QUANTITY = re.compile(r"([+-]?[.,]?\d[\d.,]*(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL | re.ASCII)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_SPACED_THOUSANDS = re.compile(r"^[+-]?[1-9]\d{0,2}(?:[ '’]\d{3})+(?!\d)", re.ASCII)
_LARGEST = 1e30


class QuantityError(ValueError):
    pass


@dataclass(frozen=True, slots=True)
class Quantity:
    """A figure with its digits as written (but with a decimal point), and the unit it was written in."""

    digits: str
    unit: Unit

    @property
    def si(self) -> float:
        return float(self.digits) * self.unit.to_si

    def __str__(self) -> str:
        return f"{self.digits} {self.unit.text}".strip()


def read_quantity(value: object, due: Unit, column_unit: str | None = None, mark: DecimalMark = None) -> Quantity:
    """Reads a number or a string that must have the dimension of `due`. A table's header may supply the unit."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise QuantityError(f"expected {_example(due)}; found {quoted(value)}")
    if not isinstance(value, str):
        mark = "."
    text = getattr(value, "text", None) or str(value)
    if len(text) > limits.QUANTITY_LENGTH:
        raise QuantityError(f"a quantity may have {limits.QUANTITY_LENGTH} characters at most")
    text = " ".join(text.replace("−", "-").split())
    found = _QUANTITY.fullmatch(_SPACED_THOUSANDS.sub(lambda whole: re.sub("[ '’]", "", whole[0]), text))
    if not found and text.startswith("="):
        raise QuantityError("a formula is not computed here; if it is a spreadsheet's, open the file and save it again")
    if not found:
        raise QuantityError(f"expected {_example(due)}; found {quoted(value)}")
    try:
        unit = as_due(parse_unit(found[2] or column_unit or ""), due)
    except UnitError as error:
        raise QuantityError(f"{error}" + ("" if "?" in str(error) else f"; expected {_example(due)}")) from None
    quantity = Quantity(_digits(found[1], mark), unit)
    if due.factors and not unit.factors and (due.dimension or float(quantity.digits)):
        raise QuantityError(f'{quantity} needs its unit, as in "{quantity} {due.text}"')
    if unit.dimension != due.dimension:
        raise QuantityError(f"expected {_example(due)}; found '{quantity}', which is {describe(unit.dimension)}")
    if not math.isfinite(quantity.si) or abs(quantity.si) > _LARGEST:
        raise QuantityError(f"{quoted(value)} is too large")
    return quantity


def as_due(unit: Unit, due: Unit) -> Unit:
    """A mass stands for its weight, where only that fits."""
    if unit is due or unit.dimension == due.dimension or not {("kg", 1), ("t", 1)} & {*unit.factors}:
        return unit
    return weight if (weight := as_weight(unit.text)).dimension == due.dimension else unit


def could_be_thousands(text: str, mark: str) -> bool:
    return bool(_GROUPED[mark].fullmatch(text))


def _digits(text: str, mark: DecimalMark) -> str:
    if mark != "," and _PLAIN.fullmatch(text):
        return text
    marks = [character for character in text if character in ".,"]
    if (len(set(marks)) == 2 and could_be_thousands(text.rpartition(marks[-1])[0], marks[0])) or (
        len(marks) > 1 and marks[0] != mark and could_be_thousands(text, marks[0])
    ):
        text = text.replace(marks[0], "")
    elif len(marks) == 1 and marks[0] != (mark or ".") and could_be_thousands(text, marks[0]):
        whole, decimal = text.replace(marks[0], ""), text.replace(marks[0], mark or ".")
        raise QuantityError(f"'{text}' is ambiguous: write {whole} or {decimal}")
    text = re.sub(r"^(-?)\.", r"\g<1>0.", text.replace(",", ".").removeprefix("+"))
    try:
        float(text)
    except ValueError:
        raise QuantityError(f"{quoted(text)} is not a number") from None
    return text.removesuffix(".")


def _example(unit: Unit) -> str:
    return f"{describe(unit.dimension)} (in {unit.text}, say)" if unit.dimension else "a number"
