"""How the rules of one method compose: which takes values from which."""

from dataclasses import dataclass

from vincolo.evaluation.node import Node
from vincolo.handbook.contents import HandbookChapter, HandbookContents, RuleEntry
from vincolo.rulebook.keys import ConstructKind

# A rule at work in the method; or another chapter as a whole, whose results the method takes.
Box = RuleEntry | HandbookChapter
Arrow = tuple[Box, Box]


@dataclass(frozen=True)
class Composition:
    """Its arrows form no loop, and none of them repeats what a longer path says."""

    chapter: HandbookChapter
    boxes: list[Box]
    arrows: list[Arrow]
    # What a box takes from those after it, as in a search or a computed default. Arrows would close a loop.
    returns: dict[Box, list[Box]]

    @property
    def entries(self) -> list[RuleEntry]:
        return [box for box in self.boxes if isinstance(box, RuleEntry)]


def compose(contents: HandbookContents, chapter: HandbookChapter) -> Composition:
    flows = _flows(contents, chapter)
    own: list[Box] = [entry for entry in chapter.entries if entry.stated]
    boxes = sorted(dict.fromkeys([*own, *(box for flow in flows for box in flow)]), key=_reading_order)
    place = {box: index for index, box in enumerate(boxes)}
    # The boxes that each one leads to. Where rules take from one another, the order of reading decides the arrow.
    below: dict[Box, set[Box]] = {box: set() for box in boxes}
    kept, returns = [], dict[Box, list[Box]]()
    for giver, taker in sorted(flows, key=lambda f: (place[f[0]] > place[f[1]], place[f[0]], place[f[1]])):
        if giver in below[taker]:
            returns.setdefault(taker, []).append(giver)
            continue
        kept.append((giver, taker))
        for box in boxes:
            if box is giver or giver in below[box]:
                below[box] |= {taker, *below[taker]}
    arrows = [(giver, taker) for giver, taker in kept if not any(taker in below[each] for each in below[giver])]
    return Composition(chapter, boxes, arrows, returns)


def _reading_order(box: Box) -> tuple[int, int, tuple[int, ...]]:
    return (0, box.number, ()) if isinstance(box, HandbookChapter) else (1, box.rule.order, box.place)


def _flows(contents: HandbookContents, chapter: HandbookChapter) -> set[Arrow]:
    """Follows the method's own values back, through the shared rules that they need, as far as other sections."""
    section, chapters = chapter.section, {each.section: each for each in contents.chapters}
    waiting: list[Node] = [each.node for entry in chapter.entries for each in entry.everywhere]
    waiting = [node for node in waiting if node.scope.top is section or not node.scope.parent]
    waiting += [contents.graph.node(scope, key) for scope in section.walk() for key in scope.results]
    seen, flows = set(waiting), set[Arrow]()
    for node in (node for node in waiting if node in contents.stated):
        taker = contents.entries[node.definition.rule]
        for _, used in contents.stated[node].names:
            if used.scope.parent and used.scope.top is not section:
                flows |= {(chapters[used.scope.top], taker)} if used.scope.top in chapters else set()
            elif (giver := contents.entries.get(used.definition.rule)) and not _is_general_constant(used):
                flows |= {(giver, taker)} if giver is not taker else set()
                if used not in seen:
                    waiting.append(used)
                seen.add(used)
    return flows


def _is_general_constant(node: Node) -> bool:
    return node.scope.parent is None and node.definition.is_given_by(ConstructKind.CONSTANT)
