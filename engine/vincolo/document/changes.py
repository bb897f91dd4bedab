"""What the interventions change."""

import numpy as np

from vincolo.case.state import State
from vincolo.evaluation.column import Rows
from vincolo.rulebook.scope import Scope
from vincolo.trace.figures import Figure
from vincolo.trace.series import Series
from vincolo.trace.trace import Trace


def changed_series(before: Trace, after: Trace) -> list[Series]:
    """Lists the series that changed, each with only the rows in which it is new or has another value."""
    earlier = {series.node: series for series in before.series}
    places: dict[Scope, Rows] = {}
    found = []
    for series in after.series:
        if series.scope not in places:
            named = {row.name: row.index for row in before.rows(series.scope)}
            names = (row.name.removeprefix(State.AFTER).removeprefix(".") for row in after.rows(series.scope))
            places[series.scope] = np.array([named.get(name, -1) for name in names], np.intp)
        other = earlier.get(series.node)
        part = series if other is None else series.only(~series.agrees_with(other, places[series.scope]))
        if part.known.any() or part.wanting.any():
            found.append(part)
    return found


def changed_figures(before: Trace, after: Trace) -> list[Figure]:
    earlier = {(each.caption, State.AFTER.name_of(each.row.name)): each.marks for each in before.figures}
    return [each for each in after.figures if earlier.get((each.caption, each.row.name)) != each.marks]
