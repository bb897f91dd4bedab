"""The user's chapters as HTML. `@{palace.fa}` quotes a value; nothing else in them is looked up, and nothing is run."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from markupsafe import Markup, escape

from vincolo.case.chapters import inline_tokens, markdown, picture_path
from vincolo.files.disk import decode
from vincolo.messages.diagnostic import Diagnostic, InputError, Origin
from vincolo.messages.words import Words
from vincolo.render.html.pictures import data_address
from vincolo.trace.step import Step
from vincolo.trace.trace import Trace

_QUOTE = re.compile(r"@\{\s*([^{}]*?)\s*\}")
_ADDRESS = re.compile(r"(https?://|mailto:)", re.IGNORECASE)


@dataclass(frozen=True)
class Prose:
    title: Words
    key: str
    path: str
    text: str
    before_calculation: bool


def chapters_of(trace: Trace) -> list[Prose]:
    series = [each for each in trace.series if "chapter" in each.definition.fields]
    found = []
    for each in sorted(series, key=lambda each: each.definition.place):
        for row in each.rows:
            path = str(trace[each.name(row)].value)
            title = (row.title or Words(row.label, row.label)) if row.scope.repeated else each.definition.meaning
            early = each.definition.fields.choice("chapter", ("before", "after")) == "before"
            found.append(Prose(title, each.key, path, decode(trace.case.files[path], Origin(path)), early))
    return found


def check_quotes(trace: Trace) -> None:
    """A chapter may not quote a value that the case no longer has."""
    problems = [
        Diagnostic(Origin(chapter.path, line), "", trace.why_absent(name))
        for chapter in chapters_of(trace)
        for token, line in inline_tokens(markdown().parse(chapter.text))
        if token.type in ("text", "image")
        for name in _QUOTE.findall(token.content)
        if name not in trace
    ]
    if problems:
        raise InputError(*problems)


def as_html(chapter: Prose, trace: Trace, quote: Callable[[Step], Markup]) -> Markup:
    def filled(text: str) -> str:
        parts = _QUOTE.split(text)
        return "".join(quote(trace[part]) if index % 2 else escape(part) for index, part in enumerate(parts))

    blocks = markdown().parse(chapter.text)
    top = min((int(block.tag[1]) for block in blocks if block.type == "heading_open"), default=1)
    for index, block in enumerate(blocks):
        if block.type in ("heading_open", "heading_close"):
            block.tag = f"h{min(int(block.tag[1]) - top + 2, 6)}"
        elif block.type == "table_open":
            block.attrs["class"] = "list small"
        elif (
            block.type == "inline"
            and blocks[index - 1].tag == "p"
            and [t.type for t in block.children or ()] == ["image"]
        ):
            blocks[index - 1].tag = blocks[index + 1].tag = "figure"
            blocks[index - 1].hidden = blocks[index + 1].hidden = False
            (block.children or [])[0].meta["alone"] = True
    for token, line in inline_tokens(blocks):
        if token.type == "text":
            token.type, token.content = "html_inline", filled(token.content)
        elif token.type == "image":
            source = data_address(trace, picture_path(token, Origin(chapter.path, line), chapter.path))
            caption = f"<figcaption>{filled(token.content)}</figcaption>" * bool(token.meta and token.content)
            token.type, token.content = "html_inline", f'<img src="{source}" alt="{escape(token.content)}">{caption}'
        elif token.type == "link_open" and not _ADDRESS.match(str(token.attrs["href"])):
            token.attrs = {}
    return Markup(markdown().renderer.render(blocks, markdown().options, {}))
