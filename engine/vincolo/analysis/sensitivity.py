"""Which inputs matter most to one value, and what further investigation would gain."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter

from vincolo.analysis.gradient import Gradient, partials
from vincolo.evaluation.working import StepKind, flatten
from vincolo.formula.dimensions import Sort
from vincolo.formula.tree import Operation
from vincolo.messages.words import Words
from vincolo.rulebook.keys import ConstructKind
from vincolo.solvers.routines import ROUTINES
from vincolo.trace.series import Series
from vincolo.trace.step import Step
from vincolo.trace.trace import Trace

# The relative step of a finite difference; and how many rows of one input are varied one by one.
_STEP, _MOST_APART = 1e-4, 4
# A costly solver goes by steps of its own, which would drown so small a change.
_COARSE_STEP = 0.02


@dataclass(frozen=True, slots=True)
class Effect:
    """The effect of some inputs that are scaled together.

    The elasticity is the change in per cent for one per cent of them.
    """

    steps: tuple[Step, ...]
    elasticity: float
    by_differences: bool = False


@dataclass(frozen=True, slots=True)
class Gain:
    """What the value would be if a `factor` were that of a more thorough investigation."""

    factor: Step
    field: Words
    choice: str
    level: Words
    value: float


class Sensitivity:
    def __init__(self, trace: Trace, name: str) -> None:
        self._trace, self.target = trace, trace[name]
        self._partials: dict[str, Gradient] = {}
        # The steps that only a numerical routine can differentiate.
        self._opaque: dict[str, None] = {}
        self.derivatives = self._total({self.target.name: 1.0})

    @cached_property
    def costly(self) -> bool:
        routines = [ROUTINES.get(step.working.solver) for step in self._solved] if self._opaque else []
        return any(each.costly for each in routines if each)

    @cached_property
    def _solved(self) -> list[Step]:
        """Finds a step of each solver in the value's own section."""
        state = self._trace.in_state(self.target.row.state)
        own = [each for each in state.series if each.scope.top is self.target.row.scope.top]
        solved = [each for each in own if any(way.kind is ConstructKind.SOLVER for way in each.definition.branches)]
        return [self._trace[each.name(row)] for each in solved for row in each.rows[:1]]

    def effects(self) -> list[Effect]:
        """Lists the effect of each input, the greatest first.

        Rows that reach the value through a solver count as one input.
        """
        behind, size = self._behind_solvers(), self.target.si or 0.0
        if not size:
            return []
        change = _COARSE_STEP if self.costly else _STEP
        steps = [self._trace[name] for name in self.derivatives if name not in behind]
        found = [Effect((step,), self.derivatives[step.name] * (step.si or 0.0) / size) for step in steps]
        for series, listed in self._by_series([self._trace[name] for name in behind]).items():
            for group in [listed] if len(listed) > _MOST_APART else [[step] for step in listed]:
                up, down = (self._with(series, group, 1 + side * change) for side in (1, -1))
                if up is not None and down is not None:
                    found.append(Effect(tuple(group), (up - down) / (2 * change * size), by_differences=True))
        return sorted((each for each in found if abs(each.elasticity) > 1e-9), key=lambda each: -abs(each.elasticity))

    def grouped(self, effects: Sequence[Effect]) -> list[Effect]:
        """Lists the effects, and joins the rows of one input, such as the thickness of every pier."""
        alike: dict[Series, list[Effect]] = defaultdict(list)
        for each in effects:
            alike[self._trace.series_of(each.steps[0])].append(each)
        found = []
        for listed in alike.values():
            whole = Effect(tuple(step for each in listed for step in each.steps), sum(e.elasticity for e in listed))
            found += [whole] if len(listed) > _MOST_APART else listed
        return sorted((each for each in found if abs(each.elasticity) > 1e-9), key=lambda each: -abs(each.elasticity))

    def gains(self) -> list[Gain]:
        found = []
        for name in self._trace.case.book.findings.investigations:
            factor = self._trace.get(self.target.row.state.name_of(name))
            if factor is None or factor.kind is not StepKind.TABLE or factor.si is None:
                continue
            field = self._trace[flatten(factor.uses)[0]].definition
            for choice, figure in factor.definition.branches[0].body.get("table", dict).items():
                changes = {factor.row.index: float(figure)}
                if figure < factor.si and (value := self._vary(self._trace.series_of(factor), changes)) is not None:
                    found.append(Gain(factor, field.meaning, choice, field.choices[choice], value))
        return found

    def _with(self, series: Series, steps: list[Step], factor: float) -> float | None:
        return self._vary(series, {step.row.index: (step.si or 0.0) * factor for step in steps})

    def _vary(self, series: Series, changes: dict[int, float]) -> float | None:
        return series.varied(changes, self._trace.series_of(self.target), self.target.row.index)

    def _by_series(self, steps: list[Step]) -> dict[Series, list[Step]]:
        found: dict[Series, list[Step]] = defaultdict(list)
        for step in steps:
            found[self._trace.series_of(step)].append(step)
        return found

    def _behind_solvers(self) -> dict[str, None]:
        waiting, seen = list(self._opaque), set(self._opaque)
        found: dict[str, None] = {}
        for name in waiting:
            if name not in self._trace:
                # The points of a computed curve make no steps, so go on from the solvers that may have given them.
                waiting += [each.name for each in self._solved if each.name not in seen]
                seen.update(each.name for each in self._solved)
            elif _is_given(step := self._trace[name]):
                continuous = step.si and step.definition.sort is Sort.NUMBER and not step.definition.coordinate
                found |= {name: None} if continuous else {}
            elif step.working.discrete:
                continue
            elif fresh := [each for each in flatten(step.uses) if each not in seen]:
                seen.update(fresh)
                waiting += fresh
        return found

    def _total(self, seeds: Gradient, sought: str = "") -> Gradient:
        """Gives the derivative by each input.

        A root is followed through its equation, unless it is the one `sought`.
        """
        found: Gradient = defaultdict(float)
        for name, slope in self._leaves(seeds).items():
            step = self._trace[name]
            goal = step.working.goal
            if name == sought or _is_given(step):
                found[name] += slope
            elif step.working.discrete:
                continue
            elif step.kind is StepKind.SOLVER or step.working.minimised:
                self._opaque[name] = None
            elif goal and not step.bound and isinstance(goal.formula.tree, Operation):
                excess = self._total(partials(goal, Operation("-", goal.formula.tree.args), 0, self._trace), name)
                if own := excess.pop(name, 0.0):
                    for other, inner in excess.items():
                        found[other] -= slope * inner / own
        return found

    def _leaves(self, seeds: Gradient) -> Gradient:
        waiting = list(seeds)
        graph: dict[str, Gradient] = {}
        for name in waiting:
            if name not in graph:
                graph[name] = self._local(name)
                waiting += graph[name]
        slopes = defaultdict(float, seeds)
        for name in reversed(list(TopologicalSorter(graph).static_order())):
            for used, slope in graph[name].items():
                slopes[used] += slopes[name] * slope
        return {name: slopes[name] for name in graph if not graph[name] and slopes[name]}

    def _local(self, name: str) -> Gradient:
        if name not in self._partials:
            step = self._trace[name]
            statement = None if step.si is None else step.working.statement
            if statement and not all(each in self._trace for each in flatten(statement.uses)):
                self._opaque[name], statement = None, None
            found = partials(statement, statement.formula.tree, step.working.count, self._trace) if statement else {}
            self._partials[name] = found
        return self._partials[name]


def _is_given(step: Step) -> bool:
    """Tells whether the step is a figure that the engineer gave, or could have given."""
    taken = step.definition.is_input and step.kind in (StepKind.CONSTANT, StepKind.TABLE)
    return taken or step.kind in (StepKind.INPUT, StepKind.DEFAULT, StepKind.OVERRIDE)
