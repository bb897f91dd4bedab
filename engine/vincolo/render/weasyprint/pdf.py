"""The report as PDF/A-3b, with its inputs attached."""

import contextlib
import io
import logging
import os
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from datetime import UTC, datetime
from typing import Any

from vincolo.messages.diagnostic import InputError, Origin
from vincolo.messages.message import Message
from vincolo.record.writer import RECORD, record_of, sources
from vincolo.render.html.report import DEFAULTS, Options, render_html
from vincolo.render.weasyprint.simplify_html import simplify_html
from vincolo.trace.trace import Trace
from vincolo.typesetting.values import noting_figures

NO_PANGO = Message("no_pango")
# Attachments and fonts must bear a date. A fixed one lets the same case give the same bytes.
_DEFAULT_EPOCH = "946684800"


def render_pdf(
    trace: Trace, language: str, on_page: Callable[[int], None] = lambda _: None, options: Options = DEFAULTS
) -> bytes:
    _weasyprint()
    with noting_figures() as noted:
        html = render_html(trace, language, for_pdf=True, options=options)
    if not options.attached:
        return lay_out(html, {}, RECORD, on_page)

    # The record says what the pages show, so it is filled in once they are drawn.
    def finish(_: object, pdf: Any) -> None:
        from vincolo.render.weasyprint.draft import Draft

        draft = Draft(pdf)
        draft.fill(RECORD, record_of(trace, language, draft.pages(), noted))

    return lay_out(html, sources(trace) | {RECORD: RECORD.encode()}, RECORD, on_page, finish)


def lay_out(
    html: str,
    attached: Mapping[str, bytes],
    results: str,
    on_page: Callable[[int], None],
    finish: Callable[[Any, Any], None] | None = None,
) -> bytes:
    """`results` names the attachment that holds what was computed; the others are its sources."""
    weasyprint = _weasyprint()

    def complete(document: object, pdf: Any) -> None:
        _unsmooth_pictures(pdf)
        if finish:
            finish(document, pdf)

    progress = _listening("weasyprint.progress", logging.INFO, "Page %d$", lambda page: on_page(int(page)))
    with _fixed_date() as date, progress:
        files = [
            weasyprint.Attachment(
                file_obj=io.BytesIO(content),
                name=name,
                created=date,
                modified=date,
                relationship="Data" if name == results else "Source",
            )
            # A PDF must list them in order, and WeasyPrint does not sort them.
            for name, content in sorted(attached.items())
        ]
        # All that the report needs is inside it, so no file and no address may be fetched.
        fetcher = weasyprint.urls.URLFetcher(allowed_protocols=["data"])
        document = weasyprint.HTML(string=simplify_html(html), url_fetcher=fetcher)
        content: bytes = document.write_pdf(
            pdf_variant="pdf/a-3b" if files else "pdf/a-2b", attachments=files, finisher=complete
        )
    return content


def _unsmooth_pictures(pdf: Any) -> None:
    """WeasyPrint asks the viewer to interpolate them, which PDF/A forbids."""
    for each in pdf.objects:
        if "Interpolate" in getattr(each, "extra", ()):
            each.extra["Interpolate"] = "false"


def _weasyprint() -> Any:
    try:
        # Without Pango it prints a banner of its own before it raises.
        with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
            import weasyprint
    except OSError:
        raise InputError.at(Origin("report"), "", NO_PANGO) from None
    return weasyprint


@contextlib.contextmanager
def _fixed_date() -> Iterator[datetime]:
    before = os.environ.get("SOURCE_DATE_EPOCH")
    epoch = before if before and before.isdecimal() and len(before) <= 11 else _DEFAULT_EPOCH
    os.environ["SOURCE_DATE_EPOCH"] = epoch
    try:
        yield datetime.fromtimestamp(int(epoch), UTC)
    finally:
        del os.environ["SOURCE_DATE_EPOCH"]
        if before is not None:
            os.environ["SOURCE_DATE_EPOCH"] = before


@contextlib.contextmanager
def noting_undrawn() -> Iterator[set[str]]:
    """Gathers the characters that no font has. They print as boxes, which PDF/A forbids."""
    undrawn: set[str] = set()
    with _listening("weasyprint", logging.WARNING, "notdef glyph", undrawn.add):
        yield undrawn


@contextlib.contextmanager
def _listening(name: str, level: int, pattern: str, tell: Callable[[str], None]) -> Iterator[None]:
    """WeasyPrint speaks only through its log. `tell` gets the first argument of each message that matches."""

    class Listener(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if re.search(pattern, str(record.msg)) and isinstance(record.args, tuple):
                tell(str(record.args[0]))

    logger, handler = logging.getLogger(name), Listener()
    before = logger.level
    logger.setLevel(level)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(before)
