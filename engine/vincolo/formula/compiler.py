"""Compiles arithmetic through sympy into a function on numpy arrays."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import cache, lru_cache, reduce
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray
from sympy.printing.numpy import NumPyPrinter

from vincolo.formula.tree import COMPARISONS, Name, Number, Operation, Pi, Tree, rewrite

Floats = NDArray[np.float64]

_BUILDERS: dict[str, Callable[..., Any]] = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "/": lambda a, b: a / b,
    "**": lambda a, b: sympy.Pow(a, b, evaluate=False),
    "neg": lambda a: -a,
    "sqrt": lambda a: sympy.Pow(a, sympy.S.Half, evaluate=False),
    "abs": lambda a: sympy.Abs(a, evaluate=False),
    "min": lambda *args: sympy.Min(*args, evaluate=False),
    "max": lambda *args: sympy.Max(*args, evaluate=False),
    "ceil": lambda a: sympy.ceiling(a, evaluate=False),
    "log10": lambda a: sympy.log(a, evaluate=False) / sympy.log(10),
}
_NUMPY = ("sqrt", "abs", "log", "exp", "sin", "cos", "tan", "arcsin", "arccos", "arctan", "arctan2", "floor", "ceil")
# Naming the "numpy" module instead would import all of its subpackages.
_NAMESPACE = {name: getattr(np, name) for name in (*_NUMPY, "minimum", "maximum")} | {"reduce": reduce}


def compute(tree: Tree, values: Mapping[str, Any], size: int) -> Floats:
    """The value of `tree` in each of `size` rows. It is NaN wherever any part of it is undefined."""
    function, leaves = _compile(tree)
    arguments = [
        np.asarray(values[leaf], dtype=np.float64) if isinstance(leaf, str) else np.float64(leaf) for leaf in leaves
    ]
    result = np.empty(size)
    with np.errstate(all="raise", under="ignore"):
        _fill(result, function, arguments)
    return result


def _fill(result: Floats, function: Callable[..., Any], arguments: list[Any]) -> None:
    try:
        result[:] = function(*arguments)
    except FloatingPointError:
        # A quiet infinity could hide inside min(), so find the rows that raise by halving.
        if len(result) <= 1:
            result[:] = np.nan
            return
        for half in (slice(len(result) // 2), slice(len(result) // 2, None)):
            _fill(result[half], function, [each[half] if each.ndim else each for each in arguments])


@lru_cache(maxsize=4096)
def _compile(tree: Tree) -> tuple[Callable[..., Any], tuple[str | float, ...]]:
    leaves: list[str | float] = []

    # Each leaf gets a symbol of its own, so sympy can neither cancel x/x nor work out 9**9**9**9.
    def slot(part: Tree) -> Tree | None:
        match part:
            case Name(name):
                leaves.append(name)
            case Number(text):
                leaves.append(float(text))
            case Pi():
                leaves.append(math.pi)
            case _:
                return None
        return Name(f"x{len(leaves) - 1}")

    shape = rewrite(tree, slot)
    return _lambdify(shape, len(leaves)), tuple(leaves)


@lru_cache(maxsize=4096)
def _lambdify(shape: Tree, slots: int) -> Callable[..., Any]:
    symbols = [sympy.Symbol(f"x{index}") for index in range(slots)]
    function: Callable[..., Any] = sympy.lambdify(
        symbols, _to_sympy(shape), modules=[_NAMESPACE], printer=_printer(), docstring_limit=0
    )
    return function


@cache
def derivatives(op: str, count: int) -> Callable[..., list[float]]:
    """From an operation's arguments to its value, and then its slope by each of them."""
    symbols = sympy.symbols(f"x:{count}", real=True)
    value = _to_sympy(Operation(op, tuple(Name(each.name) for each in symbols)))
    value = value.xreplace({sympy.Symbol(each.name): each for each in symbols})
    slopes = [0 if op in ("floor", "ceil") else value.diff(each) for each in symbols]
    function = sympy.lambdify(symbols, [value, *slopes], modules=[_NAMESPACE | {"sign": np.sign}], printer=_printer())

    def at(*values: float) -> list[float]:
        with np.errstate(all="ignore"):
            return [float(each) for each in function(*map(np.float64, values))]

    return at


def _printer() -> Any:
    return NumPyPrinter({"fully_qualified_modules": False, "inline": True, "order": "none"})


def _to_sympy(shape: Tree) -> Any:
    if isinstance(shape, Name):
        return sympy.Symbol(shape.id)
    if not isinstance(shape, Operation):
        raise TypeError(f"not arithmetic: {shape}")
    args = [_to_sympy(arg) for arg in shape.args]
    if shape.op in _BUILDERS:
        return _BUILDERS[shape.op](*args)
    return getattr(sympy, shape.op)(*args, evaluate=False)


COMPARE = dict(
    zip(COMPARISONS, (operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne), strict=True)
)
# In SI. Two terms that cancel leave less than this, and no share of zero would absorb it.
_NEARLY_ZERO = 1e-9


def compare(comparison: Operation, left: Any, right: Any) -> Any:
    if comparison.tolerance:
        slack = np.maximum(comparison.tolerance * np.maximum(abs(left), abs(right)), _NEARLY_ZERO)
        left = np.where(abs(left - right) <= slack, right, left)
    return COMPARE[comparison.op](left, right)
