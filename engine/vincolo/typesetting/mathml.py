"""Math as MathML, from which a word processor's own equations are made."""

import re
from html import escape

from vincolo.typesetting.notation import Level, Notation, Piece, symbol_parts

_TOKEN = re.compile(r"([+−=<>≤≥≠·/;])|([^+−=<>≤≥≠·/;]+)")


def _text(text: str) -> str:
    return f"<mtext>{escape(text)}</mtext>"


class MathMl(Notation):
    def plain(self, text: str, level: Level = Level.ATOM) -> Piece:
        tokens = [
            f"<mo>{escape(sign)}</mo>" if sign else _text(words)
            for sign, words in _TOKEN.findall(text)
            if sign or words.strip()
        ]
        return Piece("".join(tokens), level, len(text))

    def figure(self, text: str) -> Piece:
        """Writes one run of text, so that neither a decimal comma nor a unit is spaced as mathematics."""
        piece = super().figure(text)
        return Piece(_text(text), piece.level, piece.width)

    def _times(self, width: float) -> str:
        return _text("\u2009·\u2009")

    def _symbol(self, symbol: str) -> str:
        parts: list[str] = []
        for mark, text in symbol_parts(symbol):
            if mark and parts:
                tag = "msub" if mark == "_" else "msup"
                parts[-1] = f"<{tag}>{parts[-1]}{_text(text)}</{tag}>"
            else:
                parts += [f"<mi>{each}</mi>" if each.isalpha() else _text(each) for each in text]
        return "".join(parts)

    def _raised(self, base: Piece, exponent: Piece) -> Piece:
        text = f"<msup><mrow>{base.text}</mrow><mrow>{exponent.text}</mrow></msup>"
        return Piece(text, Level.FACTOR, base.width + exponent.width)

    def _stacked(self, top: Piece, bottom: Piece) -> Piece:
        text = f"<mfrac><mrow>{top.text}</mrow><mrow>{bottom.text}</mrow></mfrac>"
        return Piece(text, Level.FACTOR, max(top.width, bottom.width))

    def _under_root(self, inner: Piece) -> Piece:
        return Piece(f"<msqrt><mrow>{inner.text}</mrow></msqrt>", Level.FACTOR, inner.width + 2)

    def fenced(self, inner: Piece, marks: str = "()") -> Piece:
        text = f'<mfenced open="{marks[0]}" close="{marks[1]}"><mrow>{inner.text}</mrow></mfenced>'
        return Piece(text, Level.ATOM, inner.width + 2)


def equation(*fragments: str) -> str:
    return f'<math xmlns="http://www.w3.org/1998/Math/MathML"><mrow>{"".join(fragments)}</mrow></math>'
