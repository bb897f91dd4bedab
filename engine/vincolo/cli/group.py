"""What every command gets from the group: --lang, a safe console, and its errors in the terminal's language."""

import contextlib
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import click

from vincolo import progress
from vincolo.cli.code_page import echo, spell_plainly
from vincolo.cli.language import problem_text, say, speaking, translated
from vincolo.cli.options import BAD_INPUT
from vincolo.messages.diagnostic import InputError
from vincolo.messages.words import LANGUAGES

_MOST_PROBLEMS = 50


class Commands(click.Group):
    def main(self, args: Sequence[str] | None = None, *more: Any, **named: Any) -> Any:
        spell_plainly()
        _offer_language(self)
        with speaking(sys.argv[1:] if args is None else args):
            return super().main(args, *more, **named)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _reporting(ctx):
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _reporting(ctx), progress.listening(_show_count):
            return super().invoke(ctx)


def _show_count(doing: str) -> contextlib.AbstractContextManager[progress.Counter]:
    from vincolo.cli.terminal import count_progress

    return count_progress(translated(doing))


def _offer_language(command: click.Command) -> None:
    if not any("--lang" in parameter.opts for parameter in command.params):
        help_text = "Of results and errors.  [default: by the locale]"
        command.params.append(
            click.Option(["--lang"], type=click.Choice(LANGUAGES), expose_value=False, help=help_text)
        )
    for inner in command.commands.values() if isinstance(command, click.Group) else ():
        _offer_language(inner)


@contextlib.contextmanager
def _reporting(ctx: click.Context) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        for problem in error.problems[:_MOST_PROBLEMS]:
            echo(say("error: {}", problem_text(problem)), err=True)
        if len(error.problems) > _MOST_PROBLEMS:
            echo(say("... and {} more", len(error.problems) - _MOST_PROBLEMS), err=True)
        ctx.exit(BAD_INPUT)
    except click.exceptions.NoArgsIsHelpError:
        raise
    except click.UsageError as error:
        if used := error.ctx:
            pieces = " ".join(used.command.collect_usage_pieces(used))
            echo(say("Usage: {} {}", used.command_path, pieces), err=True)
            echo(say("Try '{} --help' for help.\n", used.command_path), err=True)
        echo(say("Error: {}", translated(error.format_message())), err=True)
        ctx.exit(error.exit_code)
    except KeyboardInterrupt:
        echo(say("\nAborted!"), err=True)
        ctx.exit(1)
