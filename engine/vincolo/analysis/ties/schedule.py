"""The quantities of the proposed ties: the rules' lengths and masses in SI, summed by size."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from vincolo.analysis.ties.tie import Tie
from vincolo.analysis.ties.trial import TIES, Columns
from vincolo.formula.quantities import Quantity


@dataclass(slots=True)
class Item:
    count: int = 0
    length: float = 0.0
    mass: float = 0.0


@dataclass(frozen=True, slots=True)
class Schedule:
    # Bars go by their diameter, and plates by their width and thickness.
    bars: dict[Quantity, Item]
    plates: dict[tuple[Quantity, Quantity], Item]

    @property
    def mass(self) -> float:
        return sum(each.mass for each in (*self.bars.values(), *self.plates.values()))


def schedule_of(ties: Sequence[Tie], columns: Columns) -> Schedule:
    """`columns` are those of the case with these ties."""
    bars: dict[Quantity, Item] = defaultdict(Item)
    plates: dict[tuple[Quantity, Quantity], Item] = defaultdict(Item)
    keys = ("bars_length", "bars_mass", "plate_count", "plates_mass")
    figures = list(zip(*(columns.values(TIES, key) for key in keys), strict=True))
    for tie, (length, mass, plate_count, plates_mass) in zip(ties, figures[len(figures) - len(ties) :], strict=True):
        bar, plate = bars[tie.size.diameter], plates[tie.size.plate_width, tie.size.plate_thickness]
        bar.count += tie.size.count
        bar.length += length
        bar.mass += mass
        plate.count += round(plate_count)
        plate.mass += plates_mass
    return Schedule(
        {key: bars[key] for key in sorted(bars, key=lambda diameter: diameter.si)},
        {key: plates[key] for key in sorted(plates, key=lambda plate: (plate[0].si, plate[1].si))},
    )
