"""Warns of values outside their advised or plausible range."""

from functools import partial
from itertools import islice

import numpy as np

from vincolo.evaluation.column import GIVEN, OK, Mask
from vincolo.evaluation.node import Node
from vincolo.evaluation.run import Run
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook.ranges import Range
from vincolo.trace.notices import MOST_LISTED, Notice, Quote, abridged
from vincolo.trace.step_builder import StepBuilder
from vincolo.typesetting.values import quantity_text


def _usual_range(run: Run, node: Node) -> Range:
    definition = node.definition
    return definition.advised if definition.advised.limits else run.case.book.plausible(definition)


def unusual_rows(run: Run, node: Node) -> Mask:
    """Finds the rows outside the advised range. An input that has none is held to the plausible range."""
    definition, column, advised = node.definition, run.column(node), _usual_range(run, node)
    if not advised.limits:
        return np.zeros(len(column.state), bool)
    odd: Mask = (column.state == OK) & ~advised.holds(column.data)
    if definition.is_input and definition.unit.dimension:
        # No slip in a unit makes a zero.
        odd &= column.data != 0
    return odd if definition.advised.limits else odd & (column.branch == GIVEN)


def unusual_values(builder: StepBuilder, node: Node, used: Mask) -> list[Notice]:
    outside = np.flatnonzero(used & unusual_rows(builder.run, node)).tolist()
    if not outside:
        return []
    general, advised = not node.definition.advised.limits, _usual_range(builder.run, node)
    rows = list(islice((row for row in outside if builder.home(node, row) == (node, row)), MOST_LISTED + 1))
    limits = Words.of(lambda language: advised.text(language, partial(quantity_text, language=language)))
    measured = node.definition.is_input and bool(node.definition.unit.dimension)
    code, hint = (
        "outside_usual_range" if general else "outside_advised_range",
        Message("hint_check_the_unit") if measured else None,
    )
    steps, meaning = [builder.step(node, row) for row in rows], node.definition.meaning
    return abridged(
        [
            Notice.about(step, Message(code, meaning=meaning, value=Quote(step), range=limits, hint=hint))
            for step in steps
        ]
    )
