"""The steps of a short report: those that decide each method's worst outcome."""

from collections import defaultdict

import numpy as np

from vincolo.document.focus import Focus
from vincolo.evaluation.working import StepKind, flatten
from vincolo.trace.findings import Findings
from vincolo.trace.series import Series
from vincolo.trace.step import Step
from vincolo.trace.trace import Trace


def governing_steps(trace: Trace) -> dict[str, Step]:
    """Follows only the least term of a minimum, and no term of a sum, since a short report has no tables."""
    waiting: list[Step] = []
    for place, state in enumerate(trace.states):
        focus = Focus(state)
        for finding in Findings(trace).all:
            outcomes = [each for row in finding.rows if (each := row[place])]
            if worst := max(outcomes, key=lambda each: focus.of(finding.scope)[each.row.index], default=None):
                waiting += [*(each for each in worst.values.values() if isinstance(each, Step)), *worst.checks]
    found: dict[str, Step] = {}
    for step in waiting:
        if step.name not in found:
            found[step.name] = step
            waiting += _decisive(step.computed or step, trace)
    return found


def _decisive(step: Step, trace: Trace) -> list[Step]:
    working = step.working
    if step.kind in (StepKind.SOLVED, StepKind.SOLVER):
        return [trace[name] for name in flatten(working.goal.uses if working.goal else {})]
    single = [trace[used] for used in step.uses.values() if isinstance(used, str)]
    terms = [trace[name] for name in flatten(step.uses)] if working.governing else []
    return single + [term for term in terms if working.governing in term.row.lineage]


def cut_down(series: list[Series], steps: dict[str, Step], trace: Trace, state: Trace) -> list[Series]:
    rows = defaultdict(list)
    for step in steps.values():
        if step.row.lineage[0] is state.rows(state.case.book.root)[0]:
            rows[trace.series_of(step).node].append(step.row.index)
    parts = (each.only(np.isin(np.arange(len(each.known)), rows[each.node])) for each in series if each.node in rows)
    return [part for part in parts if part.known.any()]
