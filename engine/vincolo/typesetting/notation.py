"""Lays a formula out. Where parentheses go is decided here, once, for every output format."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise

from vincolo.formula.tree import COMPARISONS, Aggregate, Given, Name, Number, Operation, Pi, Text, Tree
from vincolo.typesetting.values import number_text

NO_BREAK = "\xa0"
RELATIONS = {"<": "<", "<=": "≤", ">": ">", ">=": "≥", "==": "=", "!=": "≠"}
_WORDS = {"and": ("e", "and"), "or": ("oppure", "or"), "not": ("non", "not"), "given": ("assegnato", "given")}
_FUNCTIONS = {"log": "ln", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_SPANS = {"all": "", "from_here": "j≥i", "to_here": "j≤i"}
_BARE_NUMBER = re.compile(r"[\d.,]+")
_SYMBOL_PART = re.compile(r"([_^]?)(?:(?<=[_^])(?:\{([^}]*)\}|([^\s_^(){}·²]+))|([^_^]+))")


class Level(IntEnum):
    """How tightly a piece holds together. One that is too loose for its place gets parentheses."""

    LOGIC = 0
    RELATION = 1
    SUM = 2
    NEGATIVE = 3
    QUOTIENT = 4
    SERIES = 5
    PRODUCT = 6
    FACTOR = 7
    CALL = 8
    ATOM = 9


@dataclass(frozen=True, slots=True)
class Piece:
    """`width` is a guess in characters, and `height` one in lines."""

    text: str
    level: Level
    width: float
    height: float = 1


Leaf = Callable[[str], Piece]


def symbol_parts(symbol: str) -> list[tuple[str, str]]:
    """Splits `T_C^*` into [("", "T"), ("_", "C"), ("^", "*")]."""
    return [(found[1], found[2] or found[3] or found[4] or "") for found in _SYMBOL_PART.finditer(symbol)]


class Notation(ABC):
    def __init__(self, language: str) -> None:
        self.language = language
        self._symbols: dict[str, Piece] = {}

    @abstractmethod
    def plain(self, text: str, level: Level = Level.ATOM) -> Piece: ...

    @abstractmethod
    def _symbol(self, symbol: str) -> str: ...

    @abstractmethod
    def _raised(self, base: Piece, exponent: Piece) -> Piece: ...

    def _stacked(self, top: Piece, bottom: Piece) -> Piece | None:
        return None

    def _under_root(self, inner: Piece) -> Piece | None:
        return None

    def _fence(self, mark: str, height: float) -> Piece:
        return self.plain(mark)

    def _times(self, width: float) -> str:
        return "·"

    def symbol(self, symbol: str) -> Piece:
        if symbol not in self._symbols:
            self._symbols[symbol] = self._laid_symbol(symbol)
        return self._symbols[symbol]

    def _laid_symbol(self, symbol: str) -> Piece:
        parts = symbol_parts(symbol)
        width = sum(len(text) * (0.75 if mark else 1.1) for mark, text in parts)
        compound = re.search(r"[ ·²^]", symbol) or (symbol.startswith("Σ") and len(symbol) > 1)
        level = Level.SERIES if symbol.startswith("Σ") and compound else Level.FACTOR if compound else Level.ATOM
        return Piece(self._symbol(symbol), level, width)

    def figure(self, text: str) -> Piece:
        """Lays out a number with its unit."""
        bare = _BARE_NUMBER.fullmatch(text)
        level = Level.ATOM if bare else Level.NEGATIVE if text[:1] in "−<>" else Level.FACTOR
        return self.plain(text, level)

    def join(self, pieces: Sequence[Piece | str], level: Level) -> Piece:
        parts = [self.plain(piece) if isinstance(piece, str) else piece for piece in pieces]
        text = "".join(part.text for part in parts)
        return Piece(text, level, sum(part.width for part in parts), max(part.height for part in parts))

    def fenced(self, inner: Piece, marks: str = "()") -> Piece:
        return self.join([self._fence(marks[0], inner.height), inner, self._fence(marks[1], inner.height)], Level.ATOM)

    def lay(self, tree: Tree, leaf: Leaf, flat: bool = False) -> Piece:
        """`flat` keeps fractions on the line, as in an exponent."""
        match tree:
            case Number(text):
                return self.figure(number_text(text, self.language))
            case Pi():
                return self.plain("π")
            case Text(value):
                return self.plain(value)
            case Name(name):
                return leaf(name)
            case Given(name):
                return self.join([leaf(name), f" {self._word('given')}"], Level.RELATION)
            case Aggregate(op, span, term):
                return self._aggregate(op, span, self.lay(term, leaf, flat))
            case Operation("**", (base, exponent)):
                below = self._at_least(Level.ATOM, self.lay(base, leaf, flat))
                return self._raised(below, self.lay(exponent, leaf, flat=True))
            case Operation("and", args) if chain := _chain(args):
                pieces: list[Piece | str] = [self.lay(chain[0].args[0], leaf, flat)]
                for link in chain:
                    pieces += [f" {RELATIONS[link.op]}{NO_BREAK}", self.lay(link.args[1], leaf, flat)]
                return self.join(pieces, Level.RELATION)
            case Operation(op, args):
                return self._operation(op, [self.lay(arg, leaf, flat) for arg in args], flat)

    def _operation(self, op: str, args: list[Piece], flat: bool) -> Piece:
        first, last = args[0], args[-1]
        if op in ("+", "-"):
            sign = f" {'+' if op == '+' else '−'}{NO_BREAK}"
            signed = last.level <= Level.NEGATIVE
            return self.join([first, sign, self.fenced(last) if signed else last], Level.SUM)
        if op == "neg":
            return self.join(["−", self._at_least(Level.QUOTIENT, first)], Level.NEGATIVE)
        if op == "*":
            left = first if first.level == Level.NEGATIVE else self._at_least(Level.PRODUCT, first)
            right = last if last.level == Level.SERIES else self._at_least(Level.FACTOR, last)
            level = Level.PRODUCT if left.level != Level.NEGATIVE else Level.NEGATIVE
            sign = self._times(left.width + right.width)
            return self.join([left, Piece(sign, Level.ATOM, 1.2), right], min(level, right.level, left.level))
        if op == "/":
            inline: list[Piece | str] = [self._at_least(Level.PRODUCT, first), "/", self._at_least(Level.CALL, last)]
            return (None if flat else self._stacked(first, last)) or self.join(inline, Level.QUOTIENT)
        if op == "sqrt":
            return self._under_root(first) or self.join(["√", self.fenced(first)], Level.FACTOR)
        if op == "abs":
            return self.fenced(first, "||")
        if op in RELATIONS:
            return self.join([first, f" {RELATIONS[op]}{NO_BREAK}", last], Level.RELATION)
        if op == "not":
            return self.join([f"{self._word(op)} ", self.fenced(first)], Level.RELATION)
        if op in ("and", "or"):
            return self._listed(
                [self._at_least(Level.RELATION, arg) for arg in args], f" {self._word(op)} ", Level.LOGIC
            )
        return self.join([_FUNCTIONS.get(op, op), self.fenced(self._listed(args, "; ", Level.SUM))], Level.CALL)

    def _aggregate(self, op: str, span: str, term: Piece) -> Piece:
        name = self._symbol("Σ_{" + _SPANS[span] + "}") if span != "all" else self.plain("Σ").text
        if op == "sum":
            sign = Piece(name, Level.ATOM, 1.5 + len(_SPANS[span]) * 0.75)
            bare = term.level == Level.ATOM
            return self.join([sign, term if bare else self.fenced(term)], Level.SERIES)
        label = "#" if op == "count" else op
        head = Piece(self._symbol("#_{" + _SPANS[span] + "}"), Level.ATOM, 4) if span != "all" else self.plain(label)
        return self.join([head, self.fenced(term)], Level.FACTOR)

    def _listed(self, items: list[Piece], separator: str, level: Level) -> Piece:
        return self.join([part for item in items for part in (self.plain(separator), item)][1:], level)

    def _at_least(self, level: Level, piece: Piece) -> Piece:
        return piece if piece.level >= level else self.fenced(piece)

    def _word(self, key: str) -> str:
        return _WORDS[key][self.language != "it"]


def _chain(args: tuple[Tree, ...]) -> list[Operation]:
    """Gives the links of `a <= b < c`, if that is what these are."""
    links = [arg for arg in args if isinstance(arg, Operation) and arg.op in COMPARISONS]
    joined = len(links) == len(args) and all(one.args[1] == other.args[0] for one, other in pairwise(links))
    return links if joined else []


class PlainText(Notation):
    def plain(self, text: str, level: Level = Level.ATOM) -> Piece:
        return Piece(text.replace(NO_BREAK, " "), level, len(text))

    def _symbol(self, symbol: str) -> str:
        return symbol.replace("^*", "*")

    def _times(self, width: float) -> str:
        return " · "

    def _raised(self, base: Piece, exponent: Piece) -> Piece:
        if exponent.text in ("2", "3"):
            return self.join([base, "²" if exponent.text == "2" else "³"], Level.FACTOR)
        return self.join([base, "^", self._at_least(Level.ATOM, exponent)], Level.FACTOR)
