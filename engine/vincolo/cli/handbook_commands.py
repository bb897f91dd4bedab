"""The commands that write what is generated from the rules alone: the handbook, the schema and the reference."""

import json
from pathlib import Path

import click

from vincolo.cli.code_page import echo
from vincolo.cli.language import say
from vincolo.cli.options import edition_option, language_option, rules_option
from vincolo.files.disk import write_atomically
from vincolo.messages.diagnostic import InputError, Origin, Problem

_output_option = click.option("-o", "--output", type=Path, metavar="FILE", help="[default: standard output]")


@click.command("book")
@click.option("-o", "--output", type=Path, metavar="FILE", required=True, help="A .pdf or .html file.")
@click.option("--method", "methods", multiple=True, metavar="NAME", help="Only this section of a case, such as palace.")
@language_option
@edition_option
@rules_option
def write_book(
    output: Path, methods: tuple[str, ...], language: str, edition: str | None, packs: tuple[Path, ...]
) -> None:
    """Write the handbook: every rule with its formulas and examples, and a diagram of each method."""
    from vincolo.cli.rule_listing import books
    from vincolo.cli.terminal import page_progress
    from vincolo.handbook.document import render_html
    from vincolo.render.weasyprint.pdf import lay_out

    if output.suffix.lower() not in (".pdf", ".html", ".htm"):
        raise InputError(Problem(Origin("-o"), str(output), "expected a name that ends in .pdf or .html"))
    html = render_html(books(edition, packs)[0], language, methods)
    if output.suffix.lower() == ".pdf":
        with page_progress() as on_page:
            content = lay_out(html, {}, "", on_page)
    else:
        content = html.encode()
    write_atomically(output, content)
    echo(say("Wrote {}", output))


@click.command("schema")
@_output_option
@edition_option
@rules_option
def write_schema(output: Path | None, edition: str | None, packs: tuple[Path, ...]) -> None:
    """Write the JSON Schema of a case, which gives an editor completion and checks."""
    from vincolo.case.schema import case_schema
    from vincolo.cli.rule_listing import books

    _deliver(json.dumps(case_schema(books(edition, packs)), indent=1) + "\n", output)


@click.command("reference")
@_output_option
@edition_option
@rules_option
def write_reference(output: Path | None, edition: str | None, packs: tuple[Path, ...]) -> None:
    """Write every key of a case, with its unit, default and limits, as Markdown."""
    from vincolo.case.reference import case_reference
    from vincolo.cli.rule_listing import books

    _deliver(case_reference(books(edition, packs)), output)


def _deliver(text: str, output: Path | None) -> None:
    if output is None:
        # As bytes, so that a redirected file is UTF-8 whatever the terminal's code page.
        click.echo(text.encode(), nl=False)
        return
    write_atomically(output, text.encode())
    echo(say("Wrote {}", output))


def add_commands(vincolo: click.Group, rules: click.Group) -> None:
    for command in (write_book, write_schema, write_reference):
        rules.add_command(command)
