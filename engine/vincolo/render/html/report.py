"""The report as one self-contained HTML document."""

import base64
import hashlib
import re
from dataclasses import dataclass
from functools import cache
from html import unescape
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, TemplateError
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from vincolo import resources
from vincolo.analysis.sensitivity import Sensitivity
from vincolo.document import charts, prose
from vincolo.document.basis import basis_of
from vincolo.document.contents import Contents
from vincolo.document.layout import Layout, row_anchor
from vincolo.messages.diagnostic import InputError, Origin
from vincolo.messages.hints import nearest
from vincolo.messages.message import Message
from vincolo.record.writer import fingerprints
from vincolo.render.html.explorer import explorer_data
from vincolo.render.html.phrases import Phrases
from vincolo.render.html.pictures import data_address
from vincolo.render.html.prose import as_html
from vincolo.render.html.tabbed_rows import column_widths, tabbed
from vincolo.trace.figures import Figure
from vincolo.trace.findings import Findings
from vincolo.trace.step import Step
from vincolo.trace.trace import Trace
from vincolo.trace.verdicts import Verdicts

_EXPLORED = "<!-- steps -->"


@dataclass(frozen=True)
class Options:
    # Only the steps that govern.
    short: bool = False
    # A folder of templates, each of which replaces the shipped one of its name.
    templates: Path | None = None
    attached: bool = True
    # None: wherever it is cheap to compute.
    sensitivity: bool | None = None
    for_word: bool = False


DEFAULTS = Options()


@cache
def environment(own: Path | None = None) -> Environment:
    """A user's templates run in Jinja's sandbox."""
    made = (SandboxedEnvironment if own else Environment)(
        loader=FileSystemLoader([*([own] if own else []), resources.TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    made.tests["step"] = lambda value: isinstance(value, Step)
    made.globals.update(
        row_anchor=row_anchor, tabbed=tabbed, column_widths=column_widths, embedded=_embedded, chart_width=charts.WIDTH
    )
    return made


def _embedded(name: str) -> Markup:
    fonts = {f"fonts/{path.name}": path for path in (resources.TEMPLATES / "fonts").iterdir()}
    return Markup(base64.b64encode(fonts[name].read_bytes()).decode("ascii"))


def render_html(trace: Trace, language: str, for_pdf: bool = False, options: Options = DEFAULTS) -> str:
    prose.check_quotes(trace)
    _check_templates(options.templates)
    layout, findings = Layout(trace, options.short), Findings(trace)
    explorable = not (for_pdf or options.for_word)
    say = Phrases(layout, language, explorable, options.for_word, options.templates)
    sensitivity = _sensitivity(trace, findings, options)
    script = (resources.TEMPLATES / "explorer.js").read_text(encoding="utf-8") if explorable else ""

    def chart(figure: Figure) -> charts.Chart:
        alike = [each for state in trace.states for each in state.figures if each.caption == figure.caption]
        return charts.Chart(figure, alike if figure.compared else [figure])

    context = {
        "language": language,
        "trace": trace,
        "layout": layout,
        "basis": basis_of(layout),
        "findings": findings,
        "verdicts": Verdicts(trace),
        "contents": Contents(layout, say, sensitivity is not None),
        "sensitivity": sensitivity,
        "say": say,
        **{name: _section(trace, name) for name in ("project", "office", "dossier")},
        "chart": chart,
        "picture": lambda path: data_address(trace, path),
        "prose": lambda chapter: as_html(chapter, trace, say.link),
        "version": resources.version(),
        "fingerprints": fingerprints(trace),
        "for_pdf": for_pdf,
        "options": options,
        "script": Markup(script),
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() if script else "",
    }
    try:
        page = environment(options.templates).get_template("report.html").render(context)
    except (
        TemplateError,
        ArithmeticError,
        AttributeError,
        LookupError,
        RecursionError,
        TypeError,
        ValueError,
    ) as error:
        if options.templates is None:
            raise
        origin = Origin(getattr(error, "filename", None) or str(options.templates), getattr(error, "lineno", None))
        raise InputError.at(
            origin, "", Message("template_fails", kind=type(error).__name__, detail=str(error))
        ) from None
    printed = [name for name in map(unescape, re.findall(r' title="([^"]+)"', page)) if name in trace]
    return page.replace(_EXPLORED, explorer_data(trace, say, printed)) if explorable else page


def _section(trace: Trace, name: str) -> dict[str, object]:
    own = [each for each in trace.series if each.scope.path == name and each.definition.is_input]
    return {each.key: trace[each.name(row)].value for each in own for row in each.rows}


def _sensitivity(trace: Trace, findings: Findings, options: Options) -> Sensitivity | None:
    if options.sensitivity is False or (name := findings.governing_index) is None:
        return None
    found = Sensitivity(trace, name)
    return found if found.target.si and (options.sensitivity or not found.costly) else None


def _check_templates(folder: Path | None) -> None:
    if folder is None:
        return
    if not folder.is_dir():
        raise InputError.at(Origin(str(folder)), "", Message("not_a_template_folder"))
    known = [path.relative_to(resources.TEMPLATES).as_posix() for path in resources.TEMPLATES.rglob("*")]
    for name in (path.relative_to(folder).as_posix() for path in folder.rglob("*")):
        if name.endswith((".html", ".css", ".svg", ".toml")) and name not in known:
            raise InputError.at(Origin(str(folder / name)), "", Message("unknown_template", hint=nearest(name, known)))
