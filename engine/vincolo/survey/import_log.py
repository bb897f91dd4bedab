"""What an import chose, and what it left out or changed."""

from dataclasses import dataclass, field

from vincolo.messages.diagnostic import Diagnostic, Origin, Severity
from vincolo.messages.message import Message
from vincolo.messages.words import Words


@dataclass(frozen=True)
class Source:
    """An entity of a drawing. Inside a block, its handle follows that of the insertion, as in 2F/31."""

    origin: Origin
    # Metres for each unit of the drawing.
    scale: float
    layer: str
    handle: str
    kind: str


@dataclass
class ImportLog:
    choices: list[Message] = field(default_factory=list)
    warnings: dict[Diagnostic, None] = field(default_factory=dict)

    def warn(self, origin: Origin, cause: Message) -> None:
        self.warnings[Diagnostic(origin, "", cause, Severity.WARNING)] = None

    def unused(self, source: Source, point: complex | None, cause: Message) -> None:
        self.warn(source.origin, Message("dxf_not_used", entity=_entity(source, point), cause=cause))

    def doubtful(self, source: Source, point: complex, cause: Message) -> None:
        self.warn(source.origin, Message("dxf_doubtful", entity=_entity(source, point), cause=cause))


def _entity(source: Source, point: complex | None) -> Message:
    """The coordinates are the drawing's own, as a CAD program takes them."""
    named = Message("dxf_entity", kind=source.kind, handle=source.handle, layer=source.layer)
    if point is None:
        return named
    x, y = (round(each / source.scale, 2) + 0.0 for each in (point.real, point.imag))
    return Message("dxf_entity_at", entity=named, x=f"{x:.12g}", y=f"{y:.12g}")


def figure(value: float, decimals: int = 2) -> Words:
    text = f"{round(value, decimals) + 0.0:.{decimals}f}"
    return Words(it=text.replace(".", ","), en=text)
