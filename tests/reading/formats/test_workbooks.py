"""A cell of a workbook is read as its user sees it, or refused."""

import io
import re
import struct
import zipfile

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from tests.reading.common import CASES, TRUSS, assert_same, refusal, saved
from tests.reading.formats.test_files import open_document, workbook
from trussfe import load

UNLOADED = {key: table for key, table in TRUSS.items() if key != "loads"}
RAISED, STRUCK = InlineFont(vertAlign="superscript"), InlineFont(strike=True)


def rewritten(data, change):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name).decode()))
    return stream.getvalue()


def loads_book(cell):
    return workbook(Loads=[["node", "fx", "fy"], [3, 12.5, cell]])


def with_cell(xml, is_stale):
    def change(text):
        text = re.sub(r'<c r="C2".*?</c>', lambda _: xml, text)
        return text if is_stale else text.replace('fullCalcOnLoad="1"', "")

    return rewritten(loads_book(7), change)


@pytest.mark.parametrize(
    "xml, is_stale",
    [
        ('<c r="C2"><f>-4*10</f><v>0</v></c>', True),
        ('<c r="C2" t="str"><f>-4*10</f><v></v></c>', True),
        ('<c r="C2" t="str"><f>-4*10</f></c>', False),
        ("<c\n  r='C2'>\n  <f>-4*10</f>\n  <v/>\n</c>", False),
        ('<c><f t="shared" si="0"/></c>', False),
    ],
)
def test_formula_that_was_never_calculated(tmp_path, xml, is_stale):
    message = refusal(UNLOADED, *saved(tmp_path, m_xlsx=with_cell(xml, is_stale)))
    assert "m.xlsx:Loads!C2: fy: this formula has no saved result" in message


@pytest.mark.parametrize(
    "xml, is_stale, fy",
    [
        ('<c r="C2"><f>-4*10</f><v>-40</v></c>', True, -40),
        ('<c r="C2"><f>4*0</f><v>0</v></c>', False, 0),
        ('<c r="C2" t="str"><f>""</f><v></v></c>', False, 0),
        ('<c r="C2"><v>0</v></c>', True, 0),
    ],
)
def test_formula_that_was_calculated(tmp_path, xml, is_stale, fy):
    assert load(UNLOADED, *saved(tmp_path, m_xlsx=with_cell(xml, is_stale))).loads.forces.values[0, 1] == fy


@pytest.mark.parametrize(
    "runs, fy",
    [
        (["-2×10", TextBlock(RAISED, "8")], -2e8),
        (["4*10", TextBlock(RAISED, "-3")], 4e-3),
        (["4*10", TextBlock(RAISED, "-"), TextBlock(RAISED, "3")], 4e-3),
        (["10", TextBlock(RAISED, "3")], 1000),
    ],
)
def test_superscript_is_a_power_of_ten(tmp_path, runs, fy):
    model = load(UNLOADED, *saved(tmp_path, m_xlsx=loads_book(CellRichText(runs))))
    assert model.loads.forces.values[0, 1] == pytest.approx(fy)


@pytest.mark.parametrize(
    "cell",
    [CellRichText(["40", TextBlock(RAISED, "2")]), CellRichText([TextBlock(STRUCK, "10"), "12"]), "1\n200", "10\n-5"],
)
def test_digits_that_would_run_together(tmp_path, cell):
    assert "m.xlsx:Loads!C2: fy" in refusal(UNLOADED, *saved(tmp_path, m_xlsx=loads_book(cell)))


def with_struck_cell(tmp_path, address):
    rows = [["Old loads"], ["node", "fx", "fy"], [3, 12.5, -40, None, None, "ask Ann"], ["# 3", 0, -30]]
    book = openpyxl.load_workbook(io.BytesIO(workbook(Loads=rows)))
    book["Loads"][address].font = Font(strike=True)
    book.save(tmp_path / "m.xlsx")
    return tmp_path / "m.xlsx"


@pytest.mark.parametrize(("address", "column"), [("A3", "node"), ("C3", "fy"), ("B2", "fx")])
def test_a_value_or_a_header_that_is_struck_out(tmp_path, address, column):
    assert f"Loads!{address}: {column}: this is struck out" in refusal(UNLOADED, with_struck_cell(tmp_path, address))


@pytest.mark.parametrize("address", ["A1", "F3", "C4", "D3", "C9"])
def test_a_title_a_remark_a_comment_or_nothing_is_struck_out(tmp_path, address):
    model = load(UNLOADED, with_struck_cell(tmp_path, address))
    assert_same(model, load(TRUSS))
    assert not model.warnings


def test_a_struck_cell_in_rows_that_are_chosen(tmp_path):
    part = {
        "file": str(with_struck_cell(tmp_path, "C3")),
        "sheet": "Loads",
        "rows": "3-3",
        "table": "loads",
        "columns": ["node", "fx", "fy"],
    }
    assert "Loads!C3: this is struck out" in load(UNLOADED | {"read": [part]}).warnings[0]


def test_a_word_that_is_struck_out(tmp_path):
    data = workbook(Supports=[["node", "fix"], [1, CellRichText(["ux ", TextBlock(STRUCK, "uy")])]])
    assert "Supports!B2: fix: this is struck out" in refusal(UNLOADED, *saved(tmp_path, m_xlsx=data))


def test_a_struck_setting(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Settings=[["analysis", "second-order"]])))
    book["Settings"]["B1"].font = Font(strike=True)
    book.save(tmp_path / "m.xlsx")
    assert re.search("Settings!B1: .* is struck out", refusal(TRUSS, tmp_path / "m.xlsx"))


@pytest.mark.parametrize("by_column", [False, True])
def test_struck_cell_in_an_open_document(tmp_path, by_column):
    line = '<style:text-properties style:text-line-through-style="solid"/>'
    styles = f'<style:style style:name="Old">{line}</style:style>'
    styles += '<style:style style:name="ce1" style:parent-style-name="Old"/>'
    row = [f'<table:table-cell office:value-type="float" office:value="{n}"/>' for n in (1, 2, 200, 1)]
    columns = '<table:table-column table:number-columns-repeated="2"/>'
    if by_column:
        columns += '<table:table-column table:default-cell-style-name="ce1"/>'
    else:
        row[2] = row[2].replace("/>", ' table:style-name="ce1"/>')

    def styled(xml):
        return f"<d>{styles}{xml}</d>".replace('"eData">', f'"eData">{columns}') if "table:" in xml else xml

    data = rewritten(open_document([row]), styled)
    assert "eData!C1: E: this is struck out" in refusal({"nodes": [[0], [1]]}, *saved(tmp_path, m_ods=data))


def test_struck_numbers_in_an_old_workbook(tmp_path):
    font = rb"(?s)(\x31\0.\0\xc8\0)\0"  # of ten points; its flags come next
    data, count = re.subn(font, b"\\1\x08", (CASES / "truss.xls").read_bytes())
    assert count and "this is struck out" in refusal(*saved(tmp_path, m_xls=data))


def test_two_lines_in_a_text_table(tmp_path):
    assert "loads.csv:2: fy" in refusal(UNLOADED, *saved(tmp_path, loads_csv='node,fy\n3,"10\n-5"\n'))


def test_header_of_two_lines_with_a_superscript(tmp_path):
    area = CellRichText(["A\n[mm", TextBlock(RAISED, "2"), "]"])
    data = workbook(Members=[["Node\n1", "Node\n2", area], [1, 2, 500]])
    model = load({"nodes": [[0], [1]], "units": {"length": "m", "force": "N"}}, *saved(tmp_path, m_xlsx=data))
    assert model.members.A.tolist() == pytest.approx([5e-4])


def test_superscript_in_an_open_document(tmp_path):
    style = '<style:style style:name="T1"><style:text-properties style:text-position="super 58%"/></style:style>'
    text = '<text:p>2×10<text:span text:style-name="T1">8</text:span></text:p>'
    row = [f'<table:table-cell office:value-type="float" office:value="{n}"/>' for n in (1, 2, 0, 1)]
    row[2] = f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
    data = rewritten(open_document([row]), lambda xml: f"<d>{style}{xml}</d>" if "table:" in xml else xml)
    assert load({"nodes": [[0], [1]]}, *saved(tmp_path, m_ods=data)).members.EA.tolist() == [2e8]


def binary_workbook(last_cell, font_flags=0):
    """A sheet eData with the row `1 2 200` and one more cell, given as the type and the value of its record."""

    def record(type, body=b""):
        return (bytes([type]) if type < 128 else bytes([type & 127 | 128, type >> 7])) + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    cells = [(5, struct.pack("<d", number)) for number in (1, 2, 200)] + [last_cell]
    sheet = record(129) + record(148, struct.pack("<4I", 0, 0, 0, 3)) + record(145) + record(0, bytes(17))
    sheet += b"".join(record(type, struct.pack("<II", at, 0) + value) for at, (type, value) in enumerate(cells))
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        book = record(156, bytes(8) + wide("rId1") + wide("eData"))
        archive.writestr("xl/workbook.bin", record(131) + record(143) + book + record(144) + record(132))
        link = '<Relationship Id="rId1" Target="worksheets/sheet1.bin"/>'
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{link}</Relationships>")
        font = record(43, struct.pack("<HH", 220, font_flags))
        archive.writestr("xl/styles.bin", font + record(617, struct.pack("<I", 1)) + record(47, bytes(16)))
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))
    return stream.getvalue()


def test_formulas_of_a_binary_workbook(tmp_path):
    def book(type, value):
        return {"nodes": [[0], [1]]}, *saved(tmp_path, m_xlsb=binary_workbook((type, value + bytes(10))))

    assert load(*book(9, struct.pack("<d", 2.5))).members.EA.tolist() == [500]
    assert "eData!D1: A: this formula has no saved result" in refusal(*book(9, bytes(8)))
    assert "eData!D1: A: '#VALUE!'" in refusal(*book(11, b"\7"))


def test_struck_cell_of_a_binary_workbook(tmp_path):
    data = binary_workbook((5, struct.pack("<d", 2.5)), font_flags=8)
    assert "eData!D1: A: this is struck out" in refusal({"nodes": [[0], [1]]}, *saved(tmp_path, m_xlsb=data))


@pytest.mark.parametrize("address", ["XFD1000000", "XFD2", "Z1048576"])
def test_far_stray_cell_is_named(tmp_path, address):
    book = openpyxl.load_workbook(io.BytesIO(loads_book(-40)))
    book["Loads"][address] = 1
    book.save(tmp_path / "m.xlsx")
    assert f"m.xlsx:Loads!{address}: " in refusal(UNLOADED, tmp_path / "m.xlsx")


@pytest.mark.parametrize(
    "name, headers",
    [
        ("Bar Forces", ["Element", "Force (kN)"]),
        ("Sheet9", ["Member", "Axial force", "Stress"]),
        ("Reaction Forces", ["node", "fx", "fy"]),
    ],
)
def test_sheet_of_results_is_passed_over(tmp_path, name, headers):
    data = workbook(Loads=[["node", "fx", "fy"], [3, 12.5, -40]], **{name: [headers, [1, 8, 2][: len(headers)]]})
    model = load(UNLOADED, *saved(tmp_path, m_xlsx=data))
    assert_same(model, load(TRUSS))
    assert f"{name}: is left unread" in model.notes[0] and not model.warnings


@pytest.mark.parametrize("row", [[3, 0, -12], ["C", -12]])
def test_only_loads_on_an_unread_sheet(tmp_path, row):
    book = saved(tmp_path, m_xlsx=workbook(Cover=[["Hall 3"]], Sheet4=[row]))
    assert "m.xlsx:Sheet4: this has numbers but is not read, and the model has no loads" in refusal(UNLOADED, *book)
    assert_same(load(TRUSS, *book), load(TRUSS))
