"""The syntax tree of a formula."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal


@dataclass(frozen=True, slots=True)
class Number:
    text: str


@dataclass(frozen=True, slots=True)
class Pi:
    pass


@dataclass(frozen=True, slots=True)
class Text:
    value: str


@dataclass(frozen=True, slots=True)
class Name:
    id: str


@dataclass(frozen=True, slots=True)
class Given:
    """Whether the case supplies an input."""

    id: str


@dataclass(frozen=True, slots=True)
class Operation:
    """An operator (`+ - * / ** neg`), a comparison, `and or not`, or a function such as `sqrt`."""

    op: str
    args: tuple["Tree", ...]
    # In a comparison with `about`, two figures are equal if they differ by no more than this share of the greater.
    tolerance: float = 0.0


Span = Literal["all", "from_here", "to_here"]


@dataclass(frozen=True, slots=True)
class Aggregate:
    op: str
    span: Span
    term: "Tree"


Tree = Number | Pi | Text | Name | Given | Operation | Aggregate

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
CONNECTIVES = ("and", "or", "not")


@dataclass(frozen=True)
class Formula:
    text: str
    tree: Tree

    @cached_property
    def aggregates(self) -> list[Aggregate]:
        return aggregates(self.tree)

    @cached_property
    def outer_names(self) -> list[str]:
        """The names that the formula reads outside any aggregate."""
        return names(self.tree, into_aggregates=False)

    @cached_property
    def asked(self) -> list[str]:
        """The names that the formula passes to `given`."""
        return [part.id for part in walk(self.tree) if isinstance(part, Given)]


def walk(tree: Tree, into_aggregates: bool = True) -> Iterator[Tree]:
    yield tree
    if isinstance(tree, Operation):
        for arg in tree.args:
            yield from walk(arg, into_aggregates)
    elif isinstance(tree, Aggregate) and into_aggregates:
        yield from walk(tree.term)


def names(tree: Tree, into_aggregates: bool = True) -> list[str]:
    """Gives the names whose values a tree reads, in order of appearance."""
    return list(dict.fromkeys(part.id for part in walk(tree, into_aggregates) if isinstance(part, Name)))


def aggregates(tree: Tree) -> list[Aggregate]:
    return list(dict.fromkeys(part for part in walk(tree) if isinstance(part, Aggregate)))


def rewrite(tree: Tree, change: Callable[[Tree], Tree | None]) -> Tree:
    """Gives a copy in which each part for which `change` gives a tree is replaced by it."""
    if (changed := change(tree)) is not None:
        return changed
    if isinstance(tree, Operation):
        return replace(tree, args=tuple(rewrite(arg, change) for arg in tree.args))
    return tree
