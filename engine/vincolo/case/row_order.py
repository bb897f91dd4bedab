"""Whether a list's rows come in the order that its scope expects."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from vincolo.case.model import Row, Table
from vincolo.formula.quantities import Quantity
from vincolo.messages.diagnostic import Diagnostic, Severity
from vincolo.messages.message import Message
from vincolo.rulebook.general_tables import Spellings
from vincolo.rulebook.scope import Scope
from vincolo.tables.headers import Vocabulary


def not_increasing(table: Table, first: int, keys: Sequence[str]) -> Iterator[Diagnostic]:
    for key in keys:
        # The rows were sorted by the first key, so one that lacks it may stand anywhere.
        rows = [row for row in table.rows[first:] if row.index in table.inputs.get(keys[0], {})]
        given = [(row, table.inputs.get(key, {}).get(row.index)) for row in rows]
        read = [(row, each.origin, each.value) for row, each in given if each and isinstance(each.value, Quantity)]
        for (_, _, before), (row, origin, value) in pairwise(read):
            if value.si <= before.si:
                yield Diagnostic(origin, row.name_of(key), Message("not_increasing", found=value, before=before))


def out_of_order(scope: Scope, rows: Sequence[Row], spellings: Spellings) -> Iterator[Diagnostic]:
    """Warns of rows whose names show that they are in the wrong order, such as storeys listed from the top."""
    usual = list(scope.usual_order)
    known = Vocabulary(dict.fromkeys(usual, ()), spellings)
    ranked = [(usual.index(name), row) for row in rows if (name := known.find(row.label))]
    for (earlier, one), (later, other) in pairwise(ranked):
        if earlier > later and one.parent:
            cause = Message("rows_out_of_order", title=scope.title, one=one.label, other=other.label)
            yield Diagnostic(other.origin, one.parent.name_of(scope.name), cause, Severity.WARNING)
            return
