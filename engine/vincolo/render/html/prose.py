"""The user's chapters as HTML."""

import re
from collections.abc import Callable

from markupsafe import Markup, escape

from vincolo.case.chapters import inline_tokens, markdown, picture_path
from vincolo.document.prose import QUOTE, Prose
from vincolo.messages.diagnostic import Origin
from vincolo.render.html.pictures import data_address
from vincolo.trace.step import Step
from vincolo.trace.trace import Trace

_ADDRESS = re.compile(r"(https?://|mailto:)", re.IGNORECASE)


def as_html(chapter: Prose, trace: Trace, quote: Callable[[Step], Markup]) -> Markup:
    def filled(text: str) -> str:
        parts = QUOTE.split(text)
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
            caption = f"<figcaption>{filled(token.content)}</figcaption>" if token.meta and token.content else ""
            token.type, token.content = "html_inline", f'<img src="{source}" alt="{escape(token.content)}">{caption}'
        elif token.type == "link_open" and not _ADDRESS.match(str(token.attrs["href"])):
            token.attrs = {}
    return Markup(markdown().renderer.render(blocks, markdown().options, {}))
