"""Checks a formula's dimensions once, so that it can then be computed on bare SI numbers."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from vincolo.formula.parser import FormulaError
from vincolo.formula.tree import COMPARISONS, CONNECTIVES, Aggregate, Given, Name, Number, Operation, Text, Tree
from vincolo.formula.units import DIMENSIONLESS, Dimension, describe
from vincolo.messages.hints import one_of
from vincolo.messages.message import Message


class Sort(StrEnum):
    NUMBER = "number"
    INTEGER = "integer"
    TEXT = "text"
    BOOLEAN = "boolean"
    ROW = "row"


_KINDS = {
    Sort.NUMBER: Message("kind_number"),
    Sort.TEXT: Message("kind_a_text"),
    Sort.BOOLEAN: Message("kind_boolean"),
    Sort.ROW: Message("kind_row"),
}


@dataclass(frozen=True, slots=True)
class Type:
    """What a value is in a formula, where an integer is a number. The number 0 has no dimension, and fits any."""

    sort: Sort
    dimension: Dimension | None = None
    choices: tuple[str, ...] = ()

    def fits(self, other: "Type") -> bool:
        free = self.dimension is None or other.dimension is None
        return self.sort == other.sort and (free or self.dimension == other.dimension)

    def text(self, language: str) -> str:
        kind = describe(self.dimension or DIMENSIONLESS) if self.sort == Sort.NUMBER else _KINDS[self.sort]
        return kind.text(language)


PURE = Type(Sort.NUMBER, DIMENSIONLESS)
BOOLEAN = Type(Sort.BOOLEAN)


def type_of(tree: Tree, declared: Callable[[str], Type]) -> Type:
    match tree:
        case Number(text):
            return PURE if float(text) else Type(Sort.NUMBER)
        case Text():
            return Type(Sort.TEXT)
        case Name(name):
            return declared(name)
        case Given():
            return BOOLEAN
        case Aggregate(op, _, term):
            inner = type_of(term, declared)
            return PURE if op == "count" else _alike(op, [inner], Sort.NUMBER)
        case Operation(op, args, tolerance):
            types = [type_of(arg, declared) for arg in args]
            if tolerance:
                _alike(op, types, Sort.NUMBER)
            return _operation(op, args, types)
    return PURE


def _operation(op: str, args: tuple[Tree, ...], types: list[Type]) -> Type:
    if op in CONNECTIVES:
        return _alike(op, types, Sort.BOOLEAN)
    if op in COMPARISONS:
        _alike(op, types, types[0].sort if op in ("==", "!=") else Sort.NUMBER)
        for side, other in zip(args, reversed(types), strict=True):
            if isinstance(side, Text) and other.choices and side.value not in other.choices:
                raise FormulaError(one_of(side.value, other.choices))
        return BOOLEAN
    if op in ("+", "-", "neg", "abs", "min", "max"):
        return _alike(op, types, Sort.NUMBER)
    if op == "atan2":
        _alike(op, types, Sort.NUMBER)
        return PURE
    first, *rest = [_alike(op, [each], Sort.NUMBER).dimension or DIMENSIONLESS for each in types]
    if op in ("*", "/"):
        return Type(Sort.NUMBER, first * rest[0] if op == "*" else first / rest[0])
    if op == "sqrt":
        return Type(Sort.NUMBER, first**0.5)
    if op == "**" and not rest[0]:
        return Type(Sort.NUMBER, first ** float(_exponent(args[1])) if first else first)
    if op == "**" or first:
        raise FormulaError(
            Message("needs_pure_number", what=Message("an_exponent") if rest else op + "()", found=types[-1])
        )
    return PURE


def _alike(op: str, types: list[Type], sort: Sort) -> Type:
    known = next((each for each in types if each.dimension is not None), types[0])
    for each in types:
        if each.sort != sort:
            raise FormulaError(Message("wrong_operand", operator=op, expected=_KINDS[sort], found=each))
        if not each.fits(known):
            raise FormulaError(Message("mixed_dimensions", operator=op, one=known, other=each))
    return known


def _exponent(tree: Tree) -> Fraction:
    match tree:
        case Number(text) if "e" not in text:
            return Fraction(text)
        case Operation("neg", (inner,)):
            return -_exponent(inner)
        case Operation("/", (top, bottom)) if _exponent(bottom):
            return _exponent(top) / _exponent(bottom)
    raise FormulaError(Message("exponent_not_written"))
