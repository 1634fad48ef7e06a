"""Writes system.xlsx, which as a zip archive could not be read in a review."""

from zipfile import ZipFile

HEADER = ["Req. No.", "Statement", "Derived from", "Status"]
SHEETS = {
    "Brakes": [["B-1", "The car shall stop.", "", "Approved"],
               ["B-2", "The car shall stop within 30 m.", "B-1", "In review"]],
    "Lights": [["L-1", "The lamps shall show braking.", "B-1", "Approved"],
               ["L-2", "The lamps shall blink.", "GONE", "Rejected"]],
}
SCHEMAS = "http://schemas.openxmlformats.org"
RELATIONS = f"{SCHEMAS}/officeDocument/2006/relationships"


def relationships(kind, targets):
    items = "".join(f'<Relationship Id="r{i}" Type="{RELATIONS}/{kind}" Target="{target}"/>'
                    for i, target in enumerate(targets))
    return f'<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{items}</Relationships>'


def row(texts):
    cells = "".join(f'<c t="inlineStr"><is><t>{text}</t></is></c>' for text in texts)
    return f"<row>{cells}</row>"


with ZipFile("system.xlsx", "w") as book:
    sheets = "".join(f'<sheet name="{name}" r:id="r{i}"/>' for i, name in enumerate(SHEETS))
    book.writestr("_rels/.rels", relationships("officeDocument", ["xl/workbook.xml"]))
    book.writestr("xl/workbook.xml",
                  f'<workbook xmlns:r="{RELATIONS}"><sheets>{sheets}</sheets></workbook>')
    book.writestr("xl/_rels/workbook.xml.rels",
                  relationships("worksheet", [f"{name}.xml" for name in SHEETS]))
    for name, rows in SHEETS.items():
        data = "".join(map(row, [HEADER, *rows]))
        book.writestr(f"xl/{name}.xml", f"<worksheet><sheetData>{data}</sheetData></worksheet>")
