"""Three rigid bodies between four hinges, followed through finite rotations."""

import numpy as np

from vincolo.solvers.search import Floats

_STEPS = 4000


def four_bar(
    sense: float, hinge_x: Floats, hinge_y: Floats, rotation: Floats, weight: Floats, x: Floats, y: Floats
) -> dict[str, float]:
    """Finds the displacement at which gravity stops resisting.

    It is that of the bodies along `sense`, averaged by weight and first motion. Each body follows the hinge of the same
    place, so the fourth hinge has none.
    """
    a, b, c, d = hinge_x + 1j * hinge_y
    centroids, weights = (x + 1j * y)[:3, None], weight[:3]
    first = np.exp(1j * rotation[0] * np.linspace(0, np.pi / 2, _STEPS) ** 2 / (np.pi / 2))
    moved_b = a + (b - a) * first
    with np.errstate(invalid="ignore"):
        reach = abs(d - moved_b)
        angle = np.arccos((abs(c - b) ** 2 + reach**2 - abs(d - c) ** 2) / (2 * abs(c - b) * reach))
        second = (d - moved_b) / reach * np.exp(1j * np.sign(((c - b) / (d - b)).imag) * angle) * abs(c - b) / (c - b)
        third = (moved_b + (c - b) * second - d) / (c - d)
        places = [a + (centroids[0] - a) * first, moved_b + (centroids[1] - b) * second, d + (centroids[2] - d) * third]
    moves = np.array(places) - centroids
    energy = weights @ moves.imag
    falling = np.flatnonzero(np.diff(energy[10:]) <= 0)
    if not len(falling):
        return {}
    mode = weights * moves[:, 10].real
    return {"displacement": float(sense * mode @ moves[:, 10 + falling[0]].real / mode.sum())}
