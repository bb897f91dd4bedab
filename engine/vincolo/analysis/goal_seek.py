"""The least value of one input that meets a target, found by computing the case again and again."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from vincolo.case.model import AFTER, Case
from vincolo.evaluation.graph import Graph
from vincolo.formula.compiler import COMPARE
from vincolo.formula.quantities import Quantity, QuantityError, read_quantity
from vincolo.messages.diagnostic import InputError, Origin
from vincolo.messages.hints import nearest
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition
from vincolo.trace.assessment import evaluate, probe
from vincolo.trace.step import Step
from vincolo.trace.trace import Trace
from vincolo.typesetting.values import DIGITS

Reader = Callable[[Mapping[str, str]], Case]

_TARGET = re.compile(r"(.+?)\s*(>=|<=|>|<|≥|≤)\s*(.+)")
# Without a range, the search runs over these powers of two times the input's own value.
_OCTAVES = (-10, -7, -5, -3, -2, -1, 0, 1, 2, 3, 5, 7, 9, 12, 15)
_STEPS = 24


@dataclass(frozen=True, slots=True)
class Trial:
    value: Quantity
    step: Step | None
    met: bool


@dataclass(frozen=True, slots=True)
class GoalSeekResult:
    """`found` meets the target, unless no value does; it is then the one that came nearest."""

    name: str
    found: Trial
    ends: tuple[Quantity, Quantity]
    at_start: bool


class GoalSeek:
    def __init__(self, read: Reader, name: str, until: str) -> None:
        """`read` gives the case with some more inputs set."""
        if not (target := _TARGET.fullmatch(until.strip())):
            raise _problem("--until", until, Message("bad_target"))
        self._read, self._target, self._op = read, target[1], {"≥": ">=", "≤": "<="}.get(target[2], target[2])
        case = read({})
        self._graph, trace = Graph(case.book), evaluate(case)
        if (step := trace.get(self._target)) is None or step.si is None:
            raise _problem(
                "--until", "", trace.why_absent(self._target) if step is None else Message("target_not_a_number")
            )
        try:
            self._limit = read_quantity(target[3], step.definition.unit).si
        except QuantityError as error:
            raise _problem("--until", self._target, error.cause) from None
        self._step, self._wanted = step.name, [(step.row.scope, trace.series_of(step).key.partition(".")[0])]
        # A target after the interventions is met by changing the works, not the building as found.
        later = self._target.startswith(f"{AFTER}.")
        self.name = f"{AFTER}.{name}" if later and not name.startswith(f"{AFTER}.") else name
        if not later and self.name.startswith(f"{AFTER}."):
            raise _problem("--vary", name, Message("input_cannot_change_target", target=self._target, state=AFTER))
        self._input = _input_named(trace, self.name)
        self._present = trace[self.name].value if self.name in trace else 0

    def seek(self, ends: tuple[str, str] | None, greatest: bool) -> GoalSeekResult:
        values, last = self._scan(ends)[:: -1 if greatest else 1], None
        trials = []
        for value in values:
            trials.append(trial := self._try(value))
            if trial.met:
                break
            last = value
        low, high = (self._quantity(each) for each in (min(values), max(values)))
        if not trial.met:
            sign, known = 1 if ">" in self._op else -1, [each for each in trials if each.step]
            nearest_miss = max(known, key=lambda each: sign * ((each.step and each.step.si) or 0), default=trial)
            return GoalSeekResult(self.name, nearest_miss, (low, high), False)
        return GoalSeekResult(
            self.name, trial if last is None else self._narrow(last, trial), (low, high), last is None
        )

    def _narrow(self, missing: float, best: Trial) -> Trial:
        """By halves, among the figures that can be printed, so that the answer as printed meets the target."""
        for _ in range(200):
            meeting = float(best.value.digits)
            middle = self._printable((missing + meeting) / 2, up=missing > meeting)
            middle = middle if middle != missing else self._printable((missing + meeting) / 2, up=missing < meeting)
            if middle in (missing, meeting) or abs(meeting - missing) < 1e-12:
                break
            trial = self._try(middle)
            missing, best = (missing, trial) if trial.met else (middle, best)
        return best

    def _printable(self, value: float, up: bool) -> float:
        if self._input.sort == "integer":
            return math.ceil(value) if up else math.floor(value)
        return float(Context(DIGITS, ROUND_CEILING if up else ROUND_FLOOR).create_decimal(f"{value:.12g}"))

    def _scan(self, ends: tuple[str, str] | None) -> list[float]:
        unit = self._input.unit
        if ends is None:
            own = abs(self._present) if isinstance(self._present, float) and self._present else 1.0
            values = [0.0, *(own * 2.0**power for power in _OCTAVES)]
            values += [limit.si / unit.to_si for _, limit in self._input.range.limits]
        else:
            try:
                low, high = sorted(read_quantity(each, unit).si / unit.to_si for each in ends)
            except QuantityError as error:
                raise _problem("--between", "", error.cause) from None
            values = [low + (high - low) * step / _STEPS for step in range(_STEPS + 1)]
        values = [self._printable(value, up=value < max(values)) for value in values]
        if not (allowed := sorted({value for value in values if self._input.range.holds(value * unit.to_si)})):
            raise _problem("--between", self.name, Message("range_outside_limits", range=self._input.range))
        return allowed

    def _quantity(self, value: float) -> Quantity:
        return Quantity(f"{value:.12g}", self._input.unit)

    def _try(self, value: float) -> Trial:
        """A value that the case cannot take meets nothing; nor does a bound that leaves the matter open."""
        quantity = self._quantity(value)
        try:
            case = self._read({self.name: str(quantity)})
            state = case.after if case.after and self._step.startswith(f"{AFTER}.") else case
            # A value that is another's under a second name, or that compares the two states, needs the whole case.
            step = probe(state, self._wanted, self._graph).get(self._target) or evaluate(case).get(self._target)
        except InputError:
            step = None
        decided = step is not None and step.bound in (None, self._op[0])
        return Trial(quantity, step, bool(step and decided and COMPARE[self._op](step.si or 0.0, self._limit)))


def _input_named(trace: Trace, name: str) -> Definition:
    state = trace.after if trace.after is not None and name.startswith(f"{AFTER}.") else trace
    inputs = {
        row.name_of(key): definition
        for scope, table in state.case.tables.items()
        for key, definition in (scope.inputs() if table.rows else {}).items()
        for row in table.rows
    }
    if name not in inputs or inputs[name].type.sort != "number":
        raise _problem(
            "--vary", name, Message("unknown_numerical_input", hint=None if name in inputs else nearest(name, inputs))
        )
    return inputs[name]


def _problem(option: str, key: str, message: Message) -> InputError:
    return InputError.at(Origin(option), key, message)
