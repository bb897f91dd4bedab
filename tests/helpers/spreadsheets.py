"""The palace's piers, saved in the forms that offices use."""

import csv
import io
import zipfile

import openpyxl

from support import CASES, palace_copy

PIERS = "rampinelli-piers.csv"
HEAD, *BODY = list(csv.reader(io.StringIO((CASES / PIERS).read_text(encoding="utf-8"))))


def text(rows, delimiter=",", decimal="."):
    return "".join(delimiter.join(row).replace(".", decimal) + "\r\n" for row in rows)


def workbook(sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([float(cell) if cell.strip().lstrip("-")[:1].isdigit() else cell or None for cell in row])
    book.save(content)
    return content.getvalue()


def ods(rows, repeats=""):
    def cell(value):
        return f'<table:table-cell office:value-type="string"{repeats}><text:p>{value}</text:p></table:table-cell>'

    body = "".join(
        f"<table:table-row{repeats.replace('columns', 'rows')}>{''.join(map(cell, row))}</table:table-row>"
        for row in rows
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml", f'<office:spreadsheet><table:table table:name="A">{body}</table:table></office:spreadsheet>'
        )
    return content.getvalue()


def with_piers(folder, content, name="a.csv", written=None):
    case = palace_copy(folder, (f'"{PIERS}"', written or f'"{name}"'))
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return case
