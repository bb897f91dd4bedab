"""The ways in which a rule can give a value. `rulebook/keys.py` lists the keys of each."""

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.constructs.aggregate import Aggregation, Pick
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.constructs.constant import Constant, NotAvailable
from vincolo.evaluation.constructs.factor import Factor
from vincolo.evaluation.constructs.formula import Arithmetic
from vincolo.evaluation.constructs.hazard_lookup import GridValue
from vincolo.evaluation.constructs.interpolation import Interpolation, RowInterpolation
from vincolo.evaluation.constructs.lookup import KeyedTable, RangeTable
from vincolo.evaluation.constructs.lowest import Lowest
from vincolo.evaluation.constructs.made_row import MadeRow
from vincolo.evaluation.constructs.nth import Nth
from vincolo.evaluation.constructs.references import References
from vincolo.evaluation.constructs.same_as import SameAs
from vincolo.evaluation.constructs.search import Minimise, Solve
from vincolo.evaluation.constructs.solver import Output, Solver
from vincolo.evaluation.constructs.states import Before, Interventions
from vincolo.evaluation.constructs.what_if import WhatIf
from vincolo.rulebook.definition import Branch, Definition
from vincolo.rulebook.keys import ConstructKind

# A call is missing here, because its function's own branches take its place.
_CONSTRUCTS: dict[ConstructKind, type[Construct]] = {
    ConstructKind.AGGREGATE: Aggregation,
    ConstructKind.FORMULA: Arithmetic,
    ConstructKind.PICK: Pick,
    ConstructKind.NTH: Nth,
    ConstructKind.FACTOR: Factor,
    ConstructKind.BEFORE: Before,
    ConstructKind.INTERVENTIONS: Interventions,
    ConstructKind.TABLE: KeyedTable,
    ConstructKind.RANGES: RangeTable,
    ConstructKind.INTERPOLATE_ROWS: RowInterpolation,
    ConstructKind.INTERPOLATE: Interpolation,
    ConstructKind.SOLVE: Solve,
    ConstructKind.MINIMISE: Minimise,
    ConstructKind.LOWEST: Lowest,
    ConstructKind.WHAT_IF: WhatIf,
    ConstructKind.REFERENCES: References,
    ConstructKind.MADE_BY: MadeRow,
    ConstructKind.SOLVER: Solver,
    ConstructKind.OUTPUT: Output,
    ConstructKind.GRID: GridValue,
    ConstructKind.CONSTANT: Constant,
    ConstructKind.SAME_AS: SameAs,
    ConstructKind.NOT_AVAILABLE: NotAvailable,
}


def build(branch: Branch, binder: Binder, definition: Definition) -> Construct:
    return _CONSTRUCTS[branch.kind](branch.body, binder, definition)
