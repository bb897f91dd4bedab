"""The workbook that `new building` writes: as a spreadsheet shows it, and as the case reads it back."""

import io

import openpyxl
import pytest

import vincolo
from support import demo, run
from vincolo.case.starter import describe_input
from vincolo.live_case import LiveCase
from vincolo.messages.diagnostic import Origin
from vincolo.rulebook.book import open_rulebook
from vincolo.rulebook.library import open_library
from vincolo.tables.headed_table import TableFile
from vincolo.tables.workbook_writer import ListSheet, write_workbook

BOOK = open_rulebook(open_library())
LISTS = {key: BOOK.root.children["structure"].children[key] for key in ("storeys", "walls", "openings", "rooms")}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("building")
    assert run("new", "building", folder).exit_code == 0
    return folder


def test_the_starter_is_one_short_case_and_one_workbook(folder):
    assert sorted(each.name for each in folder.iterdir()) == ["case.toml", "struttura.xlsx"]
    text = (folder / "case.toml").read_text(encoding="utf-8")
    assert 'walls = "struttura.xlsx#Pareti"' in text
    assert len(text.splitlines()) < 75


def test_the_starter_is_assessed_without_a_warning(folder):
    trace = vincolo.assess(folder / "case.toml")
    assert trace.case.warnings == ()
    assert trace.conclusion.passes
    assert set(trace.warnings) <= {str(each.notice) for each in trace.conclusion.reservations}
    # The three walls along Y on the first floor, less a window and a door of 1 m.
    assert trace["palace.storeys.primo.Y.A"].si == pytest.approx(6 * 0.7 + 5 * 0.7 + 5 * 0.4)


def test_the_sheets_have_italian_headers_comments_and_drop_downs(folder):
    book = openpyxl.load_workbook(folder / "struttura.xlsx")
    assert book.sheetnames == ["Piani", "Pareti", "Aperture", "Locali"]
    headers = [each.value for each in book["Aperture"][1]]
    assert headers[:5] == ["Nome", "Parete", "Piano", "Distanza dal primo estremo [m]", "Larghezza [m]"]
    assert all(sheet.freeze_panes == "B2" and all(each.comment for each in sheet[1]) for sheet in book)
    lists = {
        (sheet.title, sheet.cell(1, area.min_col).value): each.formula1
        for sheet in book
        for each in sheet.data_validations.dataValidation
        for area in each.sqref.ranges
    }
    assert "'Pareti'!$A$2" in lists["Aperture", "Parete"]
    assert "'Piani'!$A$2" in lists["Locali", "Piano"]
    assert "volta a botte" in lists["Locali", "Orizzontamento"]
    assert (lists["Locali", "Solaio"], lists["Locali", "Orditura [deg]"]) == ('"solaio,tetto"', '"X,Y"')


def read_back(scope, rows):
    content = write_workbook([ListSheet("Foglio", scope, rows)], BOOK.spellings, describe_input, {})
    records, warnings = TableFile(scope, "list", [], BOOK.spellings).read(content, Origin("a.xlsx", sheet="Foglio"))
    assert warnings == []
    return content, [each.fields for each in records]


@pytest.mark.parametrize("key", LISTS)
def test_every_column_and_every_choice_is_read_back_as_it_was_meant(key):
    inputs = LISTS[key].inputs()

    def sample(definition, number):
        if definition.choices:
            return list(definition.choices)[number % len(definition.choices)]
        if definition.unit.text:
            return f"{0.25 + number / 8:g} {definition.unit.text}"
        return {"boolean": bool(number % 2), "integer": 1, "number": 0.5}.get(definition.sort.value, "terra")

    rows = [{"name": f"r{n}", **{name: sample(each, n) for name, each in inputs.items()}} for n in range(7)]
    for row, fields in zip(rows, read_back(LISTS[key], rows)[1], strict=True):
        for name, each in inputs.items():
            assert each.read(fields[name].value, fields[name].unit, fields[name].mark) == each.read(row[name]), name


def test_a_figure_is_converted_to_its_headers_unit():
    _, (fields,) = read_back(LISTS["storeys"], [{"name": "terra", "height": "365 cm"}])
    assert (fields["height"].value, fields["height"].unit) == (3.65, "m")


def test_a_text_stays_text():
    names = ["=1+1", "{=A1}", "+2", "007", "mailto:x"]
    content, rows = read_back(LISTS["storeys"], [{"name": each, "height": "3 m"} for each in names])
    assert [each["name"].value for each in rows] == names
    cells = openpyxl.load_workbook(io.BytesIO(content)).active["A"]
    assert {(each.data_type, each.hyperlink) for each in cells} == {("s", None)}


def test_any_starter_may_put_a_list_in_a_workbook(tmp_path):
    rule = """
        inputs."items.size" = { unit = "m", @ }
        starters.demo = { sheets."demo.items" = "PLACE", case.demo.items = [{ name = "a", size = "2 m" }] }
    """
    _, pack = demo(tmp_path, rule.replace("PLACE", "voci.xlsx#Voci"))
    assert run("new", "demo", tmp_path / "new", "--rules", pack).exit_code == 0
    case = LiveCase(tmp_path / "new" / "case.toml", rules=[pack]).build({})
    assert case.tables[case.book.root.find("demo.items")].inputs["size"][0].value.si == 2
    (tmp_path / "bad").mkdir()
    _, pack = demo(tmp_path / "bad", rule.replace("PLACE", "voci.xlsx"))
    assert "expected a workbook and a sheet" in run("new", "demo", tmp_path / "other", "--rules", pack).stderr
