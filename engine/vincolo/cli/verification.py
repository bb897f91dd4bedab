"""`vincolo verify`: the verdict, the first differences, and what was not checked."""

import json
import shlex
from pathlib import Path

import click
from rich.text import Text

from vincolo.audit.extraction import Extract
from vincolo.audit.rule_differences import RuleDifference
from vincolo.audit.verification import Verification
from vincolo.cli.comparison import change_json, change_text
from vincolo.cli.language import say, translated
from vincolo.cli.terminal import console, harmless

_MOST = 12


def print_verification(found: Verification, report: Path, folder: Path | None, as_json: bool) -> None:
    command = _command(found.extract, folder) if found.extract and found.extract.case and folder else None
    notes = found.extract.notes if found.extract else []
    if as_json:
        facts = ("version", "edition", "pages", "steps", "numbers", "differences", "warnings", "unchecked")
        outcome = {"format": 1, "verified": not found.differences, **{key: getattr(found, key) for key in facts}}
        outcome["rules"] = [vars(each) | {"results": [*map(change_json, each.results)]} for each in found.rules]
        click.echo(json.dumps(outcome | {"extracted": {"command": command, "notes": notes} if folder else None}))
        return
    out = console()

    def line(text: str, lead: str = "", style: str = "") -> None:
        out.print(Text.assemble((lead, style), harmless(text)), soft_wrap=True)

    about = f"{report} (Vincolo {found.version}, {found.edition})"
    if found.differences:
        line(about, say("NOT VERIFIED: "), "bold red")
        for difference in _first(found.differences):
            line(f"  {translated(difference)}")
    else:
        line(about, say("VERIFIED: "), "bold green")
        line(
            say(
                "  {} steps, recomputed from the attached inputs and rules, agree with the attached trace.", found.steps
            )
        )
        line(
            say(
                "  Its {} pages are as recorded, and {} numbers on them agree with those steps.",
                found.pages,
                found.numbers,
            )
        )
    for warning in found.warnings:
        line(translated(warning), say("warning: "), "bold yellow")
    # A new release changes many rules. Those with no changed result to show, tried or not, then share one line.
    bare = [each for each in found.rules if each.rule and each.installed and not (each.own or each.results)]
    listed_drifts = found.rules
    if len(bare) > _MOST:
        text = say("{} rules differ from the installed ones; --json lists them", len(bare))
        line(text, say("warning: "), "bold yellow")
        listed_drifts = [each for each in found.rules if each not in bare]
    for drift in listed_drifts:
        line(_drift(drift), say("warning: "), "bold yellow")
        for text in _first([f"{each.name}: {change_text(each)}" for each in drift.results]):
            line(f"  {text}")
    if found.unchecked and not found.differences:
        listed = ", ".join(_first([translated(each) for each in found.unchecked]))
        line(
            say("these printed numbers are neither steps nor in the attachments: {}", listed),
            say("not checked: "),
            "bold yellow",
        )
    for note in notes:
        line(translated(note), say("extracted: "))
    if command:
        line(say("Wrote the case to {}. To run it:", folder))
        line(f"  {shlex.join(command)}")
    line(
        say(
            "This is no digital signature. It shows whether the report agrees with itself, not who wrote it, nor"
            " that its inputs are true: a report written again from other inputs verifies too."
        )
    )


def _first(lines: list[str]) -> list[str]:
    return lines[:_MOST] + [say("... and {} more, which --json lists", len(lines) - _MOST)] * (len(lines) > _MOST)


def _drift(drift: RuleDifference) -> str:
    rule = say("the rule {}", drift.rule) + say(", the author's own,") * drift.own
    if drift.rule is None:
        lead = say("with all the installed rules in place of the attached ones")
    elif drift.installed:
        lead = say("{} differs from the installed one. With that in its place", rule)
    else:
        lead = say("{} is not among those installed. Without it", rule)
    if drift.values is None:
        return say("{}, the case was not computed: {}", lead, translated(drift.fault))
    if drift.results:
        return say("{}, these results change:", lead)
    return say("{}, no headline result changes", lead) + (
        say(", but {} other values do", drift.values) if drift.values else ""
    )


def _command(extract: Extract, folder: Path) -> list[str]:
    options = [("--id", extract.member), ("--edition", extract.edition)]
    options += [("--rules", extract.rules and str(folder / extract.rules))]
    options += [("--set", f"{name}={value}") for name, value in extract.settings.items()]
    given = [word for option, value in options if value for word in (option, value)]
    return ["vincolo", "check", str(folder / extract.case), *given]
