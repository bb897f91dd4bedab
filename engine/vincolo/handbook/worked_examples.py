"""A rule's examples, run by the engine and told as steps."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from vincolo.analysis.examples import ExampleRun, try_examples
from vincolo.evaluation.column import NOTHING, OK, Column
from vincolo.evaluation.graph import Graph
from vincolo.evaluation.node import Node
from vincolo.evaluation.working import StepKind, Working
from vincolo.formula.quantities import Quantity
from vincolo.rulebook.literal import as_written
from vincolo.rulebook.rule import Rule
from vincolo.trace.step import Step
from vincolo.trace.step_builder import StepBuilder

_MOST_LINES = 6


class _ExampleSteps(StepBuilder):
    """An example has no trace, so this remembers where each step that it names is."""

    def __init__(self, trial: ExampleRun) -> None:
        super().__init__(trial.run)
        self._given = dict(trial.given)
        self.places: dict[str, tuple[Node, int]] = {}

    def name(self, node: Node, row: int) -> str:
        # Rows of an example may share a label, and so a name.
        home, index = self.home(node, row)
        name = f"{super().name(node, row)}#{home.name}#{index}"
        self.places[name] = home, index
        return name

    def _computed(self, node: Node, row: int, column: Column) -> Step:
        if column.branch[row] != NOTHING:
            return super()._computed(node, row, column)
        if node not in self._given:
            # The example left out a count of rows, which was then taken from its lists.
            self._given[node] = [Quantity(str(int(column.data[row])), node.definition.unit)]
        values = self._given[node]
        written = as_written(values[row % len(values)])
        return self._made(node, row, column, StepKind.INPUT, working=Working(written=written))


class _Steps(Mapping[str, Step]):
    def __init__(self, builder: _ExampleSteps) -> None:
        self._builder = builder

    def __getitem__(self, name: str) -> Step:
        return self._builder.step(*self._builder.places[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._builder.places)

    def __len__(self) -> int:
        return len(self._builder.places)


@dataclass(frozen=True)
class Example:
    trial: ExampleRun
    steps: Mapping[str, Step]
    # The steps to print in full, each after those that it uses.
    lines: list[Step]

    def row_of(self, step: Step) -> int | None:
        """Gives the row's number, counted from 1, if the example has several rows there."""
        counts = [*map(len, self.trial.given.values()), *(len(rows) for _, rows in self.trial.expected)]
        several = max(counts) > 1 and len(self.trial.run.rows(step.row.scope)) > 1
        return step.row.index + 1 if several else None


def examples_of(graph: Graph, rule: Rule) -> list[Example]:
    """The first that has any arithmetic is worked in full, in the last row that it expects a value of."""
    found: list[Example] = []
    for trial in try_examples(graph, rule):
        builder = _ExampleSteps(trial)
        steps, lines = _Steps(builder), dict[str, Step]()
        for node, rows in () if any(each.lines for each in found) else trial.expected:
            if rows and trial.run.column(node).state[rows[-1][0]] == OK:
                _work(builder.name(node, rows[-1][0]), steps, rule, lines)
        found.append(Example(trial, steps, list(lines.values())[-_MOST_LINES:]))
    return found


def _work(name: str, steps: Mapping[str, Step], rule: Rule, lines: dict[str, Step]) -> None:
    step = steps[name]
    if name in lines or step.definition.rule is not rule or not step.working.statement or not step.uses:
        return
    for used in step.uses.values():
        if isinstance(used, str):
            _work(used, steps, rule, lines)
    if step.si is not None:
        lines[name] = step
