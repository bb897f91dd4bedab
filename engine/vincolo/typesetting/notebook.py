"""Steps and traces as Jupyter shows them: HTML in English, whose styles reach nothing else on the page."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from html import escape
from typing import TYPE_CHECKING

from vincolo import resources
from vincolo.evaluation.working import StepKind, flatten
from vincolo.rulebook.definition import Result
from vincolo.typesetting.display import line_html
from vincolo.typesetting.lines import Typesetter
from vincolo.typesetting.markup import HtmlNotation
from vincolo.typesetting.values import value_text

if TYPE_CHECKING:
    from vincolo.trace.step import Step
    from vincolo.trace.trace import Trace

_LANGUAGE = "en"
_MOST_FINDINGS = 60
_STATUSES = {"unverified": "unverified", "restated": "agrees with a restatement", "model": "modelling choice"}
# MathJax would otherwise read a user's $...$ as TeX.
_CLASSES = "vincolo tex2jax_ignore mathjax_ignore"


def step_html(step: Step, steps: Mapping[str, Step]) -> str:
    typesetter, shown = Typesetter(steps, HtmlNotation(_LANGUAGE)), step.computed or step
    remarks = [escape(each) for each in (_source(shown), *(_named(steps[name]) for name in _keys(shown)))]
    remarks += [f"for {typesetter.symbols(condition).text}" for condition in shown.conditions]
    if goal := shown.working.goal:
        said = typesetter.symbols(goal).text
        remarks.append(f"the value that makes {said} least" if shown.working.minimised else f"least for which {said}")
    if shown.working.where:
        remarks.append(f"among the rows with {typesetter.symbols(shown.working.where).text}")
    parts = [
        f"<p><b>{escape(step.name)}</b>: {escape(step.definition.meaning.en)}</p>",
        f'<p class="math">{line_html(typesetter, shown)}</p>',
    ]
    if step.kind is StepKind.OVERRIDE:
        parts.append(f'<p class="flag">Overridden: <b>{escape(_value(step))}</b>. {escape(step.reason)}</p>')
    if step.check:
        parts.append(f'<p class="flag"><b>Check {_verdict(step)}.</b> {escape(step.check.words.en)}</p>')
    parts.append(f'<p class="origin">{"; ".join(remarks)}</p>')
    notes = (*shown.readings, shown.source.erratum)
    return _framed(parts + [f'<p class="origin">{escape(note.en)}</p>' for note in notes if note])


def trace_html(trace: Trace) -> str:
    """Shows the findings and the warnings. The whole trace would be thousands of lines."""
    marked = [each for state in trace.states for each in state.series if each.definition.result is Result.FINDING]
    names = [name for series in marked for name in series.names()]
    rows = [
        (step.name, step.definition.meaning.en, _value(step), _verdict(step))
        for step in (trace[name] for name in names[:_MOST_FINDINGS])
    ]
    cells = "".join(f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in rows)
    parts = [f"<p><b>{escape(repr(trace)[1:-1])}</b>, under {escape(trace.edition)}</p>", f"<table>{cells}</table>"]
    if len(names) > len(rows):
        parts.append(f'<p class="origin">The first {len(rows)} of {len(names)} findings.</p>')
    if status := trace.states[-1].conclusion.status:
        parts.append(f'<p class="flag"><b>Conclusion: {status.replace("_", " ")}.</b></p>')
    return _framed(parts + [f'<p class="flag">Warning: {escape(warning)}</p>' for warning in trace.warnings])


def _keys(step: Step) -> list[str]:
    return flatten(step.working.keys) if step.kind is StepKind.TABLE else []


def _source(step: Step) -> str:
    if step.origin:
        return f"{step.kind}, {step.origin.file}" + (f" line {step.origin.line}" if step.origin.line else "")
    default = "default" if step.kind is StepKind.DEFAULT else ""
    own = "" if step.source.shipped else "the user's own rule"
    return ", ".join(filter(None, [step.clause, default, _STATUSES.get(step.citation.status, ""), own]))


def _value(step: Step) -> str:
    return value_text(step, _LANGUAGE)


def _named(step: Step) -> str:
    return f"{step.definition.meaning.en}: {_value(step)}"


def _verdict(step: Step) -> str:
    return (step.verdict or "").replace("_", " ")


def _framed(parts: list[str]) -> str:
    return f'<div class="{_CLASSES}"><style>{_styles()}</style>{"".join(parts)}</div>'


@cache
def _styles() -> str:
    """Gives the report's own rules for math, each confined to the frame."""
    math, frame = ((resources.TEMPLATES / name).read_text("utf-8") for name in ("math.css", "handbook/notebook.css"))

    def confined(rule: re.Match[str]) -> str:
        return ", ".join(f"div.vincolo {selector.strip()}" for selector in rule[1].split(",")) + f" {rule[2]}\n"

    return frame + re.sub(r"([^{}]+)(\{[^{}]*\})\s*", confined, re.sub(r"(?s)/\*.*?\*/", "", math))
