"""Rewrites a document's markup so that it prints the same, but costs less to lay out.

WeasyPrint spends by the box and by the style. Like elements share one style, unless they or an ancestor have an `id`
or a `style` of their own. Users' text is escaped by now, so these patterns can match only the templates' tags.
"""

import re

_LINK = re.compile(r' href="#([^"]+)"')
_ROW_ID = re.compile(r'<tr id="([^"]+)">')
_OUTER_ID = re.compile(r'(<(?:div|p|tr|table)\b[^>]*?)( id="[^"]+")([^>]*(?:>\s*<(?:p|td|caption|b)\b[^>]*)+)>')
_ROW_BREAK = r'</td></tr>\n<tr><td class="tabbed" colspan="\d+">'
# A page cannot break inside a row, so only so many lines share one.
_TABBED_ROWS = re.compile(rf'(<td class="tabbed"[^>]*>[^<]*)((?:{_ROW_BREAK}[^<]*){{1,5}})')
# These signs are upright in the italic face too.
_BETWEEN_ITALICS = re.compile(r"</i>((?:<sub>[^<]*</sub>)?[ \xa0\u202f·=+−]*)<i>")


def simplify_html(html: str) -> str:
    linked = set(_LINK.findall(html))
    html = _ROW_ID.sub(lambda row: row[0] if row[1] in linked else "<tr>", html)
    # An anchor moves to the innermost element that starts where it does.
    html = _OUTER_ID.sub(lambda tags: tags[0] if ' id="' in tags[3] else f"{tags[1]}{tags[3]}{tags[2]}>", html)
    html = _TABBED_ROWS.sub(lambda rows: rows[1] + re.sub(_ROW_BREAK, "\n", rows[2]), html)
    return _BETWEEN_ITALICS.sub(r"\1", html)
