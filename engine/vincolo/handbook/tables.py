"""The tables that rules hold, as rows of written values."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from vincolo.evaluation.constructs.lookup import BLANK
from vincolo.formula.quantities import read_quantity
from vincolo.handbook.definitions import Alternative
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.keys import ConstructKind
from vincolo.rulebook.literal import Literal
from vincolo.rulebook.ranges import Range, read_range


@dataclass(frozen=True)
class RuleTable:
    # The names by which it is entered: `down` the rows, and `across` the columns if it has several.
    down: tuple[str, ...]
    across: str
    columns: list[Literal]
    rows: list[tuple[tuple[Literal | Range, ...], list[Literal | None]]]


def table_of(alternative: Alternative, definition: Definition) -> RuleTable | None:
    body, kind = alternative.branch.body, alternative.kind
    if kind not in (ConstructKind.TABLE, ConstructKind.RANGES, ConstructKind.INTERPOLATE):
        return None
    by = body.texts("by")
    keys = [alternative.names[name].definition for name in by]

    def cell(value: object) -> Literal | None:
        return None if value == BLANK else _read(definition, value)

    if kind is ConstructKind.RANGES:
        ranges = [(read_range(row.without(["value"]), keys[0].unit), row.data["value"]) for row in body.rows(kind)]
        return RuleTable(by, "", [], [((limits,), [cell(value)]) for limits, value in ranges])
    if kind is ConstructKind.INTERPOLATE:
        points, values = body.data["points"], body.data["values"]
        down, across, lines = (*points, values) if by[1:] else (points, [], [[each] for each in values])
        pairs = zip(down, lines, strict=True)
        columns = [_point(keys[-1], point) for point in across]
        return RuleTable(
            by[:1], "".join(by[1:]), columns, [((_point(keys[0], at),), [*map(cell, line)]) for at, line in pairs]
        )
    if len(by) == 1:
        return RuleTable(by, "", [], [((choice,), [cell(value)]) for choice, value in body.data[kind].items()])
    choices = list(keys[-1].choices)
    lines = list(_lines(body.data[kind], len(by) - 1))
    rows = [(case, [None if line == BLANK else cell(line[each]) for each in choices]) for case, line in lines]
    return RuleTable(by[:-1], by[-1], [*choices], [((*case,), cells) for case, cells in rows])


def _read(definition: Definition, value: object) -> Literal:
    """A bare number in a table is in the definition's unit."""
    return definition.read(value, definition.unit.text)


def _point(key: Definition, value: object) -> Literal:
    """Unlike a value, a table's point may lie outside its key's range."""
    return read_quantity(value, key.unit, key.unit.text)


def _lines(table: Any, depth: int) -> Iterator[tuple[tuple[str, ...], Any]]:
    if not depth:
        yield (), table
    elif table != BLANK:
        for choice, inner in table.items():
            yield from (((choice, *case), line) for case, line in _lines(inner, depth - 1))
