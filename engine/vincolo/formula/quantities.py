"""Numbers and quantities as people write them."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from vincolo.files import limits
from vincolo.formula.units import Unit, UnitError, as_weight, describe, parse_unit
from vincolo.messages.hints import quoted
from vincolo.messages.message import Message, MessageError

DecimalMark = Literal[".", ",", None]

_QUANTITY = re.compile(r"([+-]?[.,]?\d[\d.,]*(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL | re.ASCII)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_SPACED_THOUSANDS = re.compile(r"^[+-]?[1-9]\d{0,2}(?:[ '’]\d{3})+(?!\d)", re.ASCII)
_LARGEST = 1e30


class QuantityError(MessageError):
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
        raise QuantityError(Message("wrong_value", expected=_example(due), found=quoted(value)))
    if not isinstance(value, str):
        mark = "."
    text = getattr(value, "text", None) or str(value)
    if len(text) > limits.QUANTITY_LENGTH:
        raise QuantityError(Message("quantity_too_long", limit=limits.QUANTITY_LENGTH))
    text = " ".join(text.replace("−", "-").split())
    found = _QUANTITY.fullmatch(_SPACED_THOUSANDS.sub(lambda whole: re.sub("[ '’]", "", whole[0]), text))
    if not found and text.startswith("="):
        raise QuantityError(Message("spreadsheet_formula"))
    if not found:
        raise QuantityError(Message("wrong_value", expected=_example(due), found=quoted(value)))
    try:
        unit = as_due(parse_unit(found[2] or column_unit or ""), due)
    except UnitError as error:
        hint = None if error.cause.hint else Message("hint_expected", expected=_example(due))
        raise QuantityError(error.cause.with_hint(hint)) from None
    quantity = Quantity(_digits(found[1], mark), unit)
    if due.factors and not unit.factors and (due.dimension or float(quantity.digits)):
        raise QuantityError(Message("missing_unit", quantity=quantity, unit=due.text))
    if unit.dimension != due.dimension:
        raise QuantityError(
            Message("wrong_unit", expected=_example(due), found=quantity, kind=describe(unit.dimension))
        )
    if not math.isfinite(quantity.si) or abs(quantity.si) > _LARGEST:
        raise QuantityError(Message("number_too_large", found=quoted(value)))
    return quantity


def as_due(unit: Unit, due: Unit) -> Unit:
    """Converts to the unit that is due. A mass stands for its weight, where only a weight fits."""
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
        raise QuantityError(Message("ambiguous_number", found=text, whole=whole, decimal=decimal))
    text = re.sub(r"^(-?)\.", r"\g<1>0.", text.replace(",", ".").removeprefix("+"))
    try:
        float(text)
    except ValueError:
        raise QuantityError(Message("not_a_number", found=quoted(text))) from None
    return text.removesuffix(".")


def _example(unit: Unit) -> Message:
    return (
        Message("kind_with_unit", kind=describe(unit.dimension), unit=unit.text)
        if unit.dimension
        else Message("kind_number")
    )
