"""The ways in which a rule can give a value: one module a construct, each known by the key that starts it."""

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.constructs.aggregate import Aggregation, Pick
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.constructs.constant import Constant, NotAvailable
from vincolo.evaluation.constructs.formula import Arithmetic
from vincolo.evaluation.constructs.hazard_lookup import GridValue
from vincolo.evaluation.constructs.interpolation import Interpolation, RowInterpolation
from vincolo.evaluation.constructs.lookup import KeyedTable, RangeTable
from vincolo.evaluation.constructs.lowest import Lowest
from vincolo.evaluation.constructs.nth import Nth
from vincolo.evaluation.constructs.references import References
from vincolo.evaluation.constructs.same_as import SameAs
from vincolo.evaluation.constructs.search import Minimise, Solve
from vincolo.evaluation.constructs.solver import Output, Solver
from vincolo.evaluation.constructs.states import Before, Interventions
from vincolo.evaluation.constructs.what_if import WhatIf
from vincolo.messages.hints import nearest
from vincolo.messages.message import Message
from vincolo.rulebook.definition import COMMON_KEYS, Definition
from vincolo.rulebook.fields import Fields

# Where two share a key, the one that needs `over` comes first.
_CONSTRUCTS: tuple[type[Construct], ...] = (
    Aggregation, Arithmetic, Pick, Nth, Before, Interventions, KeyedTable, RangeTable, RowInterpolation, Interpolation,
    Solve, Minimise, Lowest, WhatIf, References, Solver, Output, GridValue, Constant, SameAs, NotAvailable,
)  # fmt: skip


def build(fields: Fields, binder: Binder, definition: Definition) -> Construct:
    for construct in _CONSTRUCTS:
        if all(key in fields for key in construct.keys):
            fields.only((*construct.keys, *construct.options, *COMMON_KEYS))
            return construct(fields, binder, definition)
    starters = list(dict.fromkeys([*(construct.keys[0] for construct in _CONSTRUCTS), "call"]))
    known = [*starters, *(key for construct in _CONSTRUCTS for key in (*construct.keys, *construct.options))]
    for key in fields.data:
        if key not in known:
            raise fields.error(key, Message("unknown_key", hint=nearest(key, [*known, *COMMON_KEYS])))
    raise fields.error("", Message("no_construct", keys=", ".join(starters)))
