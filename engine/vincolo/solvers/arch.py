"""Limit analysis of a chain of rigid blocks between two supports, by linear programming.

Joints and blocks run from left to right, and block k lies between joints k and k + 1, counted from 1. The unknowns are
the left support's force and moment, the tie's force, and one more: a multiplier or a margin. All is scaled to the
chain's own size and weight.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vincolo.solvers.linear import Optimum, cheapest
from vincolo.solvers.search import Floats, first_crossing

Points = NDArray[np.complex128]

_LAST = 4
_THINNEST, _THICKEST = 1e-4, 8.0
_SCALE_PRECISION = 1e-9


@dataclass(frozen=True)
class _Chain:
    """A point is x + iy. At each joint, `force` and `moment` are linear in the unknowns; the sixth term is constant."""

    inner: Points
    outer: Points
    free: NDArray[np.bool_]
    force: Points
    moment: Floats
    tie: float
    friction: float

    def about(self, points: Points) -> Floats:
        return self.moment - (points.conj()[:, None] * self.force).imag

    def limits(self) -> Floats:
        """Limits the thrust at each free joint by the inner edge, the outer edge, and each side of the cone."""
        limits = [self.about(self.inner), -self.about(self.outer)]
        limits += [(each.conj()[:, None] * self.force).real for each in self.cone()]
        return np.array(limits)[:, self.free]

    def cone(self) -> list[Points]:
        along = (self.outer - self.inner) / abs(self.outer - self.inner)
        return [along * (side + 1j * self.friction) for side in (1, -1) if self.friction]

    def solve(self, cost: Floats, last: tuple[float, float], limits: Floats | None = None) -> Optimum:
        rows = (self.limits() if limits is None else limits).reshape(-1, 6)
        return cheapest(cost, rows[:, :5], -rows[:, 5], [(-np.inf, np.inf)] * 3 + [(0, self.tie), last])

    def thrust_line(self, unknowns: Floats) -> Points:
        at_inner, at_outer = (self.about(each) @ np.append(unknowns, 1) for each in (self.inner, self.outer))
        with np.errstate(all="ignore"):
            return np.where(
                self.free, self.inner + (self.outer - self.inner) * at_inner / (at_inner - at_outer), np.nan
            )


def _chain(given: dict[str, Any], sense: float) -> tuple[_Chain, float, float]:
    """Builds the chain of blocks, with its scales of length and of force."""
    inner, outer = given["inner_x"] + 1j * given["inner_y"], given["outer_x"] + 1j * given["outer_y"]
    size, total = float(np.ptp(outer.real) + np.ptp(outer.imag)), float(given["weight"].sum())
    weight, joints = given["weight"] / total, np.arange(1, len(inner) + 1)
    passed, by_x, by_y = (np.append(0, np.cumsum(weight * arm)) for arm in (1, given["x"] / size, given["y"] / size))
    tied, zero = 1.0 * ((joints > given["tie_from"]) & (joints <= given["tie_to"])), np.zeros(len(inner))
    force = np.column_stack([zero + 1, zero + 1j, zero, tied, sense * passed, -1j * passed])
    moment = np.column_stack([zero, zero, zero + 1, -tied * given["tie_y"] / size, -sense * by_y, -by_x])
    chain = _Chain(
        inner / size, outer / size, given["free"] > 0, force, moment, given["tie"] / total, given["friction"]
    )
    return chain, size, total


def arch_thrust(**given: Any) -> dict[str, Any]:
    """Finds whether the arch stands under gravity alone, its least and greatest thrust, and how far its ring could be
    thinned.

    A `friction` of 0 means that nothing slides.
    """
    chain, size, total = _chain(given, 0.0)
    crown = chain.force[len(chain.force) // 2].real[:5]
    found: dict[str, Any] = {"stands": 0, "least_scale": _least_scale(given, friction=0)}
    for name, side in (("least", 1), ("greatest", -1)):
        answer = chain.solve(side * crown, (0, 0))
        found["stands"] |= answer.solved or answer.unbounded
        if answer.solved:
            line = chain.thrust_line(answer.unknowns) * size
            found |= {f"{name}_thrust": crown @ answer.unknowns * total, f"{name}_x": line.real, f"{name}_y": line.imag}
    return found


def arch_least_thrust(**given: Any) -> dict[str, Any]:
    """Finds only whether an arch with no tie stands, and its least thrust. Nothing slides."""
    plain = dict.fromkeys(("tie", "tie_y", "tie_from", "tie_to", "friction"), 0.0)
    chain, _, total = _chain(given | plain, 0.0)
    crown = chain.force[len(chain.force) // 2].real[:5]
    answer = chain.solve(crown, (0, 0))
    if not answer.solved:
        return {"stands": int(answer.unbounded)}
    return {"stands": 1, "least_thrust": crown @ answer.unknowns * total}


def arch_least_thickness(**given: Any) -> dict[str, Any]:
    """Finds how far the ring could be thinned if its joints may slide.

    Where no thickness would do, there is no scale.
    """
    scale = _least_scale(given, given["friction"])
    return {"suffices": int(np.isfinite(scale)), "least_scale": scale}


def _least_scale(given: dict[str, Any], friction: float) -> float:
    """Thins the ring alone about its centre line, on firm springings. Other loads stay as they are."""
    blocks = np.flatnonzero(np.isfinite(given["ring_weight"]))
    joints = np.append(blocks, blocks[-1] + 1)
    weight, ring, x, ring_x, line_x = (given[key][blocks] for key in ("weight", "ring_weight", "x", "ring_x", "line_x"))

    def margin(scale: float) -> float:
        thinned = {"free": given["free"][joints], "y": 0 * x, "tie": 0, "friction": friction}
        for axis in "xy":
            inner, outer = given[f"inner_{axis}"][joints], given[f"outer_{axis}"][joints]
            thinned[f"inner_{axis}"] = (inner + outer - scale * (outer - inner)) / 2
            thinned[f"outer_{axis}"] = (inner + outer + scale * (outer - inner)) / 2
        # A voussoir's weight goes with its thickness, and its centroid leaves the centre line with the square of it.
        thinned["weight"] = weight + (scale - 1) * ring
        moment = weight * x - ring * ring_x + scale * ring * (line_x + scale**2 * (ring_x - line_x))
        chain = _chain(given | thinned | {"x": moment / thinned["weight"]}, 0.0)[0]
        limits = chain.limits()
        limits[..., _LAST] = 1
        answer = chain.solve(-np.eye(5)[_LAST], (-np.inf, 1), limits)
        return -answer.cost if answer.solved else np.nan

    scales = np.array([[_THINNEST, 1.0, _THICKEST]])
    (scale,), (beyond,) = first_crossing(lambda trial: np.array([margin(trial[0])]), scales, _SCALE_PRECISION)
    return 0.0 if beyond < 0 else float(scale) if not beyond and margin(scale) >= 0 else np.nan


def arch_collapse(sense: float, **given: Any) -> dict[str, Any]:
    """Finds the greatest multiplier of the weights, as forces along x times `sense`. The dual gives the mechanism."""
    chain, size, _ = _chain(given, sense)
    answer = chain.solve(-np.eye(5)[_LAST], (0, np.inf))
    if not answer.solved:
        return {}
    flow = -answer.prices.reshape(-1, int(chain.free.sum()))
    places, kinds = np.nonzero(1e-9 * flow.max() < flow.T)
    joints, rates = np.flatnonzero(chain.free)[places], flow[kinds, places]
    rotation = rates * np.array([-1, 1, 0, 0])[kinds]
    slip = -rates * np.array([0 * chain.inner, 0 * chain.inner, *chain.cone()])[kinds, joints] * size
    unit = abs(rotation).max() or abs(slip).max()
    line = chain.thrust_line(answer.unknowns) * size
    hinge = np.array([chain.inner, chain.outer, *[(chain.inner + chain.outer) / 2] * 2])[kinds, joints] * size
    return {
        "multiplier": answer.unknowns[_LAST],
        "hinges": len(joints),
        "joint": joints + 1,
        "rotation": rotation / unit,
        **{f"{name}_x": each.real for name, each in (("hinge", hinge), ("slip", slip / unit), ("thrust", line))},
        **{f"{name}_y": each.imag for name, each in (("hinge", hinge), ("slip", slip / unit), ("thrust", line))},
    }
