"""One named value of a rule: what it is, and the branches that can give it."""

import keyword
import re
from dataclasses import dataclass, replace

from vincolo.formula.coordinates import HEMISPHERES, read_coordinate
from vincolo.formula.dimensions import Type
from vincolo.formula.quantities import DecimalMark, QuantityError, read_quantity
from vincolo.formula.texts import clean_text, pick, plain
from vincolo.formula.units import Unit
from vincolo.messages.hints import quoted
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook.fields import Fields
from vincolo.rulebook.literal import Literal
from vincolo.rulebook.ranges import Range, read_range
from vincolo.rulebook.rule import Citation, Rule

_BRANCH_KEYS = ("when", "source", "status", "clause", "equation", "table_number", "reading", "bound")
COMMON_KEYS = (
    *_BRANCH_KEYS, "symbol", "unit", "meaning", "type", "choices", "refers_to", "range", "advised",
    "parameters", "branches", "result", "printed", "governs", "bound_like", "check", "digits",
)  # fmt: skip
_INPUT_KEYS = ("default", "optional", "required", "example", "inherited_by", "coordinate", "file", "chapter")
_BOUNDS = {"": 0, "<": -1, ">": 1}
_RESULTS = ("finding", "optional")
_ROMAN = {"1": "I", "2": "II", "3": "III", "4": "IV"}
_BOOLEANS = {"true": True, "yes": True, "sì": True, "si": True, "vero": True, "false": False, "no": False,
             "falso": False}  # fmt: skip


@dataclass(frozen=True, slots=True)
class Branch:
    fields: Fields
    conditional: bool
    body: Fields
    citation: Citation
    reading: Words | None

    @property
    def bound(self) -> int:
        """-1 if the true value is less than the one that this branch gives, +1 if it is more."""
        return _BOUNDS[self.fields.choice("bound", _BOUNDS, "")]


@dataclass(frozen=True, eq=False)
class Definition:
    key: str
    rule: Rule
    fields: Fields
    citation: Citation
    meaning: Words
    symbol: str
    sort: str
    unit: Unit
    choices: dict[str, Words]
    refers_to: str
    range: Range
    advised: Range
    parameters: dict[str, Unit]
    branches: tuple[Branch, ...]
    reading: Words | None
    result: str
    printed: bool
    is_input: bool
    default: Literal | None = None
    inherits_from: str = ""

    @property
    def type(self) -> Type:
        if self.sort in ("number", "integer"):
            return Type("number", self.unit.in_formulas)
        return Type(self.sort, choices=tuple(self.choices))

    @property
    def place(self) -> tuple[int, str, int]:
        """Its rank in reading order: by rule, then by line."""
        return self.rule.order, self.rule.path, self.fields.file.origin_of(self.fields.path).line or 0

    @property
    def required(self) -> bool:
        """Whether every row that the case writes must give it, needed or not."""
        has_fallback = self.default is not None or self.branches or self.inherits_from
        unless_said = not has_fallback and not self.fields.data.get("optional")
        return self.is_input and self.fields.get("required", bool, unless_said)

    @property
    def absent_if_omitted(self) -> bool:
        """An input that then does not apply, so that a sum leaves it out."""
        return isinstance(self.fields.data.get("optional"), str) and bool(self.fields.choice("optional", ["absent"]))

    def in_words(self, choice: str, language: str) -> str:
        """A choice as a report names it: a code such as T1 stands for itself, and an English keyword is translated."""
        return self.choices[choice][language] if choice.islower() and choice in self.choices else choice

    def read(self, value: object, column_unit: str | None = None, mark: DecimalMark = None) -> Literal:
        """A written value as this definition takes it. Raises QuantityError with the cause."""
        if self.sort == "boolean":
            if (truth := _BOOLEANS.get(str(value).strip().casefold())) is None:
                raise QuantityError(Message("not_a_boolean", found=quoted(value)))
            return truth
        if self.sort in ("text", "row"):
            if isinstance(value, dict | list | bool):
                raise QuantityError(Message("not_text", found=quoted(value)))
            text = clean_text(value)
            if self.choices and text not in self.choices:
                text = roman if (roman := _ROMAN.get(text, "")) in self.choices else text
                named = [key for key, words in self.choices.items() if plain(text) in (plain(key), plain(words.it))]
                return named[0] if len(named) == 1 and plain(text) else pick(text, list(self.choices))
            return text
        if "coordinate" in self.fields:
            quantity = read_coordinate(value, self.fields.choice("coordinate", HEMISPHERES))
        else:
            quantity = read_quantity(value, self.unit, column_unit, mark)
        if self.sort == "integer" and not quantity.si.is_integer():
            raise QuantityError(Message("not_a_whole_number", found=quantity))
        if not self.range.holds(quantity.si):
            raise QuantityError(Message("out_of_range", range=self.range, found=quantity))
        return quantity


def read_definition(key: str, rule: Rule, fields: Fields, is_input: bool) -> Definition:
    if not re.fullmatch(r"[A-Za-z]\w*", key, re.ASCII) or keyword.iskeyword(key) or key == "pi":
        raise fields.error("", Message("bad_name"))
    unit, citation = fields.unit("unit"), rule.cite(fields)
    choices = {name: fields.table("choices").words(name) for name in fields.table("choices").data}
    sort = fields.choice("type", ("number", "integer", "text", "boolean"), "text" if choices else "number")
    result = fields.data.get("result", False)
    parameters = fields.table("parameters")
    definition = Definition(
        key=key,
        rule=rule,
        fields=fields,
        citation=citation,
        meaning=fields.words("meaning"),
        symbol=fields.get("symbol", str, ""),
        sort="row" if "refers_to" in fields else sort,
        unit=unit,
        choices=choices,
        refers_to=fields.get("refers_to", str, ""),
        range=read_range(fields.table("range"), unit),
        advised=read_range(fields.table("advised"), unit),
        parameters={name: parameters.unit(name) for name in parameters.data},
        branches=_branches(rule, fields, citation, is_input),
        reading=fields.optional_words("reading"),
        result=("step" if result else "") if isinstance(result, bool) else fields.choice("result", _RESULTS),
        printed=fields.get("printed", bool, True),
        is_input=is_input,
    )
    if "default" not in fields:
        return definition
    if definition.branches or definition.refers_to:
        raise fields.error("default", Message("default_beside_formula"))
    with fields.blame("default"):
        return replace(definition, default=definition.read(fields.data["default"]))


def _branches(rule: Rule, fields: Fields, citation: Citation, is_input: bool) -> tuple[Branch, ...]:
    known = (*COMMON_KEYS, *(_INPUT_KEYS if is_input else ()))
    body = fields.without(known)
    if "branches" not in fields:
        return (Branch(fields, False, body, citation, None),) if body.data or not is_input else ()
    fields.only(known)
    rows = fields.rows("branches")
    for row in rows[:-1]:
        if "when" not in row:
            raise row.error("when", Message("missing_condition"))
    return tuple(
        Branch(row, "when" in row, row.without(_BRANCH_KEYS), rule.cite(row, citation), row.optional_words("reading"))
        for row in rows
    )
