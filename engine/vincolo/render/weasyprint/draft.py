"""A PDF that WeasyPrint has drawn but not yet written, read through pypdf just as the filed one will be."""

import hashlib
import io
import zlib
from typing import Any

from pypdf.generic import IndirectObject, read_object

from vincolo.record.pages import Page, PageReader


class Draft:
    """It answers pypdf's requests for objects, so only those that the pages need are parsed."""

    strict = True

    def __init__(self, pdf: Any) -> None:
        self._pdf = pdf
        self._parsed: dict[int, Any] = {}

    def pages(self) -> list[Page]:
        reader = PageReader()
        return [reader.read(self.get_object(number)) for number in self._pdf.pages["Kids"][::3]]

    def get_object(self, reference: IndirectObject | int) -> Any:
        number = reference if isinstance(reference, int) else reference.idnum
        if number not in self._parsed:
            drawn = self._pdf.objects[number]
            if getattr(drawn, "compress", False):
                _pack(drawn)
            self._parsed[number] = read_object(io.BytesIO(drawn.data + b"\nendobj"), self)  # type: ignore[arg-type]
        return self._parsed[number]

    def fill(self, name: str, content: bytes) -> None:
        """Gives an attachment its content."""
        specs = (each for each in self._pdf.objects if isinstance(each, dict) and "EF" in each)
        spec = next(each for each in specs if each["UF"].string == name)
        stream = self._pdf.objects[int(spec["EF"]["F"].split()[0])]
        checksum = hashlib.md5(content, usedforsecurity=False).hexdigest()
        stream.extra["Params"].update(CheckSum=f"<{checksum}>", Size=len(content))
        stream.stream = [content]
        _pack(stream)


def _pack(stream: Any) -> None:
    """Compresses each stream once. It would otherwise be compressed again each time that its bytes are asked for."""
    stream.compress = False
    plain = stream.data.partition(b"\nstream\n")[2].removesuffix(b"\nendstream")
    stream.stream, stream.extra["Filter"] = [zlib.compress(plain, 3)], "/FlateDecode"
