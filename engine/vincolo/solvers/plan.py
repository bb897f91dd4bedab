"""How rectangles lie among one another in plan."""

from typing import Any

import numpy as np

from vincolo.solvers.search import Floats

# The cosine of the angle, about 25°, within which two rectangles count as parallel.
_PARALLEL = 0.9


def plan_neighbours(x: Floats, y: Floats, length: Floats, width: Floats, angle: Floats) -> dict[str, Any]:
    """Gives each rectangle's distance from the nearest other one, and how many parallel ones cover its centre."""
    if not np.isfinite([x, y]).all():
        return {"placed": np.nan}
    # Imported here, so that a case without a plan does not wait for it.
    import shapely

    corners = np.outer(length, [1, 1, -1, -1]) / 2 + 1j * np.outer(width, [1, -1, -1, 1]) / 2
    corners = (x + 1j * y)[:, None] + corners * np.exp(1j * angle)[:, None]
    rectangles = shapely.polygons(np.stack([corners.real, corners.imag], axis=-1))
    tree = shapely.STRtree(rectangles)
    covered, covering = tree.query(shapely.points(x, y), predicate="within")
    parallel = (covered != covering) & (abs(np.cos(angle[covered] - angle[covering])) > _PARALLEL)
    gap = np.zeros(len(x))
    (own, _), distances = tree.query_nearest(rectangles, exclusive=True, all_matches=False, return_distance=True)
    gap[own] = distances
    return {"placed": len(x), "gap": gap, "covers": np.bincount(covered[parallel], minlength=len(x))}
