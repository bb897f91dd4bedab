"""Linear programming by HiGHS's dual simplex. Reaching it through scipy.optimize would add half to a `check`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vincolo.solvers.search import Floats


class Optimum(NamedTuple):
    """The figures mean something only if it is `solved`. `prices` is the cost's slope by each row's limit."""

    solved: bool
    unbounded: bool
    unknowns: Floats
    cost: float
    prices: Floats


def cheapest(cost: Floats, rows: Floats, limits: Floats, bounds: Sequence[tuple[float, float]]) -> Optimum:
    """Gives the least `cost @ x` for which `rows @ x <= limits`, with each unknown within its bounds."""
    from highspy import Highs, HighsLp, HighsModelStatus

    if not all(np.isfinite(each).all() for each in (cost, rows, limits)):
        raise ValueError("a linear programme needs finite coefficients")
    problem, solver = HighsLp(), Highs()  # type: ignore[no-untyped-call]
    problem.num_row_, problem.num_col_ = rows.shape
    problem.col_cost_ = cost
    problem.col_lower_, problem.col_upper_ = np.array(bounds, float).T
    problem.row_lower_, problem.row_upper_ = np.full(len(rows), -np.inf), limits
    columns, places = np.nonzero(rows.T)
    problem.a_matrix_.start_ = columns.searchsorted(np.arange(len(cost) + 1)).tolist()
    problem.a_matrix_.index_, problem.a_matrix_.value_ = places.tolist(), rows[places, columns].tolist()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("solver", "simplex")
    # Presolve would not tell an unbounded problem from an infeasible one.
    solver.setOptionValue("presolve", "off")
    solver.passModel(problem)
    solver.run()
    status, found = solver.getModelStatus(), solver.getSolution()
    return Optimum(
        status == HighsModelStatus.kOptimal,
        status == HighsModelStatus.kUnbounded,
        np.array(found.col_value),
        solver.getObjectiveValue(),
        np.array(found.row_dual),
    )
