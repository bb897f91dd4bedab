"""The walls in which the ends of ties are anchored."""

from typing import Any

import numpy as np

from vincolo.solvers.building.walls import CROSSING, Walls


def plan_anchors(**given: Any) -> dict[str, Any]:
    """An end is anchored in the nearest wall that lies across the tie. Walls that meet there share it equally."""
    walls = Walls.of(given)
    firsts, seconds = (given[f"tie_x{end}"] + 1j * given[f"tie_y{end}"] - walls.origin for end in "12")
    names = ("loose_ends", "anchor_count", "anchor_wall", "anchor_position", "anchor_pull", "anchor_share")
    answers: dict[str, list[Any]] = {name: [] for name in names}
    for first, second, level in zip(firsts, seconds, given["tie_level"], strict=True):
        counts = []
        for end, other in ((first, second), (second, first)):
            if not abs(other - end) > walls.snap:
                counts.append(0)
                continue
            pull = (other - end) / abs(other - end)
            across = np.flatnonzero((walls.level == level) & (abs((pull / walls.along).imag) >= CROSSING - 1e-9))
            distances = walls.distance(across, end)
            near = distances <= walls.thickness[across] / 2 + walls.reach
            held = across[near & (distances <= distances[near].min(initial=np.inf) + walls.snap)]
            counts.append(len(held))
            answers["anchor_wall"] += (held + 1).tolist()
            answers["anchor_position"] += walls.crossing(held, end, pull).tolist()
            # The share of the tie's force that acts towards the wall's left.
            answers["anchor_pull"] += (pull / walls.along[held]).imag.tolist()
            answers["anchor_share"] += [1 / len(held) for _ in held]
        answers["loose_ends"].append(counts.count(0))
        answers["anchor_count"].append(sum(counts))
    return {"anchors": len(answers["anchor_wall"]), **answers}
