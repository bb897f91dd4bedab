"""What the bilinear fit of a capacity curve rests on: peak, secant point, ultimate displacement and area."""

from typing import Any

import numpy as np

from vincolo.solvers.search import Floats

# Shears and displacements that differ by this share are equal but for rounding.
_ROUNDING = 1e-9
# A longer curve is drawn by the lowest and highest point of so many stretches.
_STRETCHES = 150


def bilinear_fit(
    d: Floats, V: Floats, secant_share: float, residual_share: float, zero_share: float, cut: float
) -> dict[str, Any]:
    """The points are taken in the order given. `cut`, if above zero, is a displacement at which the curve must end.

    An output that tells what was done to the curve is left out where nothing was.
    """
    known = np.isfinite(d) & np.isfinite(V)
    if not V[known].any():
        return {}
    d, V, told = _from_the_origin(d[known], V[known], zero_share)
    if not len(d):
        return {}
    reached = np.maximum.accumulate(d)
    told["backward"] = np.count_nonzero(reached - d > _ROUNDING * reached[-1]) or np.nan
    told["repeated"] = np.count_nonzero(np.diff(d) == 0) or np.nan
    d = reached
    drawn = _thinned(V)
    told |= {"points": len(drawn), "drawn_d": d[drawn], "drawn_V": V[drawn]}

    is_cut = 0 < cut < d[-1]
    if is_cut:
        d, V = _up_to(d, V, int(np.argmax(d >= cut)), d, cut)
    top = int(V.argmax())
    peak, residual = V[top], residual_share * V[top]
    told |= {"d_peak": d[top], "d_early_drop": _early_drop(d[:top], V[:top], residual_share, zero_share * peak)}
    d_secant = _up_to(d, V, int(np.argmax(secant_share * peak <= V)), V, secant_share * peak)[0][-1]
    if not d_secant > 0:
        return {}
    fallen = top + np.flatnonzero(V[top:] <= residual * (1 + _ROUNDING))
    if len(fallen):
        recovery = V[fallen[0] :].max()
        told["V_recovered"] = recovery if recovery > residual * (1 + _ROUNDING) else np.nan
        told["vertical"] = 1 if d[fallen[0]] == d[fallen[0] - 1] else np.nan
        d, V = _up_to(d, V, fallen[0], V, residual)
    else:
        told["cut_short" if is_cut else "no_drop"] = 1
    area = np.sum(np.diff(d) * (V[1:] + V[:-1])) / 2
    return {"peak": peak, "d_secant": d_secant, "d_ultimate": d[-1], "V_ultimate": V[-1], "area": area} | told


def _from_the_origin(d: Floats, V: Floats, zero_share: float) -> tuple[Floats, Floats, dict[str, Any]]:
    """Moves the curve to the first quadrant, starting from (0, 0). The result is empty if its start cannot be told."""
    top = int(np.abs(V).argmax())
    d_sign, V_sign = np.sign(d[top] - d[0] or d[top]), np.sign(V[top])
    d, V = d * d_sign, V * V_sign
    told: dict[str, Any] = {"mirrored": 1} if min(d_sign, V_sign) < 0 else {}
    zero = zero_share * V[top]
    # Later points have the share squared, as the rule says, or a fine curve's first steps would pass for gravity.
    first = 0 if V[0] > zero else int(np.argmax(max(V[0], 0) + zero * zero_share < V))
    if first == 0:
        if d[0] < 0:
            return d[:0], V[:0], told
        offset, told["V_first"] = 0.0, V[0]
    else:
        offset = _up_to(d, V, first, V, 0.0)[0][-1] if V[first - 1] < -zero else d[first - 1]
        told["offset"] = offset * d_sign or np.nan
    return np.append(0.0, d[first:] - offset), np.append(0.0, V[first:]), told


def _up_to(d: Floats, V: Floats, index: int, along: Floats, level: float) -> tuple[Floats, Floats]:
    """Gives the curve as far as `along` reaches `level`, on the segment that ends at `index`."""
    share = min((level - along[index - 1]) / (along[index] - along[index - 1]), 1.0)
    d_end, V_end = (each[index - 1] + share * (each[index] - each[index - 1]) for each in (d, V))
    return np.append(d[:index], d_end), np.append(V[:index], V_end)


def _early_drop(d: Floats, V: Floats, residual_share: float, zero: float) -> float:
    """Finds where the shear, before its peak, first falls to that share of the most that it had reached."""
    reached = np.maximum.accumulate(V)
    fallen = np.flatnonzero((residual_share * reached >= V) & (reached - V > zero))
    return float(_up_to(d, V, fallen[0], V, residual_share * reached[fallen[0]])[0][-1]) if len(fallen) else np.nan


def _thinned(V: Floats) -> list[int]:
    if len(V) <= 2 * _STRETCHES:
        return list(range(len(V)))
    stretches = np.array_split(np.arange(len(V)), _STRETCHES)
    return sorted(
        {0, len(V) - 1, *(int(each[at]) for each in stretches for at in (V[each].argmin(), V[each].argmax()))}
    )
