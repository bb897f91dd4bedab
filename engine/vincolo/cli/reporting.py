"""`vincolo report`: the format by the file's extension."""

import re
from dataclasses import replace
from pathlib import Path

from markupsafe import escape

from vincolo.cli.code_page import echo
from vincolo.cli.language import say
from vincolo.cli.terminal import page_progress, print_warnings
from vincolo.files.disk import write_atomically
from vincolo.messages.diagnostic import InputError, Origin
from vincolo.messages.message import Message
from vincolo.render.html.report import Options, render_html
from vincolo.trace.trace import Trace


def write_report(trace: Trace, case: Path, output: Path | None, language: str, options: Options) -> None:
    member = re.sub(r"[^\w.-]", "_", trace.case.member or "")
    output = output or case.with_name(f"{case.stem}-{member}.pdf" if member else f"{case.stem}.pdf")
    if output.suffix.lower() == ".pdf":
        from vincolo.render.weasyprint.pdf import render_pdf

        with page_progress() as on_page:
            content = render_pdf(trace, language, on_page, options)
    elif output.suffix.lower() in (".html", ".htm"):
        content = render_html(trace, language, options=options).encode()
    elif output.suffix.lower() == ".docx":
        from vincolo.render.docx.pandoc import render_docx

        title = trace["project.title"].value if "project.title" in trace else case.stem
        content = render_docx(render_html(trace, language, options=replace(options, for_word=True)), escape(title))
    else:
        raise InputError.at(Origin("-o"), str(output), Message("wrong_extension", extensions=".pdf, .html, .docx"))
    write_atomically(output, content)
    print_warnings(trace, to_stderr=True)
    echo(say("wrote", path=output))
