"""Turns a formula's text into a tree. Only a whitelist of Python's syntax is accepted, and none of it is run."""

import ast
import math
import re
import warnings
from functools import lru_cache

from vincolo.files import limits
from vincolo.formula.tree import Aggregate, Formula, Given, Name, Number, Operation, Pi, Span, Text, Tree, aggregates
from vincolo.messages.hints import nearest
from vincolo.messages.message import Message, MessageError

FUNCTIONS = {
    **dict.fromkeys(("sqrt", "abs", "log", "log10", "exp", "sin", "cos", "tan", "asin", "acos", "atan"), 1),
    **dict.fromkeys(("floor", "ceil"), 1),
    "atan2": 2,
}
AGGREGATES: dict[str, tuple[str, Span]] = {
    **{op: (op, "all") for op in ("sum", "count", "min", "max")},
    **{f"{op}_from_here": (op, "from_here") for op in ("sum", "count")},
    **{f"{op}_to_here": (op, "to_here") for op in ("sum", "count")},
}
_OPERATORS: dict[type, str] = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**", ast.USub: "neg",
    ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!=",
    ast.And: "and", ast.Or: "or", ast.Not: "not",
}  # fmt: skip
_ABOUT = 1e-6
_DECIMAL = re.compile(r"\d+(\.\d+)?(e-?\d+)?")


class FormulaError(MessageError):
    pass


@lru_cache(maxsize=4096)
def parse(text: str) -> Formula:
    source = " ".join(text.split())
    return Formula(source, _convert(_syntax(source), source, 0))


def parse_call(text: str) -> tuple[str, list[str]]:
    """Splits a call such as `Se(T1, eta)` into its function and its arguments."""
    match _syntax(text.strip()):
        case ast.Call(func=ast.Name(id=function), args=args, keywords=[]):
            plain = [arg.id for arg in args if isinstance(arg, ast.Name)]
            if len(plain) == len(args):
                return function, plain
    raise FormulaError(Message("bad_call"))


def _syntax(source: str) -> ast.expr:
    if len(source) > limits.FORMULA_LENGTH:
        raise FormulaError(Message("formula_too_long", limit=limits.FORMULA_LENGTH))
    if not source.isascii() or "#" in source:
        raise FormulaError(Message("formula_not_ascii"))
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise FormulaError(Message("formula_syntax", detail=str(getattr(error, "msg", error)))) from None


def _convert(node: ast.expr, source: str, depth: int) -> Tree:
    if depth > limits.FORMULA_DEPTH:
        raise FormulaError(Message("formula_too_deep"))
    written = source[node.col_offset : node.end_col_offset]

    def parts(*nodes: ast.expr) -> tuple[Tree, ...]:
        return tuple(_convert(part, source, depth + 1) for part in nodes)

    match node:
        case ast.Constant(value=str(value)):
            return Text(value)
        case ast.Constant() if _DECIMAL.fullmatch(written) and math.isfinite(float(written)):
            return Number(written)
        case ast.Name(id="pi"):
            return Pi()
        case ast.Name(id=name) if not name.startswith("_"):
            return Name(name)
        case ast.UnaryOp(op=unary, operand=operand) if type(unary) in _OPERATORS:
            return Operation(_OPERATORS[type(unary)], parts(operand))
        case ast.BinOp(left=left, op=binary, right=right) if type(binary) in _OPERATORS:
            return Operation(_OPERATORS[type(binary)], parts(left, right))
        case ast.BoolOp(op=connective, values=values):
            return Operation(_OPERATORS[type(connective)], parts(*values))
        case ast.Compare(left=left, ops=ops, comparators=rest) if all(type(op) in _OPERATORS for op in ops):
            bare, shares = zip(*map(_without_about, (left, *rest)), strict=True)
            sides = parts(*bare)
            links = tuple(
                Operation(_OPERATORS[type(op)], sides[i : i + 2], max(shares[i : i + 2])) for i, op in enumerate(ops)
            )
            return links[0] if len(links) == 1 else Operation("and", links)
        case ast.Call(func=ast.Name(id=function), args=args, keywords=[]):
            return _call(function, parts(*args))
        case ast.BinOp(op=ast.BitXor()):
            raise FormulaError(Message("caret_for_power"))
        case ast.Attribute():
            raise FormulaError(Message("dotted_name_in_formula", name=written))
    raise FormulaError(Message("not_allowed_in_formula", found=written))


def _without_about(side: ast.expr) -> tuple[ast.expr, float]:
    """Gives one side of a comparison, and the tolerance that it asks for."""
    match side:
        case ast.Call(func=ast.Name(id="about"), args=[inner], keywords=[]):
            return inner, _ABOUT
        case ast.Call(func=ast.Name(id="about"), args=[inner, ast.Constant(value=float(share))], keywords=[]) if (
            0 < share < 1
        ):
            return inner, share
    return side, 0.0


def _call(function: str, args: tuple[Tree, ...]) -> Tree:
    if function == "about":
        raise FormulaError(Message("bad_about"))
    if function == "given":
        if len(args) != 1 or not isinstance(args[0], Name):
            raise FormulaError(Message("bad_given"))
        return Given(args[0].id)
    if function in AGGREGATES and len(args) == 1:
        if aggregates(args[0]):
            raise FormulaError(Message("nested_aggregate"))
        return Aggregate(*AGGREGATES[function], args[0])
    if FUNCTIONS.get(function) == len(args) or (function in ("min", "max") and args):
        return Operation(function, args)
    if function in FUNCTIONS or function in AGGREGATES:
        raise FormulaError(Message("wrong_argument_count", function=function, count=len(args)))
    hint = nearest(function, [*FUNCTIONS, *AGGREGATES]) or Message("hint_use_call")
    raise FormulaError(Message("unknown_function", function=function, hint=hint))
