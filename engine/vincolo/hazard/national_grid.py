"""The national hazard grid once read, and the excerpt of it that a report carries."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from vincolo.formula.units import parse_unit
from vincolo.messages.message import Message
from vincolo.rulebook.hazard_shape import PARAMETERS, POSITION
from vincolo.solvers.grid_cell import Lattice, Whole
from vincolo.solvers.search import Floats

EXCERPT = "hazard-nodes.csv"


@dataclass(eq=False)
class Grid:
    """Positions are in degrees. `values` is by node, return period and parameter, in the units of PARAMETERS."""

    ids: Whole
    positions: Floats
    years: Whole
    values: Floats
    stride: int
    source: str
    # What to try where a site is not found.
    hint: Message | None = None
    _read: NDArray[np.bool_] = field(init=False)

    def __post_init__(self) -> None:
        self._read = np.zeros(len(self.ids), bool)

    @cached_property
    def lattice(self) -> Lattice:
        latitude, longitude = np.radians(self.positions).T
        return Lattice(self.ids, latitude, longitude, self.stride)

    def look_up(self, column: str, ids: Floats, periods: Floats | None = None) -> Floats:
        """Gives the figures in SI, and NaN where the grid has none."""
        places = self.lattice.places(ids.astype(np.int64))
        self._read[places[places >= 0]] = True
        if periods is None:
            return np.where(places >= 0, np.radians(self.positions[places, POSITION.index(column)]), np.nan)
        years = periods / parse_unit("year").to_si
        rows = np.minimum((self.years + 0.5).searchsorted(years), len(self.years) - 1)
        found: Floats = self.values.take(
            (places * len(self.years) + rows) * len(PARAMETERS) + [*PARAMETERS].index(column)
        )
        found[(places < 0) | (abs(self.years.take(rows) - years) > 1e-6)] = np.nan
        return found * parse_unit(PARAMETERS[column]).to_si

    def excerpt(self) -> bytes:
        """Gives the nodes that were looked up, as a table that can stand in for the grid."""
        units = {name: f" [{unit}]" if unit else "" for name, unit in PARAMETERS.items()}
        header = ["ID", "LAT", "LON", *(f"T{years} {name}{units[name]}" for years in self.years for name in PARAMETERS)]
        lines = [f'"Nodes of {self.source}"' + "," * (len(header) - 1), ",".join(header)]
        for place in np.flatnonzero(self._read):
            figures = [int(self.ids[place]), *self.positions[place].tolist(), *self.values[place].ravel().tolist()]
            lines.append(",".join(map(repr, figures)))
        return ("\n".join(lines) + "\n").encode()
