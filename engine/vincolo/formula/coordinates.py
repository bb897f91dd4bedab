"""A latitude or longitude as people write it: decimal degrees, or degrees, minutes and seconds."""

import re

from vincolo.formula.quantities import Quantity, QuantityError
from vincolo.formula.units import parse_unit
from vincolo.messages.hints import quoted
from vincolo.messages.message import Message

# The letters that keep the sign, and those that change it. O is the Italian west.
HEMISPHERES = {"latitude": ("N", "S"), "longitude": ("E", "WO")}

_AXES = {"latitude": Message("latitude"), "longitude": Message("longitude")}
_FIGURE = r"(\d{1,3}(?:[.,]\d+)?)"
_COORDINATE = re.compile(
    rf"([A-Z]?) ?([+-]?){_FIGURE}(?:(?: ?[°º:] ?| ){_FIGURE}(?:(?: ?['′’:] ?| ){_FIGURE})?)?"
    r" ?(?:[°º\"″”]|['′’]{1,2}|DEG|DEGREES?|GRADI)? ?([A-Z]?)",
    re.ASCII,
)


def read_coordinate(value: object, axis: str) -> Quantity:
    """A bare number is in degrees, and its one point or comma is always the decimal mark."""
    text = " ".join((getattr(value, "text", None) or str(value)).replace("−", "-").upper().split())
    keeps, changes = HEMISPHERES[axis]
    found = _COORDINATE.fullmatch(text)
    if not found:
        raise QuantityError(Message("not_a_coordinate", axis=_AXES[axis], found=quoted(value)))
    before, sign, *figures, after = found.groups()
    letter, parts = before + after, [figure.replace(",", ".") for figure in figures if figure]
    if letter and (letter not in [*keeps, *changes] or sign):
        raise QuantityError(Message("coordinates_swapped", found=quoted(value), axis=_AXES[axis]))
    if any("." in part for part in parts[:-1]) or any(float(part) >= 60 for part in parts[1:]):
        raise QuantityError(Message("bad_minutes_or_seconds", found=quoted(value)))
    degrees = sum(float(part) / 60**place for place, part in enumerate(parts))
    digits = parts[0] if len(parts) == 1 else f"{degrees:.8f}".rstrip("0").removesuffix(".")
    negative = sign == "-" or letter in [*changes]
    return Quantity(f"-{digits}" if negative else digits, parse_unit("deg"))
