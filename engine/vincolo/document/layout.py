"""Numbers the steps, tables and figures of a report, and knows where each value is printed."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from vincolo.case.model import Row
from vincolo.case.state import State
from vincolo.document.changes import changed_figures, changed_series
from vincolo.document.governing import cut_down, governing_steps
from vincolo.document.outline import Outline, Section, is_worked
from vincolo.document.survey import Survey, survey_of
from vincolo.document.tables import LONG, RowTable, Tabulator
from vincolo.evaluation.column import Mask
from vincolo.evaluation.node import Node
from vincolo.evaluation.working import StepKind
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.scope import PrintedAs, Scope
from vincolo.trace.figures import Figure, Law
from vincolo.trace.series import Series
from vincolo.trace.step import Step
from vincolo.trace.trace import Trace

_MOST_SET = 30


@dataclass(frozen=True)
class Worked:
    number: int
    step: Step
    # The table that has the other rows, if it is not the next one.
    elsewhere: RowTable | None


@dataclass
class Part:
    """A section of the calculation as it prints."""

    section: Section
    worked: list[Worked] = field(default_factory=list)
    lacking: list[Series] = field(default_factory=list)
    # Tables follow the last step that they tabulate, whose number is their key.
    grids: dict[int, list[RowTable]] = field(default_factory=dict)
    figures: list[tuple[int, Figure, list[Law]]] = field(default_factory=list)


@dataclass(frozen=True)
class Inputs:
    """What the case gives for one scope: a plain list of values, tables of rows, or a survey sheet."""

    scope: Scope
    steps: list[Step]
    grids: Sequence[RowTable] = ()
    survey: Survey | None = None


@dataclass(frozen=True)
class Alike:
    """One step, standing for so many of the same definition."""

    step: Step
    count: int


class Layout:
    def __init__(self, trace: Trace, short: bool = False) -> None:
        self.trace, self.short, after = trace, short, trace.after
        self.changed = changed_series(trace, after) if after is not None else []
        governing = governing_steps(trace) if short else {}
        decisive = {row for step in governing.values() for row in step.row.lineage}

        def outline(
            state: Trace, series: list[Series], figures: Sequence[Figure], quoted: Sequence[str] = ()
        ) -> Outline:
            if short:
                series = cut_down(series, governing, trace, state)
                figures = [each for each in figures if each.row in decisive and each.to_scale]
            return Outline(trace, state, series, figures, quoted)

        later = [outline(after, self.changed, changed_figures(trace, after))] if after is not None else []
        # A line of the later state may quote a value that has not changed. That is printed once, in the earlier one.
        quoted = [plain for each in later for name in each.quoted if (plain := State.AS_FOUND.name_of(name)) in trace]
        self.outlines = [outline(trace, list(trace.series), trace.figures, quoted), *later]
        self.first_number: dict[Series, int] = {}
        self.laws: list[Definition] = []
        self._anchors: dict[str, str] = {}
        self._grid_of: dict[tuple[Node, bool], RowTable] = {}
        self._counts = {"step": 0, "table": 0, "figure": 0}
        tops = sorted(trace.case.book.root.children.values(), key=lambda scope: scope.order)
        self.sheets = [scope for scope in tops if scope.printed_as is PrintedAs.SHEET and trace.rows(scope)]

        tabulators = [
            Tabulator(trace, state, each, short) for state, each in zip(trace.states, self.outlines, strict=True)
        ]
        self.inputs = [each for scope in trace.case.book.root.walk() if (each := self._inputs(scope, tabulators[0]))]
        added = {series: _added_works(series, trace) for series in self.changed}
        works = [series.only(rows) for series, rows in added.items() if rows.any()]
        self.works = [
            grid
            for scope in sorted({each.scope for each in works}, key=list(trace.case.book.works.values()).index)
            for grid in tabulators[-1].inputs(scope, works)
        ]
        self.states = [self._chapters(tabulators[0])]
        for grid in self.works:
            self._placed(grid)
        self.states += map(self._chapters, tabulators[1:])
        every = [*trace.series, *self.changed]
        self.overrides = [
            step for series in every if series.has_overrides for step in self._steps(series, StepKind.OVERRIDE)
        ]
        changed = [self._steps(series.only(~rows), StepKind.INPUT) for series, rows in added.items()]
        self.set_inputs = [step for steps in changed for step in steps[:_MOST_SET]]
        # By the last step that is listed of each input, how many more rows change it.
        self.more_set = {steps[_MOST_SET - 1].name: len(steps[_MOST_SET:]) for steps in changed if steps[_MOST_SET:]}
        self.defaults = self._defaults(every)
        steps = (trace[name] for outline in self.outlines for name in outline.quoted)
        self.constants = list({id(each.definition): each for each in steps if _is_named_constant(each)}.values())
        self.constants.sort(key=lambda step: step.definition.place)
        self._by_definition = {
            (id(step.definition), prefix): f"{prefix}-{index}"
            for prefix, steps in (("default", [each.step for each in self.defaults]), ("constant", self.constants))
            for index, step in enumerate(steps, 1)
        }
        for prefix, listed in (("override", self.overrides), ("set", self.set_inputs)):
            self._anchors |= {step.name: f"{prefix}-{index}" for index, step in enumerate(listed, 1)}

    def anchor(self, step: Step) -> str | None:
        found = self._by_definition.get((id(step.definition), step.kind)) if not step.conditions else None
        if (found := found or self._anchors.get(step.name)) or State.of(step.name) is State.AS_FOUND:
            return found
        earlier = self.as_found(step)
        return self.anchor(earlier) if earlier and earlier.agrees_with(step) else None

    def is_abridged(self, scope: Scope, after: bool) -> bool:
        """Tells whether some of the rows that were supplied to a section have only their results printed."""
        return not self.short and scope in self.outlines[after].focus.brief

    def as_found(self, step: Step) -> Step | None:
        return self.trace.get(State.AS_FOUND.name_of(step.name))

    def grid_of(self, step: Step) -> RowTable | None:
        return self._grid_of.get((self.trace.series_of(step).node, State.of(step.name) is State.AFTER))

    def _steps(self, series: Series, kind: StepKind) -> list[Step]:
        return [self.trace[series.name(row)] for row in series.only(series.having(kind)).rows]

    def _defaults(self, every: list[Series]) -> list[Alike]:
        found: dict[int, Alike] = {}
        for series in every:
            if count := int((rows := series.having(StepKind.DEFAULT)).sum()):
                first = series.only(np.arange(len(rows)) == rows.argmax())
                other = found.get(id(series.definition), Alike(self.trace[first.name(first.rows[0])], 0))
                found[id(series.definition)] = Alike(other.step, other.count + count)
        return sorted(found.values(), key=lambda each: each.step.definition.place)

    def _next(self, what: str) -> int:
        self._counts[what] += 1
        return self._counts[what]

    def _inputs(self, scope: Scope, tabulator: Tabulator) -> Inputs | None:
        table = self.trace.case.tables.get(scope)
        if table is None or not table.rows or scope.top.printed_as or (scope.parent and scope.parent.catalogue):
            return None
        if scope.catalogue:
            survey = survey_of(self.trace, scope, self._next("table"))
            self._anchors |= survey.anchors()
            return Inputs(scope, [], survey=survey)
        if not table.inputs or (self.short and len(table.rows) > LONG):
            return None
        if scope.repeated:
            return Inputs(scope, [], [self._placed(grid) for grid in tabulator.inputs(scope)])
        steps = [self.trace[table.rows[0].name_of(key)] for key in table.inputs]
        self._anchors |= {step.name: f"input-{len(self._anchors) + index}" for index, step in enumerate(steps)}
        return Inputs(scope, steps)

    def _placed(self, grid: RowTable) -> RowTable:
        grid.number = self._next("table")
        for column in grid.columns:
            if column.series:
                self._grid_of[column.series.node, grid.rows[0].state is State.AFTER] = grid
                for row, cell in column.cells.items():
                    if isinstance(cell, Step) and cell.row is row:
                        self._anchors.setdefault(cell.name, row_anchor(grid, row))
        return grid

    def _chapters(self, tabulator: Tabulator) -> list[tuple[Scope, list[Part]]]:
        return [
            (chapter.scope, [self._part(each, tabulator) for each in chapter.sections])
            for chapter in tabulator.outline.chapters
        ]

    def _part(self, section: Section, tabulator: Tabulator) -> Part:
        part = Part(section)
        tabulated: dict[Scope, list[Series]] = {}
        last: dict[Scope, int] = {}
        for series in section.series:
            steps, beside_inputs = tabulator.outline.worked[series], series in tabulator.beside_inputs
            for step in steps:
                part.worked.append(Worked(self._next("step"), step, self.grid_of(step) if beside_inputs else None))
                self.first_number.setdefault(series, part.worked[-1].number)
                self._anchors[step.name] = f"step-{part.worked[-1].number}"
            if not steps:
                part.lacking.append(series)
            elif (series.own | series.wanting).sum() > 1 and not beside_inputs:
                tabulated.setdefault(series.scope, []).append(series)
                last[series.scope] = part.worked[-1].number
        for scope in sorted(last, key=last.__getitem__):
            part.grids[last[scope]] = [
                self._placed(each) for each in tabulator.results(tabulated[scope], section.title)
            ]
        for figure in section.figures:
            laws = {
                law.definition: law for layer in figure.layers for law in layer.laws if law.definition not in self.laws
            }
            self.laws += laws
            part.figures.append((self._next("figure"), figure, list(laws.values())))
        return part


def row_anchor(grid: RowTable | Survey, row: Row) -> str:
    return f"row-{grid.number}-{row.index}"


def _added_works(series: Series, trace: Trace) -> Mask:
    """Marks the inputs of the rows that interventions add to a list of works."""
    rows = series.having(StepKind.INPUT)
    if series.scope not in trace.case.book.works.values():
        return np.zeros_like(rows)
    return rows & (np.arange(len(rows)) >= len(trace.rows(series.scope)))


def _is_named_constant(step: Step) -> bool:
    """Tells whether a step is a constant to list. A row's label is not, and nor is a unit such as "1 s"."""
    written = step.kind is StepKind.CONSTANT and step.working.written is not None
    return written and not is_worked(step) and not step.definition.symbol[:1].isdigit()
