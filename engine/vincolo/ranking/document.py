"""A ranking as a document: the map, the assumptions and the table."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vincolo import resources
from vincolo.ranking.building_table import ID, NAME
from vincolo.ranking.map import Map
from vincolo.ranking.result import BOUND, EDITION, HAZARD, RANK, TYPE, Ranking
from vincolo.render.html.report import environment
from vincolo.render.html.wording import Wording
from vincolo.rulebook.definition import Definition
from vincolo.typesetting.values import number_text, rounded

# A PDF of more rows would take minutes to lay out, and nobody would read them there.
MOST_ROWS_IN_PDF = 2000
_DIGITS = 3


@dataclass(frozen=True)
class PrintedColumn:
    name: str
    definition: Definition | None
    cells: list[str]
    # The same for every building, and so said once.
    uniform: bool


def render_html(ranking: Ranking, language: str, for_pdf: bool = False) -> str:
    portfolio, count = ranking.portfolio, min(len(ranking), MOST_ROWS_IN_PDF) if for_pdf else len(ranking)
    say = Wording(portfolio.book.library, language)
    columns = [_printed(ranking, name, count, say) for name in ranking.columns if name != BOUND]
    columns = [each for each in columns if any(each.cells) and each.name not in portfolio.scheme.position]
    cover = portfolio.defaults.tables[portfolio.book.root.children["project"]].inputs
    return (
        environment()
        .get_template("ranking.html")
        .render(
            language=language,
            say=say,
            ranking=ranking,
            count=count,
            project={key: rows[0].value for key, rows in cover.items()},
            assumed=[each for each in columns if each.uniform],
            table=[each for each in columns if not each.uniform],
            headings=portfolio.scheme.headings,
            map=Map(ranking),
            text=portfolio.scheme.text,
            version=resources.version(),
            fingerprints=portfolio.fingerprints,
        )
    )


def _printed(ranking: Ranking, name: str, count: int, say: Wording) -> PrintedColumn:
    scheme, column = ranking.portfolio.scheme, ranking.columns[name]
    definition = next((each.definition for each in scheme.columns if each.name == name), None)
    bounded = definition is not None and name in scheme.bounded
    cells = [
        (f"{bound}\xa0" if bounded and bound else "") + _text(ranking, name, definition, value, say)
        for value, bound in zip(ranking.plain(name)[:count], ranking.columns[BOUND], strict=False)
    ]
    alike = bool(np.all(column == column[0])) and name not in (RANK, ID, NAME, *scheme.order) and not bounded
    return PrintedColumn(name, definition, cells, alike)


def _text(ranking: Ranking, name: str, definition: Definition | None, value: Any, say: Wording) -> str:
    if name == TYPE:
        return say.text(ranking.portfolio.scheme.methods[value])
    if name in (HAZARD, EDITION) or definition is None:
        return str(say.word("national")) if (name, value) == (HAZARD, "national") else str(value)
    if value is None or isinstance(value, str):
        return definition.in_words(value or "", say.language)
    digits = str(value) if float(rounded(value, _DIGITS)) == value else rounded(value, _DIGITS)
    # An index never rounds onto the limit of 1.
    return number_text(str(value) if float(digits) == 1 else digits, say.language)
