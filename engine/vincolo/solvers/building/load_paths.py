"""The share of each pier's load that reaches each pier below it."""

from collections import defaultdict
from typing import Any

import numpy as np

from vincolo.solvers.building.walls import Walls


def plan_load_paths(**given: Any) -> dict[str, Any]:
    """A pier stands between `near` and `far`, and takes whatever rests on its wall between `start` and `end`."""
    walls, on = Walls.of(given), given["pier_wall"].astype(np.intp) - 1
    piers: dict[int, list[int]] = defaultdict(list)
    for pier, wall in enumerate(on.tolist()):
        piers[wall].append(pier)
    sources: list[dict[int, float]] = [defaultdict(float) for _ in on]
    for pier in np.argsort(-walls.level[on], kind="stable").tolist():
        overlaps = {}
        for lower in (support.lower for support in walls.under[on[pier]]):
            near, far = walls.carried_over(on[pier], given["pier_near"][pier], given["pier_far"][pier], lower)
            for each in piers[lower]:
                overlaps[each] = min(far, given["pier_end"][each]) - max(near, given["pier_start"][each])
        for lower, share in _shares(overlaps).items():
            for source, part in (*sources[pier].items(), (pier, 1.0)):
                sources[lower][source] += share * part
    return {
        "paths": sum(map(len, sources)),
        "source_count": [len(each) for each in sources],
        "source_pier": [source + 1 for each in sources for source in sorted(each)],
        "source_share": [each[source] for each in sources for source in sorted(each)],
    }


def _shares(overlaps: dict[int, float]) -> dict[int, float]:
    """A pier that stands just beyond the end of the wall below rests on the nearest pier."""
    bearing = {pier: overlap for pier, overlap in overlaps.items() if overlap > 1e-9}
    if overlaps and not bearing:
        return {max(overlaps, key=overlaps.__getitem__): 1.0}
    return {pier: overlap / sum(bearing.values()) for pier, overlap in bearing.items()}
