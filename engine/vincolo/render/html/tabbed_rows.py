"""A table's rows as lines of text with tab stops, the figures aligned on their decimal marks.

Page layout costs by the box, and a line is one box where a row of cells is thirty.
"""

import re

# Widths in ems in the report's face. For any other character the guess errs on the wide side.
_EN_SPACE, _THIN_SPACE, _CAPITAL, _LETTER = 0.5, 0.125, 0.8, 0.52
_WIDTHS = {**dict.fromkeys("0123456789", 0.495), ",": 0.245, ".": 0.245, "−": 0.72, "m": 0.8, "w": 0.8}
_WIDTHS |= dict.fromkeys("[]·/²³", 0.38)
# In points: the text's width, a cell's padding on its two sides, and the range of an ordinary column.
_TEXT, _PADDING, _NARROWEST, _WIDEST = 481.0, 8.0, 46.0, 69.0
_FIGURE = re.compile(r"(−?\d+)([.,]\d+)?†?‡?")


def tabbed(rows: list[list[str]], keys: int, widths: list[float], size: float) -> list[str] | None:
    """Aligns the first `keys` columns left and the others right.

    Gives None unless they are equal and every cell fits.
    """
    if len(set(widths)) > 1:
        return None
    columns, room = [], (widths[0] - _PADDING) / size
    for index, cells in enumerate(zip(*rows, strict=True)):
        # What stands after the decimal mark decides how far from the right edge the mark goes.
        tails = [_width(cell[len(found[1]) :]) if (found := _FIGURE.fullmatch(cell)) else None for cell in cells]
        longest = max((tail for tail in tails if tail is not None), default=0.0)
        spare = [
            room - _width(cell) - (0 if tail is None else longest - tail)
            for cell, tail in zip(cells, tails, strict=True)
        ]
        if min(spare) < 0:
            return None
        columns.append(
            [_blank(gap) + cell if cell and index >= keys else cell for cell, gap in zip(cells, spare, strict=True)]
        )
    # A tab is drawn a little longer than it should be, so an empty cell is filled to keep it short.
    return ["\t".join(cell or _blank(room) for cell in cells) for cells in zip(*columns, strict=True)]


def column_widths(rows: list[list[str]], headings: list[str], keys: int, size: float) -> list[float]:
    """Gives widths in points, for type of `size` points.

    They are equal, unless a long name needs more and the figures can spare it.
    """
    span = len(rows[0])
    # Tab stops fall on multiples of 0.75 pt.
    even = min(_TEXT / span, _WIDEST) // 0.75 * 0.75
    longest = [max(heading.split(), key=_width, default="") for heading in headings]
    needed = [max(map(_width, set(cells))) * size + _PADDING for cells in zip(longest, *rows, strict=True)]
    if max(needed) <= even:
        return [even] * span
    wanted = [max(need, _NARROWEST if index >= keys else 56.0) for index, need in enumerate(needed)]
    wanted, cap = wanted if sum(wanted) <= _TEXT else needed, _TEXT
    while sum(min(each, cap) for each in wanted) > _TEXT:
        cap -= 1
    spare = (_TEXT - sum(min(each, cap) for each in wanted)) / span
    return [round(min(each, cap) + min(spare, max(_WIDEST - each, 0)), 2) for each in wanted]


def _width(text: str) -> float:
    return sum(
        _WIDTHS.get(each, 1.0 if ord(each) > 0x24F else _CAPITAL if each.isupper() else _LETTER) for each in text
    )


def _blank(ems: float) -> str:
    whole, rest = divmod(round(ems / _THIN_SPACE), round(_EN_SPACE / _THIN_SPACE))
    return "\u2002" * whole + "\u2009" * rest
