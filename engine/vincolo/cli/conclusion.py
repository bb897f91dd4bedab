"""The end of `vincolo check`: the building's indices, the outcomes, the reservations and one verdict."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from vincolo.case.state import State
from vincolo.cli.language import say, spoken
from vincolo.cli.terminal import print_indented
from vincolo.trace.conclusion import Outcome
from vincolo.trace.step import Step
from vincolo.trace.verdicts import Verdicts
from vincolo.typesetting.values import value_text

_MOST_NAMED = 8


def print_conclusion(out: Console, verdicts: Verdicts) -> None:
    if not verdicts.last.status:
        return
    out.print(Text("\n" + say("conclusion"), "bold"))
    if verdicts.indices:
        print_indented(out, _indices(verdicts))
        out.print()
    print_indented(out, _outcomes(verdicts))
    for exemption, outcomes in verdicts.not_required:
        listed = _listed([f"{_subject(each)} ({_status(each.status).plain.lower()})" for each in outcomes])
        text = "  " + say(
            "not_required", clause=str(exemption.citation), reason=exemption.text(spoken()), outcomes=listed
        )
        out.print(Text(text, "dim"), soft_wrap=True)
    for reservation in verdicts.last.reservations:
        out.print(
            Text.assemble(("  " + say("reservation"), "yellow"), reservation.notice.with_key(spoken())),
            soft_wrap=True,
        )
    if unanswered := [each.notice.key.rpartition(".")[2] for each in verdicts.unanswered]:
        section = verdicts.unanswered[0].key.partition(".")[0]
        out.print("  " + say("unanswered", section=section, keys=", ".join(unanswered)), soft_wrap=True)
    deciding = _listed([_subject(each) for each in verdicts.deciding])
    out.print(Text.assemble("\n  ", _status(verdicts.last.status), f": {deciding}" if deciding else ""), soft_wrap=True)
    for remark in verdicts.last.remarks:
        out.print(f"  {remark.text(spoken())}", soft_wrap=True)


def _listed(names: list[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return "; ".join([*distinct[:_MOST_NAMED], "…"] if len(distinct) > _MOST_NAMED else distinct)


def _status(status: str) -> Text:
    word, colour = {
        "met": (say("status_met"), "green"),
        "met_with_reservation": (say("status_met_with_reservation"), "yellow"),
        "not_met": (say("status_not_met"), "red"),
        "not_assessed": (say("status_not_assessed"), "yellow"),
    }[status]
    return Text(word, f"bold {colour}")


def _subject(outcome: Outcome) -> str:
    name = State.AS_FOUND.name_of(outcome.subject.name)
    return f"{name}, {outcome.topic[spoken()]}" if outcome.topic else name


def _table(verdicts: Verdicts) -> Table:
    headings = [say("state_before"), say("state_after")] if len(verdicts.conclusions) > 1 else [""]
    table = Table(box=box.SIMPLE_HEAD if headings[0] else None, show_edge=False, show_header=bool(headings[0]))
    table.add_column(overflow="fold")
    for heading in headings:
        table.add_column(heading, style="bold")
    table.add_column(style="dim")
    return table


def _indices(verdicts: Verdicts) -> Table:
    table = _table(verdicts)
    for index in verdicts.indices:
        cells = [_value(each) for each in index.values]
        table.add_row(index.name, *cells, index.definition.meaning[spoken()])
    return table


def _value(value: object) -> str:
    if isinstance(value, Step):
        return value_text(value, spoken())
    return say("not_available_short") if value else ""


def _outcomes(verdicts: Verdicts) -> Table:
    table = _table(verdicts)
    if verdicts.omitted:
        table.caption = say("worst_of", shown=len(verdicts.required), count=len(verdicts.required) + verdicts.omitted)
    for line in verdicts.required:
        last = line.last
        why = f"{last.step.name} {value_text(last.step, spoken())}" if last.step else last.words[spoken()]
        table.add_row(_subject(last), *(_status(each.status) if each else "" for each in line.outcomes), why)
    return table
