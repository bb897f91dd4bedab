"""`solve`: the least value that makes a condition true. `minimise`: the value that makes a quantity least.

What they look at depends on the value sought. That is the one cycle that the language allows.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import MISSING, OK, Cursor, States, Values
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.expression import Expression, expect, worst
from vincolo.evaluation.picked_rows import in_fewest_rows
from vincolo.evaluation.trials import Goal, Trials
from vincolo.evaluation.working import StepKind, Working
from vincolo.formula.dimensions import BOOLEAN, Sort, Type
from vincolo.formula.tree import Operation, Tree
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields
from vincolo.rulebook.scope import Scope
from vincolo.solvers.search import Floats, first_crossing, least, subdivide
from vincolo.solvers.wide_search import first_crossing_wide, least_wide

if TYPE_CHECKING:
    from vincolo.evaluation.account import Account
    from vincolo.evaluation.node import Node

# The range is scanned in about this many steps before the search narrows down.
_SCAN = 32


class Search(Construct):
    kind = StepKind.SOLVED

    def _bind(self, fields: Fields, key: str, binder: Binder, definition: Definition, due: Type) -> None:
        if binder.owner is None or binder.callers:
            raise fields.error(key, Message("search_in_function"))
        self._owner = binder.owner
        watched: list[Node] = []
        self.watched = watched
        self.goal = Expression.read(fields.formula(key), replace(binder, needs=watched), due)
        with fields.blame("between"):
            self._over = binder.spread(fields.get("over", str)) if "over" in fields else None
            self._knots = {name: binder.link(name, self._over) for name in fields.texts("between")}
            for link in self._knots.values():
                expect(link.node.definition.type, definition.type)
        if len(self._knots) != (1 if self._over else 2):
            raise fields.error("between", Message("bad_search_ends"))

    @cached_property
    def affected(self) -> frozenset[Node]:
        """The values that must be computed again at each trial."""
        return self._owner.graph.between(self.watched, self._owner)

    def _grid(self, cursor: Cursor) -> tuple[Floats, States]:
        if self._over is None:
            ends = [link.fetch(cursor, self, name) for name, link in self._knots.items()]
            knots, state = np.column_stack([end.data for end in ends]), worst(*(end.state for end in ends))
            cursor.fail(state, (state == OK) & (knots[:, 0] > knots[:, 1]), Message("empty_search_range"))
        else:
            [(name, link)] = self._knots.items()
            positions, members, state = self._over.pairs(cursor)
            column = link.fetch(cursor.paired(positions, members), self, name)
            np.maximum.at(state, positions, column.state)
            counts = np.bincount(positions, minlength=len(cursor))
            cursor.fail(state, (state == OK) & (counts < 2), Message("search_needs_two_rows"))
            places = (
                np.minimum(np.arange(max(counts.max(), 2)), counts[:, None] - 1) + (counts.cumsum() - counts)[:, None]
            )
            knots = np.sort(np.append(column.data, np.nan)[places], axis=1)
        return subdivide(knots, max(_SCAN // (knots.shape[1] - 1), 4)), state

    def _search(self, cursor: Cursor, tree: Tree, find: Callable[[Trials, Floats, States], Floats]) -> Values:
        (grid, state), goal = self._grid(cursor), Goal(self._owner, self.affected, self.goal, tree)

        def within(scope: Scope) -> tuple[Floats, States]:
            found = find(trials := Trials(cursor, goal, scope), grid, state)
            return found, worst(state, trials.state_at(found))

        scopes = {node.scope for node in (self._owner, *self.affected)}
        return self._conclude(cursor, *in_fewest_rows(cursor.run, scopes, within))

    def _conclude(self, cursor: Cursor, found: Floats, state: States) -> Values:
        # Only the rows are noted: these values can be computed once this one is known.
        for name, link in self.goal.links.items():
            cursor.note(self.goal, name, link.node, *link.locate(cursor))
        message = Message("search_undefined", formula=self.goal.formula.text)
        cursor.fail(state, state == MISSING, message, vague=True)
        return Values(found, state)

    def outline(self) -> Working:
        return Working(
            goal=self.goal.statement(),
            note=Message("note_search", ends=Words.of(lambda each: Message("and").text(each).join(self._knots))),
        )

    def describe(self, account: Account) -> Working:
        return Working(
            goal=account.statement(self.goal),
            minimised=isinstance(self, Minimise),
            keys=account.beyond(self.affected.__contains__),
        )


class Solve(Search):
    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._bind(fields, "solve", binder, definition, BOOLEAN)
        tree = self.goal.formula.tree
        if not isinstance(tree, Operation) or tree.op not in (">=", "<="):
            raise fields.error("solve", Message("not_one_comparison"))
        self._excess = Operation("-", tree.args if tree.op == ">=" else tree.args[::-1])

    def evaluate(self, cursor: Cursor) -> Values:
        # A search stops at a trial that has no value, and the row then takes the state of that trial.
        def find(trials: Trials, grid: Floats, state: States) -> Floats:
            search = first_crossing_wide if trials.wide else first_crossing
            root, cursor.column.bound[cursor.owners] = search(partial(trials.attempt, state=state), grid)
            return root

        return self._search(cursor, self._excess, find)


class Minimise(Search):
    def __init__(self, fields: Fields, binder: Binder, definition: Definition) -> None:
        self._bind(fields, "minimise", binder, definition, Type(Sort.NUMBER))

    def evaluate(self, cursor: Cursor) -> Values:
        # The quantity may be undefined at an end of the range, as a hinge's multiplier is. Only the best point counts.
        def find(trials: Trials, grid: Floats, state: States) -> Floats:
            return (least_wide if trials.wide else least)(partial(trials.attempt, state=state), grid)

        return self._search(cursor, self.goal.formula.tree, find)
