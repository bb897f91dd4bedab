"""Evaluates every section of a case, and hands back its trace."""

from collections.abc import Callable, Sequence

import numpy as np

from vincolo.case.model import AFTER, Case, Row
from vincolo.evaluation.column import OK, UNAVAILABLE, Mask
from vincolo.evaluation.generated_rows import counter_of
from vincolo.evaluation.graph import Graph
from vincolo.evaluation.node import Node
from vincolo.evaluation.overrides import apply_overrides
from vincolo.evaluation.run import Run
from vincolo.evaluation.used_rows import UsedRows
from vincolo.formula.quantities import Quantity
from vincolo.messages.diagnostic import Diagnostic, InputError, Origin
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook.rule import Rule
from vincolo.rulebook.scope import Scope
from vincolo.tables.warnings import Doubt, mass_as_weight
from vincolo.trace.checks import Checker
from vincolo.trace.conditional_messages import conditional_messages
from vincolo.trace.figures import figure_plans
from vincolo.trace.notices import MOST_LISTED, Notice, abridged
from vincolo.trace.review import Review
from vincolo.trace.step_builder import StepBuilder
from vincolo.trace.trace import Trace
from vincolo.trace.unusual_values import unusual_values

_MISSING = ("missing_input", "missing_section", "rule_error")


def evaluate(case: Case, only: Sequence[tuple[Scope, str]] = ()) -> Trace:
    """With `only`, those values stand in for the results, and nothing is drawn."""
    after = case.after
    present = {scope for state in (case, after or case) for scope, table in state.tables.items() if table.rows}
    graph = Graph(case.book, set(case.book.root.children.values()) - present)
    follow = (lambda before: _state(Run(after, graph, before), only)) if after else None
    try:
        return _state(Run(case, graph), only, follow=follow)
    except InputError as error:
        # What is missing may stand in a column whose header was not understood.
        lacking = {each.origin.file for each in error.diagnostics if each.code in _MISSING}
        unread = (Doubt.UNUSED, Doubt.UNHEADED)
        causes = [each for each in case.warnings if each.code in unread and each.origin.file in lacking]
        raise InputError(*causes, *error.diagnostics) from None


def probe(case: Case, wanted: Sequence[tuple[Scope, str]], graph: Graph | None = None) -> Trace:
    """Of one state, just these values, in the rows that have them; and no warnings."""
    return _state(Run(case, graph or Graph(case.book)), wanted, quiet=True)


def _state(
    run: Run, only: Sequence[tuple[Scope, str]], quiet: bool = False, follow: Callable[[Trace], Trace] | None = None
) -> Trace:
    case, builder, demand = run.case, StepBuilder(run), UsedRows(run)
    apply_overrides(run)
    # A rule's own words come first: they explain better than the fault that the same input would cause further on.
    written = [(rule, scope) for rule in case.book.rules for scope in case.book.homes(rule) if not scope.generated]
    written = [(rule, scope) for rule, scope in written if run.rows(scope)]
    _refuse(_rule_errors(builder, written))
    present = [scope for scope in case.book.root.walk() if scope.traced and run.rows(scope)]
    at_work = [(rule, scope) for rule in case.book.rules for scope in case.book.homes(rule) if run.rows(scope)]
    results = [run.graph.node(scope, key) for scope, key in only] or _results(run, present)
    counters = [counter_of(run, inner) for scope in present for inner in scope.children.values() if inner.traced]
    for node in (*results, *filter(None, counters)):
        demand.add(node, np.flatnonzero(_asked_for(run, node, quiet)))
    _refuse(_rule_errors(builder, [each for each in at_work if each[1].generated]) or demand.problems())

    checks = {node: Checker(node).judge(builder, demand) for node in results if "check" in node.definition.fields}
    review = Review(builder, demand, [] if quiet else at_work)
    notices = review.warnings + _idle_overrides(run, demand) + _stale_overrides(builder)
    drawn = [each for rule, scope in at_work if not only for each in figure_plans(run.graph, rule, scope)]
    figures = [plan.draw(builder, demand) for plan in drawn]
    for scope in present:
        for key in case.tables[scope].inputs:
            node = run.graph.node(scope, key)
            demand.add(node, run.given_rows(node))
    _refuse(demand.problems())

    read: dict[tuple[str, Message], Diagnostic] = {}
    for warning in (*case.warnings, *_masses_as_weights(run)):
        read.setdefault((warning.key, warning.cause), warning)
    notices += [Notice.of(each) for each in read.values()]
    notices += _unavailable(builder, results)
    notices += [notice for node, used in demand.used.items() for notice in unusual_values(builder, node, used)]
    own = {rule.path for node in demand.used for rule in _rules_of(node) if not rule.shipped}
    # A rule that gives no value may still add a warning, or have dropped one.
    own |= {rule.path for rule, scope in at_work if scope.parent and not rule.shipped}
    notices += [Notice(Origin(path), "", Message("own_rule", path=path)) for path in sorted(own)]
    return Trace(
        run, demand.used, checks, notices, review, lambda: [each for draw in figures for each in draw()], follow
    )


def _masses_as_weights(run: Run) -> list[Diagnostic]:
    imposed = [(each.value, each.origin) for rows in run.overrides.values() for each in rows.values()]
    return [
        mass_as_weight(value.unit, origin)
        for value, origin in imposed
        if isinstance(value, Quantity) and value.unit.for_mass
    ]


def _results(run: Run, present: list[Scope]) -> list[Node]:
    results = [run.graph.node(scope, key) for scope in present for key in scope.results]
    # A group at the top, such as the conclusion, is there in every case.
    if all(node.scope.top.kind == "group" for node in results):
        tops = [scope for scope in run.case.book.root.children.values() if scope.kind != "group"]
        sections = [scope.name for scope in tops if _has_results(scope)]
        message = Message("nothing_to_compute", sections=", ".join(sections))
        raise InputError.at(run.rows(run.case.book.root)[0].origin, "", message)
    return results


def _asked_for(run: Run, node: Node, optional: bool = False) -> Mask:
    state = run.column(node).state
    return state == OK if optional or node.definition.result == "optional" else np.ones(len(state), bool)


def _has_results(scope: Scope) -> bool:
    return any(inner.results for inner in scope.walk() if inner.traced)


def _rules_of(node: Node) -> list[Rule]:
    return [node.definition.rule, *(way.rule for way in node.plan.ways)]


def _refuse(problems: list[Diagnostic]) -> None:
    if problems:
        raise InputError(*problems)


def _rule_errors(builder: StepBuilder, at_work: list[tuple[Rule, Scope]]) -> list[Diagnostic]:
    entries = [
        entry for rule, scope in at_work for entry in conditional_messages(builder.run.graph, rule, scope, "errors")
    ]
    notices = [notice for entry in entries for notice in entry.notices(builder)[0]]
    return [notice.as_error() for notice in notices]


def _idle_overrides(run: Run, demand: UsedRows) -> list[Notice]:
    idle = [(node, row) for node, rows in run.overrides.items() for row in rows]
    idle = [(node, row) for node, row in idle if node not in demand.used or not demand.used[node][row]]
    for node, row in idle:
        demand.add(node, np.array([row]))
    named = [(run.overrides[node][row].origin, run.rows(node.scope)[row].name_of(node.key)) for node, row in idle]
    return [Notice(origin, "", Message("idle_override", name=name)) for origin, name in named]


def _stale_overrides(builder: StepBuilder) -> list[Notice]:
    """An override that both states share hides whatever the interventions do to its value."""
    before, notices = builder.run.before, []
    for node, rows in builder.run.overrides.items() if before is not None else ():
        for step in (builder.step(node, row) for row in rows):
            earlier = before.get(step.name.removeprefix(f"{AFTER}.")) if before is not None else None
            shared = earlier and earlier.origin == step.origin and earlier.computed and step.computed
            if earlier and shared and earlier.computed and earlier.computed.value != shared.value:
                notices.append(Notice.about(step, Message("stale_override", name=step.name)))
    return notices


def _unavailable(builder: StepBuilder, results: list[Node]) -> list[Notice]:
    causes: dict[Words, dict[Row, None]] = {}
    for node in results:
        lacking = _asked_for(builder.run, node) & (builder.run.column(node).state == UNAVAILABLE)
        for index in np.flatnonzero(lacking)[: 4 * MOST_LISTED].tolist():
            row, why = builder.why_unavailable(node, index)
            causes.setdefault(why, {})[row] = None
    return [
        notice
        for why, rows in causes.items()
        for notice in abridged(
            [Notice(row.origin, row.name, Message("values_not_available", reason=why), row=row) for row in rows]
        )
    ]
