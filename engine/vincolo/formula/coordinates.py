"""A latitude or longitude as people write it: decimal degrees, or degrees, minutes and seconds."""

import re

from vincolo.formula.quantities import Quantity, QuantityError
from vincolo.formula.units import parse_unit
from vincolo.messages.hints import quoted

# The letters that keep the sign, and those that change it. O is the Italian west.
HEMISPHERES = {"latitude": ("N", "S"), "longitude": ("E", "WO")}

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
        raise QuantityError(f"expected a {axis}, as in 42.349 or \"42° 20' 56.4''\"; found {quoted(value)}")
    before, sign, *figures, after = found.groups()
    letter, parts = before + after, [figure.replace(",", ".") for figure in figures if figure]
    if letter and (letter not in [*keeps, *changes] or sign):
        raise QuantityError(f"{quoted(value)} is not a {axis}; are latitude and longitude swapped?")
    if any("." in part for part in parts[:-1]) or any(float(part) >= 60 for part in parts[1:]):
        raise QuantityError(f"in {quoted(value)}, minutes and seconds must be under 60, and only the last has decimals")
    degrees = sum(float(part) / 60**place for place, part in enumerate(parts))
    digits = parts[0] if len(parts) == 1 else f"{degrees:.8f}".rstrip("0").removesuffix(".")
    return Quantity("-" * (sign == "-" or letter in [*changes]) + digits, parse_unit("deg"))
