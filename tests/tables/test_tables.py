"""Tables and quantities, as they are saved and typed."""

import csv

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vincolo
from support import CASES, palace_copy
from vincolo.files.toml_file import TomlFile
from vincolo.formula.quantities import QuantityError, read_quantity
from vincolo.formula.units import parse_unit
from vincolo.messages.diagnostic import Origin

PIERS = (CASES / "rampinelli-piers.csv").read_text()
ITALIAN = PIERS.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "content",
    [
        PIERS.encode("utf-8-sig"),
        PIERS.replace("\n", "\r\n").encode("utf-16"),
        ITALIAN.replace("[deg]", "[°]").encode("cp1252"),
        f"sep=;\n{ITALIAN};;;;;;;\n".encode(),
        PIERS.replace(",", "\t").replace("length", " Length ").replace(",X,", ",x,").encode(),
    ],
    ids=["mark", "utf-16", "italian excel", "separator line", "tabs and capitals"],
)
def test_a_csv_in_another_dialect_gives_the_same_result(tmp_path, palace, content):
    case = palace_copy(tmp_path)
    (tmp_path / "rampinelli-piers.csv").write_bytes(content)
    assert vincolo.assess(case)["palace.fa"].si == palace["palace.fa"].si


def test_a_spreadsheet_gives_the_same_result_and_its_cells(tmp_path, palace):
    book = openpyxl.Workbook()
    for number, row in enumerate(csv.reader(PIERS.splitlines())):
        book.active.append([None, *row[:3], *(map(float, row[3:]) if number else row[3:])])
    book.save(tmp_path / "piers.xlsx")
    trace = vincolo.assess(palace_copy(tmp_path, ("rampinelli-piers.csv", "piers.xlsx")))
    assert trace["palace.fa"].si == palace["palace.fa"].si
    assert trace["palace.storeys.ground.X.piers.X2.length"].origin.cell == "E3"


def test_a_damaged_spreadsheet_is_refused(tmp_path):
    case = palace_copy(tmp_path, ("rampinelli-piers.csv", "piers.xlsx"))
    (tmp_path / "piers.xlsx").write_bytes(b"PK\x03\x04 not really")
    with pytest.raises(vincolo.InputError, match=r"piers\.xlsx: cannot read this spreadsheet"):
        vincolo.assess(case)


def test_the_order_of_rows_does_not_matter(tmp_path, palace):
    case = palace_copy(tmp_path)
    for path in (tmp_path / "rampinelli-piers.csv", tmp_path / "brescia-hazard.csv"):
        header, *rows = path.read_text().splitlines()
        path.write_text("\n".join([header, *reversed(rows)]))
    assert vincolo.assess(case)["palace.fa"].si == pytest.approx(palace["palace.fa"].si, rel=1e-12)


def test_a_point_among_decimal_commas_is_not_guessed(tmp_path):
    case = palace_copy(tmp_path)
    (tmp_path / "rampinelli-piers.csv").write_text(ITALIAN.replace("7,45", "7.450"))
    with pytest.raises(vincolo.InputError, match=r"cell D3.*write 7450 or 7,450"):
        vincolo.assess(case)


@pytest.mark.parametrize(
    ("text", "due", "si"),
    [
        ("0.149 g", "m/s^2", 0.149 * 9.81),
        ("2 year", "s", 2 * 365.25 * 86400),
        ("4,10 m", "m", 4.1),
        ("10.117,6 kN", "kN", 10117.6e3),
        ("2 t", "kg", 2000),
        ("0.9 daN/cm²", "MPa", 9e4),
        ("3 kN·m", "N*m", 3000),
        ("0.7 %", "", 0.007),
        ("-2°", "deg", -0.03490658503988659),
    ],
)
def test_quantities(text, due, si):
    assert read_quantity(text, parse_unit(due)).si == pytest.approx(si, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "due"),
    [("1,234 kN", "kN"), ("1.2.3 m", "m"), ("5", "%"), ("2", "deg"), ("1 kN/m*m", "kN"), ("4 m 20", "m")],
)
def test_quantities_that_could_mean_two_things_are_refused(text, due):
    with pytest.raises(QuantityError):
        read_quantity(text, parse_unit(due))


@given(st.text("0123456789.,-+eE mkN/*^²%°()", max_size=14))
def test_any_text_is_a_finite_quantity_or_a_clear_error(text):
    try:
        assert abs(read_quantity(text, parse_unit("m")).si) <= 1e30
    except QuantityError as error:
        assert str(error)


def test_toml_lines_are_found_through_strings_comments_and_repeats():
    text = '''a = """x = [
    ]"""  # b = {
    "c.d" = { e = 1979-05-27 07:32:00, f = [
      1.5, { g = '#' },
    ] }
    [[t]]
    [[t]]
    [[t.u]]
    v.w = 1
    '''
    file = TomlFile(text.encode(), Origin("f"))
    paths = [("a",), ("c.d", "e"), ("c.d", "f", 1, "g"), ("t", 0), ("t", 1), ("t", 1, "u", 0, "v", "w")]
    assert [file.origin_of(path).line for path in paths] == [1, 3, 4, 6, 7, 9]
