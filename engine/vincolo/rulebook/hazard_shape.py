"""`[national_grid]`: what the rules say that the national hazard table must be like."""

from dataclasses import dataclass

from vincolo.formula.quantities import Quantity
from vincolo.formula.units import parse_unit
from vincolo.messages.message import Message
from vincolo.rulebook import keys
from vincolo.rulebook.book import Rulebook
from vincolo.rulebook.ranges import Range, read_range

POSITION = ("latitude", "longitude")
# With the units in which a grid holds them.
PARAMETERS = {"ag": "g", "F0": "", "TC_star": "s"}


@dataclass(frozen=True, slots=True)
class GridShape:
    nodes: int
    stride: int
    years: tuple[int, ...]
    # From a node to its neighbours, as an angle at the Earth's centre.
    spacing: Range
    # The greatest ag of the table, by which its unit is known.
    peak: Quantity
    ranges: dict[str, Range]


def grid_shape(book: Rulebook) -> GridShape:
    fields = book.declared("national_grid")
    fields.only(keys.NATIONAL_GRID)
    if not all(isinstance(each, int) for each in fields.get("years", list)):
        raise fields.error("years", Message("not_whole_numbers"))
    units = dict.fromkeys(POSITION, "deg") | PARAMETERS
    return GridShape(
        nodes=fields.get("nodes", int),
        stride=fields.get("stride", int),
        years=tuple(fields.get("years", list)),
        spacing=read_range(fields.table("spacing"), parse_unit("deg")),
        peak=fields.quantity("peak", parse_unit("g")),
        ranges={name: read_range(fields.table("ranges").table(name), parse_unit(unit)) for name, unit in units.items()},
    )
