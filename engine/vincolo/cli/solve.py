"""`vincolo solve`: prints the least value of an input that meets a target."""

import json

import click

from vincolo.analysis.goal_seek import GoalSeekResult
from vincolo.cli.code_page import echo
from vincolo.cli.language import say, spoken
from vincolo.cli.terminal import figure_text
from vincolo.typesetting.values import value_text


def print_sought(sought: GoalSeekResult, until: str, greatest: bool, as_json: bool) -> None:
    found, (low, high) = sought.found, sought.ends
    reached = (
        f"{found.step.name} {'' if found.step.bound else '= '}{value_text(found.step, spoken())}" if found.step else ""
    )
    if as_json:
        answer = (
            {"value": float(found.value.digits), "si": found.value.si} if found.met else {"value": None, "si": None}
        )
        reaches = found.step.si if found.step else None
        click.echo(
            json.dumps({"name": sought.name, **answer, "unit": low.unit.text, "met": found.met, "reached": reaches})
        )
        return
    value, least, most = map(figure_text, (found.value, low, high))
    if not found.met:
        echo(say("No value of {} from {} to {} gives {}.", sought.name, least, most, until))
        if reached:
            echo(say("The nearest is {}, first reached at {}.", reached, value))
        return
    echo(f"{sought.name} = {value}")
    if sought.at_start:
        echo(say("The target is met even at this end of the range searched, {} to {}: {}", least, most, reached))
    elif greatest:
        echo(say("The greatest value for which {}: {}", until, reached))
    else:
        echo(say("The least value for which {}: {}", until, reached))
