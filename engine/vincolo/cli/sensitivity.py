"""`vincolo explain --sensitivity`: the inputs by their effect on one value."""

import json

import click
from rich import box
from rich.table import Table

from vincolo.analysis.sensitivity import Effect, Sensitivity
from vincolo.cli.language import decimal, say, spoken
from vincolo.cli.terminal import console, figure_text
from vincolo.formula.quantities import Quantity
from vincolo.typesetting.values import rounded, value_text

_MOST_LISTED = 20


def print_sensitivity(found: Sensitivity, as_json: bool) -> None:
    target, effects, gains = found.target, found.effects(), found.gains()
    if as_json:
        inputs = [{"names": [step.name for step in each.steps], "elasticity": each.elasticity} for each in effects]
        better = [{"factor": each.factor.name, "choice": each.choice, "si": each.value} for each in gains]
        click.echo(json.dumps({"name": target.name, "si": target.si, "inputs": inputs, "investigations": better}))
        return
    out = console()
    out.print(f"{target.name} {'' if target.bound else '= '}{value_text(target, spoken())}", style="bold")
    table = Table(say("heading_input"), say("heading_value"), say("heading_elasticity"), "", box=box.SIMPLE_HEAD)
    table.columns[0].overflow, table.columns[2].justify = "fold", "right"
    for each in found.grouped(effects)[:_MOST_LISTED]:
        value = value_text(each.steps[0], spoken()) if len(each.steps) == 1 else say("row_count", count=len(each.steps))
        table.add_row(
            _name(each), value, decimal(f"{each.elasticity:+.3f}"), each.steps[0].definition.meaning[spoken()]
        )
    out.print(table if effects else say("no_sensitivity"))
    if gains:
        table = Table(
            say("heading_investigation"),
            say("heading_would_give"),
            box=box.SIMPLE_HEAD,
            caption=say("through_confidence_factor"),
        )
        for gain in gains:
            reached = figure_text(Quantity(rounded(gain.value / target.definition.unit.to_si), target.definition.unit))
            table.add_row(f"{gain.field[spoken()]}: {gain.level[spoken()]}", reached)
        out.print(table)


def _name(effect: Effect) -> str:
    """Names an effect. A star stands for the part in which its rows differ."""
    parts = zip(*(step.name.split(".") for step in effect.steps), strict=False)
    return ".".join(alike[0] if len(set(alike)) == 1 else "*" for alike in parts)
