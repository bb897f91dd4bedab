"""Words --help and the errors of a command line in the terminal's language, since click words them in English.

A command's help is the message `help_FUNCTION`. An option's `help` is the code of its message.
"""

from collections.abc import Sequence

import click

from vincolo.cli.language import say
from vincolo.messages.message import Message


class WordedUsageError(click.UsageError):
    def __init__(self, cause: Message, ctx: click.Context | None = None) -> None:
        super().__init__(str(cause), ctx)
        self.cause = cause


class WordedCommand(click.Command):
    # Left to click, an extra argument would raise an error that only its English text tells from others.
    allow_extra_args = True

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        extra = super().parse_args(ctx, args)
        if extra and not isinstance(self, click.Group):
            raise WordedUsageError(Message("extra_arguments", arguments=" ".join(extra)), ctx)
        return extra

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        formatter.write_text(usage_line(ctx))
        formatter.write_paragraph()
        with formatter.indentation():
            formatter.write_text(_description(self))
        options = [each for each in self.get_params(ctx) if isinstance(each, click.Option)]
        with formatter.section(say("help_options")):
            formatter.write_dl([_option_help(each, ctx) for each in options])
        if isinstance(self, click.Group):
            with formatter.section(say("help_commands")):
                commands = sorted(self.commands.items())
                formatter.write_dl([(name, _description(each).partition("\n")[0]) for name, each in commands])


def usage_line(ctx: click.Context) -> str:
    pieces = [say("usage_options"), *(piece for each in ctx.command.params for piece in each.get_usage_pieces(ctx))]
    if isinstance(ctx.command, click.Group):
        pieces.append(say("usage_command"))
    return say("usage", command=ctx.command_path, pieces=" ".join(pieces))


def usage_cause(error: click.UsageError) -> Message:
    """Tells click's errors apart by their types."""
    match error:
        case WordedUsageError():
            return error.cause
        case click.exceptions.NoSuchCommand():
            return Message("no_such_command", name=error.command_name, hint=_meant(error.possibilities))
        case click.NoSuchOption():
            return Message("no_such_option", name=error.option_name, hint=_meant(error.possibilities))
        case click.BadOptionUsage():
            return Message("option_value_count", name=error.option_name, detail=error.format_message())
        case click.BadParameter(param=click.Parameter() as parameter):
            return _parameter_cause(error, parameter)
    return Message("bad_command_line", detail=error.format_message())


def _parameter_cause(error: click.BadParameter, parameter: click.Parameter) -> Message:
    name = parameter.get_error_hint(error.ctx)
    if isinstance(error, click.MissingParameter):
        return Message("missing_argument" if isinstance(parameter, click.Argument) else "missing_option", name=name)
    if isinstance(parameter.type, click.Choice):
        return Message("option_not_a_choice", name=name, choices=", ".join(parameter.type.choices))
    return Message("option_not_in_range", name=name, detail=error.message)


def _meant(close: Sequence[str] | None) -> Message | None:
    return Message("hint_meant", name=close[0]) if close else None


def _description(command: click.Command) -> str:
    assert command.callback is not None
    return say(f"help_{command.callback.__name__}")


def _option_help(option: click.Option, ctx: click.Context) -> tuple[str, str]:
    spellings, _ = option.get_help_record(ctx) or ("", "")
    text = say("help_option_help" if "--help" in option.opts else option.help or "")
    return spellings, f"{text}  {say('help_required')}" if option.required else text
