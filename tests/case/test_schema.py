"""The schema accepts what `check` does and refuses the usual slips; the reference names every key."""

import json
import re

import pytest
import tomli
from jsonschema import Draft7Validator

from support import CASES, ROOT, demo, edit, run
from vincolo.case.starter import starter_files
from vincolo.rulebook.book import open_rulebook
from vincolo.rulebook.library import open_library

BOOK = open_rulebook(open_library(), "NTC2018")
STARTERS = [name for rule in BOOK.rules for name in rule.fields.tables("starters")]
FILES = [*(ROOT / "samples").glob("*/*.toml"), *CASES.glob("*.toml")]


def read(path):
    return tomli.loads(path.read_text(encoding="utf-8"))


def validator(*options):
    schema = json.loads(run("rules", "schema", *options).stdout)
    Draft7Validator.check_schema(schema)
    return Draft7Validator(schema)


@pytest.fixture(scope="module")
def schema():
    return validator()


def faults(schema, case):
    # JSON has no dates, and editors hand them to a schema as text.
    return [
        f"{each.json_path}: {each.message[:200]}"
        for each in schema.iter_errors(json.loads(json.dumps(case, default=str)))
    ]


@pytest.mark.parametrize(
    "path", [path for path in FILES if "portfolio" not in read(path)], ids=lambda p: f"{p.parent.name}/{p.name}"
)
def test_every_sample_is_valid(schema, path):
    assert faults(schema, read(path)) == []


@pytest.mark.parametrize("kind", STARTERS)
def test_every_starter_is_valid_and_so_are_its_commented_keys(schema, kind):
    text = starter_files(BOOK, kind)["case.toml"]
    assert faults(schema, tomli.loads(text)) == []
    assert faults(schema, tomli.loads(re.sub(r"(?m)^# (\w+ = .* # )", r"\1", text))) == []


def starter(folder, kind, old, new):
    run("new", kind, folder)
    edit(folder / "case.toml", old, new)
    return folder / "case.toml"


SLIPS = {
    "unknown section": ("palace", "[knowledge]", "[knowlege]"),
    "unknown key": ("palace", "q = 2.25", "q = 2.25\nqq = 2"),
    "computed key": ("palace", "q = 2.25", "q = 2.25\nfa = 2"),
    "unknown key in a row": ("palace", 'height = "4.0 m"', 'height = "4.0 m", hieght = "4 m"'),
    "bare number": ("palace", '"4.0 m"', "4.0"),
    "no unit": ("palace", '"4.0 m"', '"4.0"'),
    "unknown unit": ("palace", '"4.0 m"', '"4.0 mt"'),
    "wrong dimension": ("palace", '"0.05 MPa"', '"0.05 kN"'),
    "weight as a pressure": ("palace", '"18 kN/m^3"', '"18 kN/m^2"'),
    "unit on a number": ("palace", "q = 2.25", 'q = "2.25 m"'),
    "out of range": ("palace", "q = 2.25", "q = -1"),
    "unknown choice": ("palace", 'soil = "B"', 'soil = "F"'),
    "missing key": ("palace", 'soil = "B"', ""),
    "missing column": ("palace", '{ storey = "terra", name = "fasce"', '{ name = "fasce"'),
    "unknown direction": ("palace", "xi = 1.0", "xi = { X = 1.0, Z = 0.8 }"),
    "one direction": ("palace", "xi = 1.0", "xi = { X = 1.0 }"),
    "unknown edition": ("site", '"NTC2018"', '"NTC2020"'),
    "other format": ("site", "format = 1", "format = 2"),
    "no reason": ("site", "[project]", '[overrides]\n"site.SLV.S" = { value = 1.3 }\n[project]'),
    "empty intervention": ("site", "[project]", '[interventions.a]\ndescription = "a"\n[project]'),
}
FREEDOMS = {
    "decimal comma": ("palace", '"4.0 m"', '"4,0 m"'),
    "other unit": ("palace", '"0.05 MPa"', '"0.5 daN/cmq"'),
    "superscript": ("palace", '"18 kN/m^3"', '"1.8e1 kN/m³"'),
    "by direction": ("palace", "xi = 1.0", "xi = { X = 1.0, Y = 0.8 }"),
    "two labels": ("palace", 'name = "terra",', 'name = "terra", label = { it = "terra", en = "ground" },'),
    "dotted override": ("site", "[project]", '[overrides]\nsite.SLV.S = { value = 1.3, reason = "study" }\n[project]'),
}


@pytest.mark.parametrize("name", SLIPS | FREEDOMS)
def test_the_schema_and_check_agree(schema, tmp_path, name):
    case = starter(tmp_path, *(SLIPS | FREEDOMS)[name])
    assert bool(faults(schema, read(case))) == (name in SLIPS)
    assert run("check", case).exit_code == (2 if name in SLIPS else 0)


def test_a_users_inputs_are_in_the_schema_and_the_reference(schema, tmp_path):
    rule = 'inputs.span = { unit = "m", meaning = { it = "luce", en = "a | <b>*span*" } }\ninputs.loss = { unit = "%", default = "5 %", @ }'
    case, pack = demo(tmp_path, rule, 'span = "2 m"')
    own = validator("--rules", pack, "--edition", "NTC2018")
    assert faults(schema, read(case))
    assert faults(own, read(case)) == []
    assert faults(own, {"demo": {"span": "2 m", "loss": 5}})
    assert faults(own, read(case) | {"edition": "NTC2008"})
    text = run("rules", "reference", "--rules", pack).stdout
    assert r"| `span` | a \| \<b\>\*span\* | `m` | required | LG2011 §0 |" in text
    assert "| `loss` | value | `%` | `5 %` | LG2011 §0 |" in text


def test_the_reference_names_every_input_of_every_edition():
    text = run("rules", "reference").stdout
    listed = set(re.findall(r"(?m)^\| `(\w+)`", text))
    books = [open_rulebook(BOOK.library, edition) for edition in BOOK.library.editions]
    assert listed == {
        key for book in books for scope in book.root.walk() if not scope.generated for key in scope.inputs()
    }
    assert "It may also be listed once in `palace`, each row with its `storey` and `direction`." in text


@pytest.mark.slow
def test_the_reference_in_the_docs_is_fresh():
    assert (ROOT / "docs/reference/keys.md").read_text(encoding="utf-8") == run("rules", "reference").stdout, (
        "run `make reference`"
    )
