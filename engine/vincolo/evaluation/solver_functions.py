"""A function that a rule hands to a solver. It may read only its parameters, constants and other such functions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import Cursor
from vincolo.evaluation.expression import expect
from vincolo.evaluation.links import Link
from vincolo.evaluation.portable_function import Call, PortableFunction
from vincolo.formula.dimensions import Sort, Type
from vincolo.formula.parser import FormulaError, parse_call
from vincolo.formula.tree import Given, Name, Text, Tree, names, walk
from vincolo.formula.units import parse_unit
from vincolo.messages.message import Message
from vincolo.rulebook.keys import ConstructKind
from vincolo.rulebook.literal import stored

if TYPE_CHECKING:
    from vincolo.evaluation.node import Node


def measured_in(unit: str) -> Type:
    return Type(Sort.NUMBER, parse_unit(unit).in_formulas)


class SolverFunction:
    def __init__(self, name: str, binder: Binder, takes: Sequence[str], gives: str) -> None:
        link = binder.locate(name)
        self._function, parameters = link.node, link.node.definition.parameters
        if len(parameters) != len(takes):
            raise FormulaError(Message("wrong_function_arity", expected=len(takes), name=name, found=len(parameters)))
        for own, due in zip(parameters.values(), takes, strict=True):
            expect(Type(Sort.NUMBER, own.in_formulas), measured_in(due))
        expect(link.node.definition.type, measured_in(gives))
        # One use of it, on arguments that never apply, has it checked and counted among the needs like any call.
        self._use = replace(link, node=_idle_use(link.node))
        _ = self._use.node.plan
        binder.needs.append(self._use.node)
        self._constants: dict[Node, Link] = {}
        _portable(link.node, lambda node: self._note(node, binder))

    def _note(self, constant: Node, binder: Binder) -> float:
        self._constants[constant] = binder.link(constant.name)
        return 0.0

    def fetch(self, cursor: Cursor) -> PortableFunction:
        """Gives the function with its constants as the run has them, overrides included."""
        source = object()
        found = {node: link.fetch(cursor, source, node.key) for node, link in self._constants.items()}
        cursor.note(source, self._function.key, self._use.node, *self._use.locate(cursor))
        return _portable(self._function, lambda node: float(found[node].data[0]))


def _idle_use(function: Node) -> Node:
    new, definition, arguments = type(function), function.definition, {}
    for name in definition.parameters:
        absent = definition.parameter(name, optional="absent")
        arguments[name] = Link((), new(function.graph, function.scope, f"{function.key}.{name}", absent))
    body = function.binder().inside(Link((), function), arguments)
    return new(function.graph, function.scope, function.key, definition, body)


def _portable(function: Node, constant: Callable[[Node], float], callers: tuple[Node, ...] = ()) -> PortableFunction:
    definition, binder = function.definition, function.binder()
    if function in callers:
        raise FormulaError(Message("function_calls_itself", name=function.key))
    others: dict[str, float | Call] = {}

    def call(name: str, arguments: Sequence[str] | None = None) -> Call:
        inner = _portable(binder.locate(name).node, constant, (*callers, function))
        return Call(inner, tuple(inner.parameters if arguments is None else arguments))

    def learn(read: Sequence[str]) -> None:
        for name in [each for each in read if each not in definition.parameters and each not in others]:
            node = binder.locate(name).node
            if node.definition.parameters:
                others[name] = call(name)
            elif node.definition.is_given_by(ConstructKind.CONSTANT) and not (
                node.definition.is_input or node.scope.parent
            ):
                others[name] = constant(node)
            else:
                raise FormulaError(Message("solver_function_reads_value", function=function.key, name=name))

    def plain(tree: Tree) -> Tree:
        if any(isinstance(part, Given | Text) for part in walk(tree)):
            raise FormulaError(Message("solver_function_reads_case", function=function.key))
        learn(names(tree))
        return tree

    branches: list[tuple[Tree | None, Tree | float]] = []
    for branch in definition.branches:
        body, condition = branch.body, plain(branch.when.value.tree) if branch.when else None
        if branch.kind is ConstructKind.CONSTANT:
            branches.append((condition, float(stored(definition.read(body.data["constant"])))))
        elif branch.kind is ConstructKind.FORMULA:
            branches.append((condition, plain(body.formula("formula").value.tree)))
        elif branch.kind is ConstructKind.CALL:
            name, arguments = parse_call(body.get("call", str))
            learn(arguments)
            others[text := body.get("call", str)] = call(name, arguments)
            branches.append((condition, Name(text)))
        else:
            raise FormulaError(Message("solver_function_not_plain", name=function.key))
    return PortableFunction(function.key, tuple(definition.parameters), tuple(others.items()), tuple(branches))
