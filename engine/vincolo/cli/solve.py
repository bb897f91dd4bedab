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
        echo(say("target_never_met", name=sought.name, low=least, high=most, target=until))
        if reached:
            echo(say("nearest_miss", reached=reached, value=value))
        return
    echo(f"{sought.name} = {value}")
    if sought.at_start:
        echo(say("target_met_at_start", low=least, high=most, reached=reached))
    elif greatest:
        echo(say("greatest_value", target=until, reached=reached))
    else:
        echo(say("least_value", target=until, reached=reached))
