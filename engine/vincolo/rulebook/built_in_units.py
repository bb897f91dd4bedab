"""`one_MPa`, `one_kN_per_m2` and the like: names that every formula has, to say in which unit it takes a quantity."""

import re
from dataclasses import asdict
from functools import cache

from vincolo.files.toml_file import TomlFile
from vincolo.formula.units import UnitError, parse_unit
from vincolo.messages.diagnostic import Origin
from vincolo.messages.message import Message
from vincolo.rulebook.definition import Definition, made_up
from vincolo.rulebook.rule import Rule

_NAME = re.compile(r"one_([A-Za-z]\w*)", re.ASCII)
# A symbol is the same in both languages.
_PRINTED = {"^2": "²", "^3": "³", "*": "·", " deg": "°", "year": "a"}


@cache
def built_in_unit(name: str) -> Definition | None:
    """Gives the constant that `name` stands for, if it is `one_` and a unit."""
    if not (found := _NAME.fullmatch(name)):
        return None
    text = re.sub(r"(\d)", r"^\1", found[1].replace("_per_", "/").replace("_", "*"))
    try:
        unit = parse_unit(text)
    except UnitError:
        return None
    symbol = f"1 {unit.text}"
    for written, printed in _PRINTED.items():
        symbol = symbol.replace(written, printed)
    meaning = asdict(Message("unit_of_measure").wording)
    return made_up(name, _rule(), _rule().fields, unit=text, symbol=symbol, constant=f"1 {text}", meaning=meaning)


@cache
def _rule() -> Rule:
    title = Message("units_of_measure").wording
    text = f'status = "model"\norder = 0\ntitle = {{ it = "{title.it}", en = "{title.en}" }}'
    return Rule("built-in", TomlFile(text.encode(), Origin("built-in")), "", shipped=True)
