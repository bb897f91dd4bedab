"""Finds the cell of a slightly turned lattice that contains each site."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from vincolo.solvers.search import Floats

Whole = NDArray[np.int64]

_EDGE = 1e-9


@dataclass(frozen=True, eq=False)
class Lattice:
    """Nodes by ascending number. The next number lies east, and the one `stride` further on lies south."""

    ids: Whole
    latitude: Floats
    longitude: Floats
    stride: int

    def places(self, ids: Whole) -> Whole:
        """Gives the place of each node in the arrays, or -1."""
        return np.asarray(self._by_id.take(ids - self.ids[0] + 1, mode="clip"))

    @cached_property
    def _by_id(self) -> Whole:
        places = np.full(self.ids[-1] - self.ids[0] + 3, -1)
        places[self.ids - self.ids[0] + 1] = np.arange(len(self.ids))
        return places


class _Cells:
    """Every cell with three vertices or four, in square bins. A point of the plane is longitude + i·latitude."""

    def __init__(self, lattice: Lattice) -> None:
        offsets = np.array([0, 1, lattice.stride, lattice.stride + 1])
        vertices = np.unique(lattice.ids[:, None] - offsets)[:, None] + offsets
        places = lattice.places(vertices)
        counts = (places >= 0).sum(axis=1)
        # Whole cells come first, so that they win on a shared edge.
        kept = np.concatenate([np.flatnonzero(counts == 4), np.flatnonzero(counts == 3)])
        self.first, present = vertices[kept, 0], places[kept] >= 0
        self.vertices = np.where(present, vertices[kept], np.nan)
        points = np.where(present, (lattice.longitude + 1j * lattice.latitude)[places[kept]], 0)
        # A missing vertex completes the parallelogram of the other three.
        self.points = np.where(present, points, points.sum(axis=1, keepdims=True) - 2 * points[:, ::-1])
        self._size = 1.01 * max(np.ptp(part, axis=1).max(initial=1e-6) for part in (self.points.real, self.points.imag))
        low = self.points.real.min(axis=1) + 1j * self.points.imag.min(axis=1)
        bins = (self._bin(low - _EDGE * self._size * (1 + 1j))[:, None] + [0, 1, 2**24, 2**24 + 1]).ravel()
        order = bins.argsort(kind="stable")
        self._bins, self._members = bins[order], order // 4

    def _bin(self, points: NDArray[np.complex128]) -> Whole:
        column, row = np.floor(points.real / self._size), np.floor(points.imag / self._size)
        return np.asarray(column * 2**24 + row, np.int64)

    def containing(self, sites: NDArray[np.complex128]) -> Whole:
        bins = self._bin(sites)
        at, stop = self._bins.searchsorted(bins), self._bins.searchsorted(bins, "right")
        found, waiting = np.full(len(sites), -1), np.flatnonzero(at < stop)
        while len(waiting):
            cells = self._members[at[waiting]]
            ring = self.points[cells[:, None], [0, 2, 3, 1]]
            edges = np.roll(ring, -1, axis=1) - ring
            inside = (_cross(edges, sites[waiting, None] - ring) >= -_EDGE * self._size**2).all(axis=1)
            found[waiting[inside]] = cells[inside]
            at[waiting] += 1
            waiting = waiting[~inside & (at[waiting] < stop[waiting])]
        return found


_cells = lru_cache(maxsize=2)(_Cells)


def grid_cell(lattice: Lattice, latitude: Floats, longitude: Floats) -> dict[str, Floats]:
    """Finds each site's cell (NaN if it has none), the cell's vertices, and the site's place between them."""
    cells, sites = _cells(lattice), longitude + 1j * latitude
    found = cells.containing(sites)
    inside, result = found >= 0, {name: np.full(len(sites), np.nan) for name in ("cell", "east", "south")}
    result["vertex"] = np.full((len(sites), 4), np.nan)
    result["cell"][inside], result["vertex"][inside] = cells.first[found[inside]], cells.vertices[found[inside]]
    result["east"][inside], result["south"][inside] = _local(cells.points[found[inside]], sites[inside])
    return result


def _local(points: NDArray[np.complex128], sites: NDArray[np.complex128]) -> tuple[Floats, Floats]:
    """Inverts the bilinear map of a cell that is nearly a parallelogram, by Newton's method."""
    first, east, south = points[:, 0], points[:, 1] - points[:, 0], points[:, 2] - points[:, 0]
    twist = points[:, 3] - first - east - south
    u, v = np.full(len(sites), 0.5), np.full(len(sites), 0.5)
    for _ in range(4):
        miss, by_u, by_v = sites - (first + u * east + v * south + u * v * twist), east + v * twist, south + u * twist
        u, v = u + _cross(miss, by_v) / _cross(by_u, by_v), v + _cross(by_u, miss) / _cross(by_u, by_v)
    return u.clip(0, 1), v.clip(0, 1)


def _cross(one: NDArray[np.complex128], other: NDArray[np.complex128]) -> Floats:
    return one.real * other.imag - one.imag * other.real
