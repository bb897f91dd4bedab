"""The handbook as one self-contained HTML document."""

from collections.abc import Sequence
from functools import partial

from vincolo import resources
from vincolo.handbook import diagram
from vincolo.handbook.composition import compose
from vincolo.handbook.contents import HandbookChapter, HandbookContents
from vincolo.handbook.phrases import HandbookPhrases
from vincolo.handbook.tables import table_of
from vincolo.handbook.worked_examples import examples_of
from vincolo.render.html.report import environment
from vincolo.rulebook.book import Rulebook
from vincolo.rulebook.numbered import numbered_in
from vincolo.rulebook.requirements import requirements_of


def render_html(book: Rulebook, language: str, methods: Sequence[str] = ()) -> str:
    """Writes the handbook. `methods` keeps only the rules at work in those, each under its number in the whole book."""
    contents, say = HandbookContents(book), HandbookPhrases(book.library, language)
    chosen = contents.chapters_named(methods)
    compositions = {chapter: compose(contents, chapter) for chapter in chosen if chapter.section.parent}
    shown = {entry for chapter in chosen for entry in chapter.entries}
    shown |= {entry for composition in compositions.values() for entry in composition.entries}
    chapters = [(chapter, [entry for entry in chapter.entries if entry in shown]) for chapter in contents.chapters]
    chapters = [(chapter, entries) for chapter, entries in chapters if entries]
    return (
        environment()
        .get_template("handbook/book.html")
        .render(
            language=language,
            say=say,
            book=book,
            contents=contents,
            chapters=chapters,
            entries=[entry for _, entries in chapters for entry in entries],
            shown=shown | {chapter for chapter, _ in chapters},
            limited_to=chosen if methods else [],
            diagrams={
                chapter: diagram.Diagram(composition, say.label)
                for chapter, composition in compositions.items()
                if len(composition.boxes) > 1
            },
            drawing=diagram,
            is_chapter=lambda box: isinstance(box, HandbookChapter),
            numbered=numbered_in(book),
            requirements=requirements_of(book),
            table_of=table_of,
            examples_of=partial(examples_of, contents.graph),
            project={},
            version=resources.version(),
        )
    )
