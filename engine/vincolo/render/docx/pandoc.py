"""The report as a Word document with its own equations, made by pandoc from the same HTML."""

import base64
import io
import re
import subprocess
import tempfile
import zipfile
from html import unescape

from vincolo import resources
from vincolo.messages.diagnostic import InputError, Origin
from vincolo.messages.message import Message

_NO_EXTRA = Message("no_docx_extra")
_DRAWING = re.compile(r'<svg .*?</svg>|<img src="data:image/svg\+xml;base64,([^"]*)"[^>]*>', re.DOTALL)
_TABLE = re.compile(r"<table.*?</table>", re.DOTALL)
_BREAK = "\u2063"
_STYLES = {
    "kind|place|report|norms|notes": "Cover", "title": "CoverTitle", "what": "Step", "math": "Equation",
    r"verdict \w+|imposed": "Verdict", "guide|origin|what origin": "Note",
}  # fmt: skip
_FONTS = {"Vincolo Text": "STIX Two Text", "Vincolo Math": "STIX Two Math"}


def render_docx(html: str, header: str) -> bytes:
    try:
        import pypandoc
        import resvg_py

        pandoc = pypandoc.get_pandoc_path()
    except (ImportError, OSError):
        raise InputError.at(Origin("report"), "", _NO_EXTRA) from None
    with tempfile.TemporaryDirectory() as scratch:
        fonts = [str(path) for path in sorted((resources.TEMPLATES / "fonts").glob("*.ttf"))]

        def picture(found: re.Match[str]) -> str:
            source = base64.b64decode(found[1]).decode(errors="replace") if found[1] else found[0]
            for ours, family in _FONTS.items():
                source = source.replace(ours, family)
            try:
                drawn = resvg_py.svg_to_bytes(
                    source, width=1600, background="white", font_files=fonts, resources_dir=scratch
                )
            except ValueError as error:
                raise InputError.at(Origin("report"), "", Message("cannot_draw_svg", detail=str(error))) from None
            return f'<img src="data:image/png;base64,{base64.b64encode(bytes(drawn)).decode()}" width="16cm">'

        source = _DRAWING.sub(picture, _TABLE.sub(_fitted, html)).replace(
            ' class="new-page">', f' class="new-page">{_BREAK}'
        )
        for pattern, style in _STYLES.items():
            source = re.sub(
                f'<p class="(?:{pattern})"[^>]*>.*?</p>',
                rf'<div custom-style="{style}">\g<0></div>',
                source,
                flags=re.DOTALL,
            )
        source = source.replace('<span class="origin">', '<span custom-style="Origin">')
        # The sandbox lets pandoc read no file and no address.
        command = [pandoc, "--sandbox", "--from=html", "--to=docx", "--output=-"]
        done = subprocess.run(command, input=source.encode(), capture_output=True, cwd=scratch, check=False)
    if done.returncode:
        raise InputError.at(
            Origin("report"), "", Message("pandoc_failed", detail=done.stderr.decode(errors="replace")[-300:])
        )
    return _styled(done.stdout, header)


def _fitted(table: re.Match[str]) -> str:
    """Makes the columns as wide as their text, since a word processor would make them all alike."""
    html = re.sub(r"<colgroup>.*?</colgroup>", "", table[0], flags=re.DOTALL)
    rows = [re.findall(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", row, re.DOTALL) for row in html.split("<tr")]
    count = max(map(len, rows))
    widths = []
    for column in zip(*(row for row in rows if len(row) == count), strict=True):
        texts = [unescape(re.sub(r"<[^>]*>", "", cell.replace("<br>", " "))) for cell in column]
        longest_word = max(len(word) for text in texts for word in text.split(" "))
        widths.append(3 + max(min(longest_word, 64), min(max(map(len, texts)), 70) / 2))
    group = "".join(f'<col style="width: {100 * width / sum(widths):.1f}%">' for width in widths)
    return re.sub(r"(?=<thead|<tbody|<tr)", f"<colgroup>{group}</colgroup>", html, count=1)


def _styled(document: bytes, header: str) -> bytes:
    """Sets A4, a running footer and the report's styles in place of pandoc's."""
    folder = resources.TEMPLATES / "docx"
    own = {path.name: path.read_text(encoding="utf-8") for path in folder.glob("*.xml")}
    with zipfile.ZipFile(io.BytesIO(document)) as made:
        parts = {name: made.read(name) for name in made.namelist()}

    def change(name: str, pattern: str, replacement: str) -> None:
        parts[name] = re.sub(pattern, lambda _: replacement, parts[name].decode(), flags=re.DOTALL).encode()

    parts["word/styles.xml"] = own["styles.xml"].encode()
    parts["word/footer1.xml"] = own["footer.xml"].replace("TITLE", header).encode()
    change("word/document.xml", r"<w:sectPr(?: ?/>|\b.*?</w:sectPr>)", own["section.xml"].strip())
    broken = r'(<w:pStyle w:val="Heading1" ?/>)(</w:pPr>(?:(?!</w:p>).)*?)' + _BREAK
    parts["word/document.xml"] = re.sub(
        broken, r"\1<w:pageBreakBefore/>\2", parts["word/document.xml"].decode()
    ).encode()
    change("word/_rels/document.xml.rels", "</Relationships>", own["relationship.xml"].strip() + "</Relationships>")
    change("[Content_Types].xml", "</Types>", own["content-type.xml"].strip() + "</Types>")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as styled:
        for name, content in parts.items():
            styled.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
