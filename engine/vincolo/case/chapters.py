"""The user's own chapters and pictures. They may come only from inside the case's folder."""

from __future__ import annotations

import io
import posixpath
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING
from urllib.parse import unquote

from vincolo.files import limits
from vincolo.files.disk import decode
from vincolo.messages.diagnostic import InputError, Origin
from vincolo.messages.message import Message
from vincolo.rulebook.definition import FileKind

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

_TYPES = {"PNG": "image/png", "JPEG": "image/jpeg", "MPO": "image/jpeg"}

# From a path inside the case's folder, the place that names it and its key, to the content.
Fetch = Callable[[str, Origin, str], bytes]


@cache
def markdown() -> MarkdownIt:
    """Makes the parser of chapters.

    It reads HTML as text, and lets every address through, to be judged where it is used.
    """
    from markdown_it import MarkdownIt

    parser = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])
    parser.validateLink = lambda url: True  # type: ignore[method-assign]
    return parser


def inside(given: str, place: Origin, key: str, beside: str = "") -> str:
    """Gives the path, from the case's folder, of a file that is named in the file `beside`."""
    written = given.strip().replace("\\", "/")
    path = posixpath.normpath(posixpath.join(posixpath.dirname(beside), written))
    if re.match(r"/|[A-Za-z][\w+.-]*:", written) or path.split("/")[0] == "..":
        raise InputError.at(place, key, Message("file_outside_folder", path=given[:200]))
    return path


def read_document(kind: FileKind, given: str, place: Origin, key: str, fetch: Fetch) -> str:
    """Checks a chapter, with its pictures, or a picture; and gives its path."""
    path = inside(given, place, key)
    content = fetch(path, place, key)
    if kind is FileKind.PICTURE:
        media_type(content, place, key)
        return path
    if len(content) > limits.CHAPTER_BYTES:
        raise InputError.at(place, key, Message("chapter_too_large", limit=limits.CHAPTER_BYTES // 10**6))
    origin = Origin(path)
    for token, line in inline_tokens(markdown().parse(decode(content, origin))):
        if token.type == "image":
            at = replace(origin, line=line)
            media_type(fetch(picture_path(token, at, path), at, ""), at, unquote(str(token.attrs["src"])))
    return path


def picture_path(token: Token, place: Origin, chapter: str) -> str:
    return inside(unquote(str(token.attrs["src"])), place, "", chapter)


def inline_tokens(blocks: list[Token]) -> Iterator[tuple[Token, int]]:
    """Lists the inline tokens, each with its line."""
    line = 1
    for block in blocks:
        line = block.map[0] + 1 if block.map else line
        for token in block.children or ():
            yield token, line
            line += token.type in ("softbreak", "hardbreak")


def media_type(content: bytes, place: Origin, key: str) -> str:
    if re.search(rb"<svg[\s>]", content[:4000]) and content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        # Only a drawing that stands alone can be carried, and shown alike in every format.
        if re.search(rb"<!ENTITY|<script|@import|(?:href\s*=\s*[\"']|url\(\s*[\"']?+)(?!#|data:)", content, re.I):
            raise InputError.at(place, key, Message("drawing_not_self_contained"))
        return "image/svg+xml"
    from PIL import Image

    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as picture,
        ):
            if picture.width * picture.height > limits.PICTURE_PIXELS:
                raise Image.DecompressionBombError
            picture.draft(None, (8, 8))
            picture.load()
            return _TYPES[str(picture.format)]
    except Image.DecompressionBombError:
        cause = Message("picture_too_large", limit=limits.PICTURE_PIXELS // 10**6)
    except (OSError, SyntaxError, ValueError):
        cause = Message("not_a_picture")
    raise InputError.at(place, key, cause)
