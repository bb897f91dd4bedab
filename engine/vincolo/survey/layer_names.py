"""What the name of a layer, a block or a file says about its content and its storey."""

import re

from vincolo.formula.texts import plain
from vincolo.survey.options import Role

# The first that fits wins, so that ASSI_MURI holds axes.
_ROLES = {
    Role.AXES: "assi asse axes axis centerline centerlines centreline centrelines",
    Role.DOORS: "porte porta portone portoni door doors",
    Role.WINDOWS: "finestre finestra window windows glaz",
    Role.OPENINGS: "aperture apertura infissi serramenti opening openings",
    Role.WALLS: "muri muro pareti parete muratura murature wall walls",
    Role.ROOMS: "locali locale stanze ambienti room rooms",
}
# Any other word may change the meaning, as in MURI_DEMOLITI or QUOTE_MURI.
_HARMLESS = (
    "a s e and di dei delle arc arch str rilievo sdf pianta plan piano floor livello level storey p l nomi names "
    "portanti portante esterni esterne interni interne perimetrali esistenti esistente sezionati sezione "
    "bearing external internal exterior interior existing ext extr int intr"
)
_ATTIC = 99
_LEVELS = {
    -1: "interrato seminterrato basement",
    0: "terra terreno pianterreno pt ground gf",
    1: "primo first",
    2: "secondo second",
    3: "terzo third",
    4: "quarto fourth",
    5: "quinto fifth",
    _ATTIC: "sottotetto attic",
}
_BEFORE_A_LEVEL = ("p", "l", "piano", "floor", "livello", "level", "storey")
_AFTER_A_LEVEL = ("p", "piano", "floor")


def _words(name: str) -> list[str]:
    # The layer of a bound drawing is called DRAWING$0$LAYER.
    own = re.split(r"\$\d+\$|\|", name)[-1]
    return [plain(each) for each in re.findall(r"(?<=[pP_ ])-[0-9]{1,9}|[0-9]{1,9}|[^\W\d_]+", own)]


def roles_named(name: str) -> list[Role]:
    words = set(_words(name))
    return [role for role, known in _ROLES.items() if words & set(known.split())]


def role_of(layer: str) -> Role | None:
    """Gives the role of a layer whose name leaves no doubt."""
    known = " ".join([*_ROLES.values(), *_LEVELS.values(), _HARMLESS]).split()
    roles = roles_named(layer)
    if not roles or any(word not in known and word.isalpha() for word in _words(layer)):
        return None
    return Role.OPENINGS if {Role.DOORS, Role.WINDOWS} <= set(roles) else roles[0]


def level_of(name: str) -> int | None:
    """Gives the storey that a name speaks of: 0 for MURI_PT, and 1 for P1_MURI, MURI_1 or "piano primo"."""
    words = _words(name)
    for level, known in _LEVELS.items():
        if set(words) & set(known.split()):
            return level
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        # A bare number at the start only sorts the layers, and a large one may be a thickness.
        placed = before in _BEFORE_A_LEVEL or (after in _AFTER_A_LEVEL and not before) or (before and not after)
        if placed and re.fullmatch("-?0*[0-9]", word):
            return int(word)
    return None


def name_of_level(level: int) -> str:
    return _LEVELS[level].split()[0] if level in _LEVELS else f"piano{level}"


def as_name(text: str) -> str:
    """Makes a text fit to name a row, which is part of a dotted name."""
    return re.sub(r"[\W_]+", "_", text).strip("_")[:40].rstrip("_")
