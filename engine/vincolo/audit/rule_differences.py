"""How a report's rules differ from the installed ones, and what that does to its results."""

import time
from collections.abc import Mapping
from dataclasses import dataclass

from vincolo.audit.comparison import Change, changed_results
from vincolo.audit.filed_report import FiledReport
from vincolo.audit.snapshot import Snapshot, same_value, snapshot_of
from vincolo.files.toml_file import TomlFile
from vincolo.messages.diagnostic import InputError
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook.identity import identity
from vincolo.rulebook.library import moved_rules, open_library
from vincolo.trace.trace import Trace

# Each rule costs a calculation. Beyond so many, or so many seconds, only the effect of all together is given.
_MOST_TRIED, _MOST_SECONDS = 25, 20


@dataclass(frozen=True)
class RuleDifference:
    """The effect of one rule that differs. If `rule` is None, it is the effect of all the installed rules together."""

    rule: str | None
    installed: bool
    own: bool
    results: list[Change]
    # How many values change; None if that was not or could not be computed, and then `fault` says why.
    values: int | None
    fault: Message | Words | None = None


def rule_differences(filed: FiledReport, trace: Trace, computed: Snapshot) -> list[RuleDifference]:
    book, shipped = trace.case.book, open_library()
    installed = shipped.files
    attached, own = book.library.files, sorted(book.library.own)
    if book.library.identity == shipped.identity:
        return []
    moved = moved_rules(installed)

    def counterpart(path: str) -> TomlFile | None:
        return installed.get(moved.get(path, path))

    def effect(path: str | None, rules: Mapping[str, TomlFile]) -> RuleDifference:
        facts = path, path is None or counterpart(path) is not None, path in own
        try:
            other = snapshot_of(filed.live_case(rules, [each for each in own if path and each != path]).trace)
        except InputError as error:
            return RuleDifference(*facts, [], None, error.diagnostics[0].in_full())
        names = computed.steps.keys() | other.steps.keys()
        count = sum(not same_value(computed.steps.get(name), other.steps.get(name)) for name in names)
        return RuleDifference(*facts, changed_results(computed, other), count)

    cited = {each["rule"] for step in computed.steps.values() for each in (step, step.get("computed", step))}
    cited |= {step.definition.rule.path for step in trace.values()}
    cited |= {notice.rule.path for notice in trace.notices if notice.rule}
    differing = [each for each in book.rules if identity(each.file) not in shipped.identity]
    # A rule that no step cites may still choose rows or raise a warning, if its scope is in the case.
    at_work = [
        rule.path
        for rule in sorted(differing, key=lambda rule: (rule.path not in own, rule.path not in cited))
        if rule.path in cited or any(state.rows(scope) for state in trace.states for scope in book.homes(rule))
    ]
    found, deadline = [], time.monotonic() + _MOST_SECONDS
    for place, path in enumerate(at_work):
        if place >= _MOST_TRIED or time.monotonic() > deadline:
            found.append(
                RuleDifference(path, counterpart(path) is not None, path in own, [], None, Message("rule_not_tried"))
            )
        elif file := counterpart(path):
            found.append(effect(path, attached | {path: file}))
        else:
            found.append(effect(path, {name: file for name, file in attached.items() if name != path}))
    # This also finds the effect of a rule that was added since.
    whole = effect(None, installed)
    repeats = len(found) == 1 and (found[0].results, found[0].values) == (whole.results, whole.values)
    if not repeats and (found or whole.values != 0):
        found.append(whole)
    return found
