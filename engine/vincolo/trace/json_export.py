"""The trace as JSON."""

from typing import Any

from vincolo.case.model import FORMAT
from vincolo.evaluation.working import Statement
from vincolo.messages.diagnostic import InputError
from vincolo.trace.conclusion import Conclusion, Outcome
from vincolo.trace.controls import ControlResult
from vincolo.trace.notices import Notice
from vincolo.trace.review import Question, Reservation
from vincolo.trace.step import Step
from vincolo.trace.trace import Trace


def trace_json(trace: Trace, language: str = "en") -> dict[str, Any]:
    """Only the messages of `diagnostics` are in `language`. All other text is in English."""
    return {
        "format": FORMAT,
        "edition": trace.edition,
        "warnings": list(trace.warnings),
        "diagnostics": [each.as_json(language) for each in trace.diagnostics],
        "steps": {name: _step(step) for name, step in trace.items()},
        "unavailable": {name: why.en for name, why in trace.unavailable.items()},
        "conclusion": _conclusion(trace.states[-1].conclusion),
        "outcomes": [_outcome(each) for state in trace.states for each in state.conclusion.outcomes],
        "reservations": [_reservation(each) for state in trace.states for each in state.conclusion.reservations],
        "controls": [_control(each) for state in trace.states for each in state.review.controls],
        "questions": [_question(each) for each in trace.states[-1].review.questions],
    }


def refusal_json(error: InputError, language: str) -> dict[str, Any]:
    return {"format": FORMAT, "diagnostics": [each.as_json(language) for each in error.diagnostics]}


def _conclusion(conclusion: Conclusion) -> dict[str, Any]:
    return {"verdict": conclusion.verdict or None, "status": conclusion.status or None, "strict": conclusion.passes}


def _outcome(outcome: Outcome) -> dict[str, Any]:
    exemption = outcome.exemption
    return {
        "subject": outcome.subject.name,
        "topic": outcome.topic.en if outcome.topic else None,
        "check": outcome.step.name if outcome.step else None,
        "verdict": outcome.verdict,
        "status": outcome.status,
        "text": outcome.words.en,
        "required": outcome.required,
        "exemption": exemption and {"text": exemption.text("en"), "clause": _clause(exemption)},
        "reservations": [str(each.notice) for each in outcome.reservations],
    }


def _reservation(reservation: Reservation) -> dict[str, Any]:
    return {
        "text": str(reservation.notice),
        "subjects": [row.name for row in reservation.subjects],
        "outside_validity": reservation.outside_validity,
    }


def _control(control: ControlResult) -> dict[str, Any]:
    figures = {"value": control.value, "min": control.low, "max": control.high}
    return {
        "name": control.name,
        "title": control.title.en,
        "rule": control.rule.path,
        "formula": control.formula,
        "passed": control.passed,
        "rows": control.rows,
        "failures": control.failures,
        "unit": control.value.unit.text if control.value else None,
    } | {key: float(each.digits) if each else None for key, each in figures.items()}


def _question(question: Question) -> dict[str, Any]:
    notice, answer = question.notice, question.answer.value if question.answer else None
    return {"name": question.key, "text": notice.text("en"), "clause": _clause(notice), "answer": answer}


def _clause(notice: Notice) -> str:
    return str(notice.citation or "")


def _step(step: Step) -> dict[str, Any]:
    working, origin, check = step.working, step.origin, step.check
    statement = working.statement
    optional = {
        "bound": step.bound,
        "formula": step.formula,
        "here": statement.here if statement else None,
        "points": {name: point.si for name, point in statement.points.items()} or None if statement else None,
        "governing": working.governing.name if working.governing else None,
        "goal": _statement(working.goal) if working.goal else None,
        "when": [_statement(condition) for condition in step.conditions] or None,
        "decided_by": list(step.decided_by) or None,
        "file": origin.file if origin else None,
        "line": origin.line if origin else None,
        "cell": origin.cell if origin else None,
        "reason": step.reason or None,
        "computed": _step(step.computed) if step.computed else None,
        "check": check and {key: getattr(check, key) for key in ("capacity", "demand", "ratio", "verdict")},
    }
    return {
        "kind": step.kind,
        # Dividing by the unit's factor would turn a written 0.09 into 0.09000000000000001.
        "value": float(f"{step.value:.15g}") if isinstance(step.value, float) else step.value,
        "unit": step.unit,
        "si": step.si,
        "clause": step.clause,
        "rule": step.rule,
        "status": step.citation.status,
        "uses": dict(step.uses),
    } | {key: value for key, value in optional.items() if value is not None}


def _statement(statement: Statement) -> dict[str, Any]:
    return {"formula": statement.formula.text, "uses": dict(statement.uses)}
