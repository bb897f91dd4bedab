"""Plane sections of a rectangle with no tensile strength, and layers of linear reinforcement.

Compression is positive, depths run from the compressed edge, and moments are about mid-depth. The stress is
strength · (1 − (1 − ε/peak_strain)^exponent) up to the peak strain and flat beyond; the exponent is 1 or 2.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# The neutral axis is sought as depth · tan(angle), which covers every position from uniform tension to compression.
_WIDEST_ANGLE = np.pi / 2 - 1e-9
_BITS = 52
# Few rows cost little more with many trials at once, and then need fewer rounds.
_TRIALS_AT_ONCE, _MOST_BITS_A_ROUND = 512, 6
_LEAST_RADIUS = 1e-12


@dataclass(frozen=True)
class _Section:
    """Arrays are shaped (rows, trials, layers), with one place on each axis that they do not vary along."""

    depth: Array
    width: Array
    strength: Array
    peak_strain: Array
    exponent: Array
    edge_limit: Array
    least_radius: Array
    stiffness: Array
    position: Array
    # Where a layer's strain is greatest in tension, and the strain that it bears.
    reach: Array
    limit: Array
    compressed_share: Array

    def curvature(self, axis: Array) -> Array:
        """Gives the greatest curvature that no limit forbids."""
        by_layers = ((self.reach - axis) / self.limit).max(axis=-1, keepdims=True)
        radius: Array = np.maximum(np.maximum(axis / self.edge_limit, by_layers), self.least_radius)
        return 1 / radius

    def resultants(self, axis: Array) -> tuple[Array, Array]:
        curvature, middle = self.curvature(axis), self.depth / 2
        flat = np.minimum(np.maximum(axis - self.peak_strain / curvature, 0), self.depth)
        end = np.minimum(np.maximum(axis, 0), self.depth)
        force, moment = flat, flat * (middle - flat / 2)
        # Simpson's rule is exact on the rising branch, where the moment's integrand is at most cubic.
        for weight, place in ((1, flat), (4, (flat + end) / 2), (1, end)):
            short_of_peak = np.minimum(np.maximum(1 - curvature * (axis - place) / self.peak_strain, 0), 1)
            part = weight * (end - flat) / 6 * (1 - short_of_peak**self.exponent)
            force, moment = force + part, moment + part * (middle - place)
        strain = curvature * (axis - self.position)
        layers = self.stiffness * np.where(strain > 0, self.compressed_share * strain, strain)
        scale = self.strength * self.width
        return (
            scale * force + layers.sum(axis=-1, keepdims=True),
            scale * moment + (layers * (middle - self.position)).sum(axis=-1, keepdims=True),
        )

    def neutral_axis(self, force: Array) -> Array:
        """Gives the depth of the neutral axis, or NaN where no state carries the force."""
        bits = int(np.clip(np.log2(_TRIALS_AT_ONCE / len(force)), 1, _MOST_BITS_A_ROUND))
        trials = np.arange(1, 2**bits).reshape(1, -1, 1)
        low, step = np.full(force.shape, -_WIDEST_ANGLE), 2 * _WIDEST_ANGLE
        least, most = (self.resultants(self.depth * np.tan(angle))[0] for angle in (low, -low))
        for _ in range(-(-_BITS // bits)):
            step /= 2**bits
            short = self.resultants(self.depth * np.tan(low + step * trials))[0] < force
            low = low + step * np.logical_and.accumulate(short, axis=1).sum(axis=1, keepdims=True)
        return np.where((least < force) & (force < most), self.depth * np.tan(low + step), np.nan)


def _by_row(value: Any) -> Array:
    return np.asarray(value, float).reshape(-1, 1, 1)


def section_state(
    *,
    force: Any,
    depth: Any,
    width: Any,
    strength: Any,
    peak_strain: Any,
    exponent: Any,
    edge_strain: Any,
    bar_stiffness: Any,
    bar_cover: Any,
    bar_share: Any,
    bar_limit: Any = np.inf,
    side: Any = 1.0,
    curvature: Any = np.inf,
    layer_stiffness: Any = (),
    layer_depth: Any = (),
    layer_share: Any = (),
    layer_width: Any = 0.0,
    layer_limit: Any = np.inf,
) -> dict[str, Array]:
    """Gives the state under `force` at the first limit reached: `edge_strain`, a limit in tension, or `curvature`.

    Each argument is one figure, or one for each row; those of the layers list them, and hold for every row. The bars
    are two equal layers, `bar_cover` from either edge. A share is the part of the stiffness that acts in compression.
    With `side` −1 the other edge is the compressed one; the moment is positive in the sense of the bending.
    """
    force, depth = np.broadcast_arrays(_by_row(force), _by_row(depth))
    rows, count = len(force), len(layer_stiffness)

    def joined(near: Any, far: Any, layers: Any) -> Array:
        bars = [np.broadcast_to(_by_row(each), (rows, 1, 1)) for each in (near, far)]
        return np.concatenate([*bars, np.broadcast_to(layers, (rows, 1, count))], axis=-1)

    turned = depth / 2 + _by_row(side) * (np.asarray(layer_depth, float) - depth / 2)
    position = joined(bar_cover, depth - _by_row(bar_cover), turned)
    stiffness = joined(bar_stiffness, bar_stiffness, layer_stiffness)
    section = _Section(
        depth=depth,
        width=_by_row(width),
        strength=_by_row(strength),
        peak_strain=_by_row(peak_strain),
        exponent=_by_row(exponent),
        edge_limit=_by_row(edge_strain),
        least_radius=np.maximum(1 / _by_row(curvature), _LEAST_RADIUS),
        stiffness=stiffness,
        position=position,
        reach=position + joined(0, 0, layer_width) / 2,
        limit=np.where(stiffness > 0, joined(bar_limit, bar_limit, layer_limit), np.inf),
        compressed_share=joined(bar_share, bar_share, layer_share),
    )
    axis = section.neutral_axis(force)
    found = {"axis": axis, "curvature": section.curvature(axis), "moment": section.resultants(axis)[1]}
    return {name: each.ravel() for name, each in found.items()}
