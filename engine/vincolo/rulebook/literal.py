"""A value as a rule or a case writes it."""

from vincolo.formula.quantities import Quantity

Literal = Quantity | str | bool


def stored(value: Literal) -> float | str:
    """Converts a written value to the form in which a column holds it."""
    return value.si if isinstance(value, Quantity) else value if isinstance(value, str) else float(value)


def as_written(value: Literal) -> Quantity | None:
    return value if isinstance(value, Quantity) else None
