"""The chapters of a report, in order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from vincolo.document.layout import Layout, Part
from vincolo.document.prose import Prose, chapters_of
from vincolo.rulebook.scope import Scope

if TYPE_CHECKING:
    from vincolo.render.html.phrases import Phrases

# With more sections than this, the contents list only the chapters.
_MOST_SECTIONS = 90


@dataclass(frozen=True)
class ContentsEntry:
    number: int
    anchor: str
    title: str
    template: str
    scope: Scope | None = None
    sections: Sequence[Part] = ()
    prose: Prose | None = None
    after: bool = False


class Contents:
    def __init__(self, layout: Layout, say: Phrases, with_sensitivity: bool) -> None:
        self._say, trace = say, layout.trace
        self.chapters: list[ContentsEntry] = []
        written = chapters_of(trace)
        self._own("findings")
        for scope in layout.sheets:
            self._add("", say.text(scope.title), "sheet", scope=scope)
        self._prose([each for each in written if each.before_calculation])
        self._own("basis")
        self._own("inputs")
        if trace.states[-1].review.questions or any(state.review.controls for state in trace.states):
            self._own("review")
        for place, chapters in enumerate(layout.states):
            if place:
                self._own("interventions")
            for scope, sections in chapters:
                title = say.text(scope.title) + (f" – {say.word('after').lower()}" if place else "")
                self._add("", title, "calculation", scope=scope, sections=sections, after=bool(place))
            if with_sensitivity and not place:
                self._own("sensitivity")
        self._prose([each for each in written if not each.before_calculation])
        if trace.after is not None and "dossier.stage" in trace:
            self._own("summary")
        self._own("symbols")
        self._own("record")
        self.with_sections = sum(len(each.sections) for each in self.chapters) <= _MOST_SECTIONS

    def number_of(self, anchor: str) -> int:
        return next(each.number for each in self.chapters if each.anchor == anchor)

    def _own(self, key: str) -> None:
        self._add(key, self._say.word(key).unescape(), key)

    def _prose(self, chapters: list[Prose]) -> None:
        for each in chapters:
            self._add("", self._say.text(each.title), "prose", prose=each)

    def _add(
        self,
        anchor: str,
        title: str,
        template: str,
        scope: Scope | None = None,
        sections: Sequence[Part] = (),
        prose: Prose | None = None,
        after: bool = False,
    ) -> None:
        number = len(self.chapters) + 1
        self.chapters.append(
            ContentsEntry(number, anchor or f"chapter-{number}", title, template, scope, sections, prose, after)
        )
