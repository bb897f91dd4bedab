"""Whether a list's rows come in the order that its scope expects."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from vincolo.case.model import Row, Table
from vincolo.formula.quantities import Quantity
from vincolo.messages.diagnostic import Problem
from vincolo.messages.words import Words
from vincolo.rulebook.fields import Fields
from vincolo.rulebook.scope import Scope
from vincolo.tables.headers import Vocabulary
from vincolo.tables.written import Remark


def not_increasing(table: Table, first: int, keys: Sequence[str]) -> Iterator[Problem]:
    for key in keys:
        # The rows were sorted by the first key, so one that lacks it may stand anywhere.
        rows = [row for row in table.rows[first:] if row.index in table.inputs.get(keys[0], {})]
        given = [(row, table.inputs.get(key, {}).get(row.index)) for row in rows]
        read = [(row, each.origin, each.value) for row, each in given if each and isinstance(each.value, Quantity)]
        for (_, _, before), (row, origin, value) in pairwise(read):
            if value.si <= before.si:
                yield Problem(origin, row.name_of(key), f"must grow from row to row; found {value} after {before}")


def out_of_order(scope: Scope, rows: Sequence[Row], spellings: Fields) -> Iterator[Remark]:
    """By their names, as when storeys are listed from the top."""
    usual = list(scope.fields.texts("usual_order"))
    known = Vocabulary(dict.fromkeys(usual, ()), spellings)
    ranked = [(usual.index(name), row) for row in rows if (name := known.find(row.label))]
    for (earlier, one), (later, other) in pairwise(ranked):
        if earlier > later and one.parent:
            words = Words(
                f"{scope.title.it}: «{one.label}» precede «{other.label}». L’ordine delle righe è giusto?",
                f"{scope.title.en}: '{one.label}' comes before '{other.label}'. Are the rows in the right order?",
            )
            yield Remark(one.parent.name_of(scope.name), words)
            return
