"""A rule's function as a solver gets it: formula trees and figures alone, so that it can go to another process."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from vincolo.formula.compiler import COMPARE, Floats, compare, compute
from vincolo.formula.tree import Operation, Tree


class UndefinedError(ValueError):
    """Its argument says which function has no value."""


@dataclass(frozen=True)
class Call:
    function: "PortableFunction"
    arguments: tuple[str, ...]


@dataclass(frozen=True)
class PortableFunction:
    """Called on SI arrays, which broadcast. The first branch whose condition holds gives each element."""

    name: str
    parameters: tuple[str, ...]
    # The other names in its formulas.
    others: tuple[tuple[str, float | Call], ...]
    branches: tuple[tuple[Tree | None, Tree | float], ...]

    def __call__(self, *arguments: Any) -> Floats:
        result = self._values(arguments)
        if not np.isfinite(result).all():
            raise UndefinedError(self.name)
        return result

    def _values(self, arguments: tuple[Any, ...]) -> Floats:
        arrays = np.broadcast_arrays(*arguments)
        known: dict[str, Any] = {name: each.ravel() for name, each in zip(self.parameters, arrays, strict=True)}
        size = arrays[0].size
        for name, other in self.others:
            known[name] = (
                other.function._values(tuple(known[each] for each in other.arguments))
                if isinstance(other, Call)
                else np.full(size, other)
            )
        result, waiting = np.full(size, np.nan), np.ones(size, bool)
        for condition, body in self.branches:
            taken = waiting
            if condition is not None:
                truth = _truth(condition, known, size)
                taken, waiting = waiting & (truth == 1), waiting & (truth == 0)
            if isinstance(body, float):
                result[taken] = body
            elif count := int(np.count_nonzero(taken)):
                result[taken] = compute(
                    body, known if count == size else {k: v[taken] for k, v in known.items()}, count
                )
        return result.reshape(arrays[0].shape)


def _truth(tree: Tree, known: Mapping[str, Any], size: int) -> Floats:
    """Gives 1, 0, or NaN where the condition is undefined.

    As in Python, a later part counts only if earlier ones do not decide.
    """
    assert isinstance(tree, Operation)
    if tree.op in COMPARE:
        left, right = (compute(arg, known, size) for arg in tree.args)
        return np.where(np.isnan(left + right), np.nan, compare(tree, left, right))
    parts = [_truth(arg, known, size) for arg in tree.args]
    if tree.op == "not":
        return 1 - parts[0]
    return reduce(lambda first, later: np.where(first == (tree.op == "and"), later, first), parts)
