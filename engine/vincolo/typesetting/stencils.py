"""A formula laid out once with blanks, to be filled in for each row whose operands have the same shapes."""

from vincolo.formula.tree import Given, Name, Operation, Text, Tree, walk
from vincolo.typesetting.notation import Leaf, Level, Notation, Piece

# Around a blank's number. No notation escapes it.
_BLANK = "\0"

Shapes = tuple[tuple[Level, float, float], ...]


def _defies_stencils(part: Tree) -> bool:
    """An exponent's text decides its layout, since 2 may print as ²; and a quoted text could pass for a blank."""
    if isinstance(part, Text):
        return _BLANK in part.value
    return isinstance(part, Operation) and part.op == "**" and isinstance(part.args[1], Name)


class Stencils:
    def __init__(self, tree: Tree, notation: Notation) -> None:
        self.tree, self._notation = tree, notation
        parts = list(walk(tree))
        self.names = list(dict.fromkeys(part.id for part in parts if isinstance(part, Name | Given)))
        self._unsuited = any(map(_defies_stencils, parts))
        self._cut: dict[Shapes, tuple[Piece, list[str], list[int]]] = {}

    def lay(self, leaf: Leaf) -> Piece:
        """Gives what `Notation.lay` would."""
        if self._unsuited:
            return self._notation.lay(self.tree, leaf)
        operands = [leaf(name) for name in self.names]
        shapes = tuple([(each.level, each.width, each.height) for each in operands])
        if shapes not in self._cut:
            self._cut[shapes] = self._stencil(shapes)
        whole, parts, blanks = self._cut[shapes]
        filled = parts.copy()
        filled[1::2] = [operands[blank].text for blank in blanks]
        return Piece("".join(filled), whole.level, whole.width, whole.height)

    def _stencil(self, shapes: Shapes) -> tuple[Piece, list[str], list[int]]:
        """Gives the formula with blanks, its text cut at the blanks, and the operand that goes into each."""
        blanks = {name: Piece(f"{_BLANK}{place}{_BLANK}", *shapes[place]) for place, name in enumerate(self.names)}
        whole = self._notation.lay(self.tree, blanks.__getitem__)
        parts = whole.text.split(_BLANK)
        return whole, parts, [int(place) for place in parts[1::2]]
