"""Completes a case in which one section supplies rows to the others.

The reader has stopped before those others. The supplying section is checked and evaluated, and then the reader goes on.
"""

from dataclasses import replace

import numpy as np

from vincolo.case.model import Case, Table
from vincolo.evaluation.generated_rows import counter_of
from vincolo.evaluation.memory import Memory
from vincolo.evaluation.overrides import apply_overrides
from vincolo.evaluation.row_supplier import RowSupplier
from vincolo.evaluation.run import Run
from vincolo.evaluation.used_rows import UsedRows
from vincolo.messages.diagnostic import InputError
from vincolo.rulebook.keys import MessageList
from vincolo.trace.compiled_rules import compiled
from vincolo.trace.step_builder import StepBuilder


def completed(case: Case, memory: Memory) -> Case:
    """Raises InputError if either state is at fault."""
    if case.resume is None and (case.after is None or case.after.resume is None):
        return case
    first = completed_state(case, memory)
    return replace(first, after=case.after and completed_state(case.after, memory))


def completed_state(case: Case, memory: Memory) -> Case:
    if case.resume is None:
        return case
    # The reader goes on adding rows to its tables while this run is in use.
    so_far = {scope: Table(list(table.rows), table.inputs) for scope, table in case.tables.items()}
    run = Run(replace(case, tables=so_far), compiled(case.book).graph, memory=memory)
    apply_overrides(run, only_known=True)
    _check_sources(run)
    tables, warnings = case.resume(RowSupplier(run))
    return replace(case, tables=tables, warnings=tuple(dict.fromkeys([*case.warnings, *warnings])), resume=None)


def _check_sources(run: Run) -> None:
    """Stops at the first rule that finds an error, since later ones would only tell of what follows from it."""
    rules, builder, used = compiled(run.case.book), StepBuilder(run), UsedRows(run)
    sources = {entry.home.top for entry in run.case.book.outer_rows_from}
    for rule, scope in rules.placed:
        if scope.top in sources:
            entries = rules.messages([(rule, scope)], MessageList.ERRORS, run)
            if errors := [notice.as_error() for entry in entries for notice in entry.notices(builder)[0]]:
                raise InputError(*errors)
    for scope in (inner for top in sources for inner in top.walk()):
        if counter := counter_of(run.graph, scope):
            used.add(counter, np.arange(run.size(counter.scope)))
    if problems := used.problems():
        raise InputError(*problems)
