"""Computes one column: first which branch each row takes, and then the value that the branch gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vincolo.case.shape import missing
from vincolo.evaluation.column import DEFAULT, GIVEN, NOTHING, OK, SKIPPED, Column, Cursor, Mask, Rows
from vincolo.messages.message import Message
from vincolo.rulebook.literal import Literal, stored

if TYPE_CHECKING:
    from vincolo.evaluation.constructs.base import Construct
    from vincolo.evaluation.expression import Expression
    from vincolo.evaluation.node import CompiledBranch, Node
    from vincolo.evaluation.run import Run


class Routing(NamedTuple):
    """A column with its inputs and defaults filled in, and the rows that are left for each branch."""

    column: Column
    branches: list[tuple[CompiledBranch, Construct, Rows]]
    # The rows to which the definition applies, and for which the case gives no value.
    applicable: Rows


def with_inputs(run: Run, node: Node) -> Cursor:
    """Gives a column that holds what the case gives, and a cursor on the rows that are left to compute."""
    given, column = run.inputs(node), run.blank(node)
    if len(given.rows):
        column.data[given.rows], column.state[given.rows], column.branch[given.rows] = given.values, OK, GIVEN
    if given.supplied:
        done = Cursor(run, column, node.supply(run, column))
        done = done.take(column.state.take(done.owners) == OK)
        limits = node.definition.range
        if limits.limits:
            _fail(done.take(~limits.holds(column.data[done.owners])), Message("result_out_of_range", range=limits))
    return Cursor(run, column, (column.branch == NOTHING).nonzero()[0])


def route(node: Node, left: Cursor) -> Routing:
    definition, column = node.definition, left.column
    if not len(left):
        return Routing(column, [], left.owners)
    cursor = applicable(left, node.plan.guards)
    if definition.default is not None:
        column.data[cursor.owners] = stored(definition.default)
        column.state[cursor.owners], column.branch[cursor.owners] = OK, DEFAULT
    elif node.plan.ways:
        return Routing(column, _share_out(node, cursor), cursor.owners)
    elif not definition.absent_if_omitted:
        _fail(cursor, missing(definition))
    return Routing(column, [], left.owners[:0])


def _share_out(node: Node, pending: Cursor) -> list[tuple[CompiledBranch, Construct, Rows]]:
    column, shares = pending.column, []
    for index, way in enumerate(node.plan.ways):
        if not len(pending):
            break
        rows = pending
        if way.conditions:
            taken, declined = _test_conditions(pending, way.conditions)
            rows, pending = pending.take(taken), pending.take(declined)
        if len(rows) and way.construct:
            column.branch[rows.owners] = index
            shares.append((way, way.construct, rows.owners))
        elif len(rows) and not node.definition.absent_if_omitted:
            column.branch[rows.owners] = index
            unforeseen = Message("no_branch_applies", path=way.rule.path)
            _fail(rows, missing(node.definition) if node.definition.is_input else unforeseen)
        if not way.conditions:
            break
    return shares


def fill(run: Run, node: Node, routing: Routing) -> Column:
    column, limits = routing.column, node.definition.range
    if not routing.branches:
        return column
    for way, construct, rows in routing.branches:
        where = slice(None) if len(rows) == len(column.state) else rows
        column.data[where], column.state[where] = construct.evaluate(Cursor(run, column, rows))
        if way.bound:
            column.bound[rows] = way.bound
    if node.plan.bound_like or limits.limits:
        done = Cursor(run, column, routing.applicable).take(column.state.take(routing.applicable) == OK)
        if node.plan.bound_like:
            column.bound[done.owners] = node.plan.bound_like.bounds(done)
        if limits.limits:
            _fail(done.take(~limits.holds(column.data[done.owners])), Message("result_out_of_range", range=limits))
    return column


def overridden(computed: Column, overrides: Mapping[int, Literal]) -> Column:
    if not overrides:
        return computed
    column = replace(computed, computed=computed)
    column.data, column.state, column.bound = computed.data.copy(), computed.state.copy(), computed.bound.copy()
    for row, value in overrides.items():
        column.data[row], column.state[row], column.bound[row] = stored(value), OK, 0
    return column


def applicable(cursor: Cursor, guards: tuple[Expression, ...]) -> Cursor:
    if not guards:
        return cursor
    taken, declined = _test_conditions(cursor, guards)
    cursor.column.state[cursor.owners[declined]] = SKIPPED
    return cursor.take(taken)


def _test_conditions(cursor: Cursor, conditions: tuple[Expression, ...]) -> tuple[Mask, Mask]:
    """Finds the rows where all conditions hold, and those where one is false.

    Any other takes the state of what it lacked.
    """
    if not conditions or not len(cursor):
        return np.ones(len(cursor), bool), np.zeros(len(cursor), bool)
    condition = conditions[0]
    data, state = cursor.run.steady(condition, condition.nodes, cursor, lambda: condition.evaluate(cursor))
    taken = data == 1
    declined = ~taken
    if np.count_nonzero(state):
        known = state == OK
        cursor.column.state[cursor.owners[~known]] = state[~known]
        taken, declined = taken & known, declined & known
    if len(conditions) > 1:
        rest = taken.nonzero()[0]
        taken[rest], declined[rest] = _test_conditions(cursor.take(rest), conditions[1:])
    return taken, declined


def _fail(cursor: Cursor, message: Message) -> None:
    if not len(cursor):
        return
    state = np.zeros(len(cursor), np.int8)
    cursor.fail(state, state == OK, message)
    cursor.column.state[cursor.owners] = state
