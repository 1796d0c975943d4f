"""A workbook's cell is what its user sees. The files are made here from the formats' standards."""

import datetime
import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from engine.documents.tables.opening import open_table
from support import ENGINE, error, evaluate, spec_of, write, write_json

STRICT = {
    "schemas.openxmlformats.org/spreadsheetml/2006/main": "purl.oclc.org/ooxml/spreadsheetml/main",
    "schemas.openxmlformats.org/officeDocument/2006/relationships": (
        "purl.oclc.org/ooxml/officeDocument/relationships"
    ),
}
# A format, two stored numbers, the input's unit, the mean that is seen, and whether it is asked.
FORMATS = [
    ('0.0" mg"', (3016.2, 3016.4), "g", 3.0163, False),
    ("0.0\\ \\m\\g", (3016.2, 3016.4), "g", 3.0163, False),
    ('0.0" mg";-0.0" mg"', (-3016.2, -3016.4), "g", -3.0163, False),
    ("0.000,", (3016.2, 3016.4), "g", 3.0163, False),
    ('0.000," kg"', (3016.2, 3016.4), "g", 3016.3, False),
    ('0.0,"k"', (3016.2, 3016.4), "g", 3016.3, False),
    ("#,##0.00", (3016.2, 3016.4), "g", 3016.3, False),
    ("0.00_%", (0.05, 0.07), "%", 0.06, False),
    ("0.0%", (0.05, 0.07), "%", 6, False),
    ('0.0"%"', (5, 7), "g/kg", 60, False),
    ("0.00;[Red](0.00)", (-1.5, -1.7), "g", -1.6, False),
    ("0.00E+00", (1.5e-5, 1.7e-5), "g", 1.6e-5, False),
    ('0.0" pcs"', (1.5, 1.7), "g", 1.6, True),
    ('0.0"°"', (20.5, 20.7), "degC", 20.6, False),
    ('0.0" C"', (20.5, 20.7), "degC", 20.6, True),
    ('0.0" mg"_);\\(0.0" mg"\\)', (-1500, -1700), "g", -1.6, False),
    ('"mg "0.0;\\-"mg "0.0', (-1500, -1700), "g", -1.6, False),
    ('"m-"0.0', (1.5, 1.7), "g", 1.6, False),
    ('0.0" [mg]"', (1500, 1700), "g", 1.6, False),
    ("0.0\\ [$mg]", (1500, 1700), "g", 1.6, False),
]


def _workbook(*rows, name="t.xlsx"):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(name)
    return book


def _rewritten(replacements):
    with zipfile.ZipFile("t.xlsx") as source:
        parts = {name: source.read(name).decode() for name in source.namelist()}
    with zipfile.ZipFile("t.xlsx", "w") as target:
        for name, text in parts.items():
            for old, new in replacements.items():
                text = text.replace(old, new)
            target.writestr(name, text)


def _sheet(xml):
    _workbook()
    empty = dict.fromkeys(("<sheetData/>", "<sheetData />"), "<sheetData></sheetData>")
    _rewritten(empty | {"<sheetData>": f"<sheetData>{xml}"})


def _ods(rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile("t.ods", "w", zipfile.ZIP_DEFLATED) as archive:
        table = f'<table:table table:name="a">{rows}</table:table>'
        archive.writestr("content.xml", f"<office:document {spaces}>{table}</office:document>")


def _ods_row(*cells):
    cells = (
        f"<table:table-cell {own}><text:p>{text}</text:p></table:table-cell>" for own, text in cells
    )
    return f"<table:table-row>{''.join(cells)}</table:table-row>"


def _rows(name="t.xlsx"):
    with open_table(Path(name)) as table:
        return [row for run in table.runs for row in run]


def _series(file="t.xlsx", unit="g", **keys):
    return spec_of("m", m={"readings": {"file": file, **keys}, "unit": unit})


def _check_formats(suffix, convert=lambda: None):
    book = _workbook(
        [f"c{i}" for i in range(len(FORMATS))], *zip(*(f[1] for f in FORMATS), strict=True)
    )
    for column, (code, *_) in zip(book.active.iter_cols(min_row=2), FORMATS, strict=True):
        for cell in column:
            cell.number_format = code
    book.active.row_dimensions[3].hidden = True
    book.save("t.xlsx")
    convert()
    for i, (code, _, unit, mean, is_asked) in enumerate(FORMATS):
        result = evaluate(_series(f"t.{suffix}", unit, column=f"c{i}"))
        found = [problem.code for problem in result.warnings if "hidden" not in problem.message]
        assert (result.measurands["y"].value, found) == (
            approx(mean),
            ["header-unit"] * is_asked,
        ), code
        assert len(result.warnings) == len(found) + 1


def test_number_formats_and_a_hidden_row():
    _check_formats("xlsx")


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("suffix", ["ods", "xls"])
def test_the_same_as_libreoffice_saves_them(suffix, tmp_path):
    command = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}/profile", "--headless"]
    command += ["--convert-to", suffix, "t.xlsx"]
    _check_formats(suffix, lambda: subprocess.run(command, check=True, capture_output=True))


@pytest.mark.parametrize("code", ['[<0.5]"<0.5";0.0', '[<0.5]"<"0.0;0.0', '[<0.5]"n.d.";0.0'])
def test_a_number_that_is_shown_as_a_bound_is_none(code):
    book = _workbook(["m"], [0.7], [0.3], [0.8])
    for (cell,) in book.active.iter_rows(min_row=2):
        cell.number_format = code
    book.save("t.xlsx")
    assert "A3" in error(_series()).message


def test_a_batch_sees_the_same_and_passes_labels_on(cli):
    book = _workbook(["id", "m"], [24.1, 500], [24.1, 600], [7, 700])
    for cell, code in (("A3", "0.00"), ("A4", '"S"000'), *((f"B{i}", '0" mg"') for i in "234")):
        book.active[cell].number_format = code
    book.save("t.xlsx")
    spec = write_json(spec_of("m", m=(1, 0.1, "g")))
    assert cli("batch", spec, "t.xlsx", "-o", "o.xlsx").status == 0
    lines = cli("batch", spec, "t.xlsx").out.splitlines()[1:]
    assert [line.split(",")[0] for line in lines] == ["24.1", "24.10", "S007"]
    assert [str(cells[0]) for _, cells in _rows("o.xlsx")[1:]] == ["24.1", "24.10", "S007"]
    assert [cells[2] for _, cells in _rows("o.xlsx")[1:]] == approx([0.5, 0.6, 0.7])


def test_strict_ooxml():
    _workbook(["m"], [1.5], [2.5])
    _rewritten(STRICT)
    assert _rows() == [(1, ["m"]), (2, [1.5]), (3, [2.5])]


def test_xml_that_is_unusual_but_valid():
    _sheet(
        '<row\n r="1"><c r="B1" t="inlineStr"><is><r><t>a_x000D_</t></r><r><t>_x005F_x0041_</t></r>'
        "<rPh><t>no</t></rPh></is></c></row><!-- <row> -->"
        "<row><c><v>1</v></c><c/><c t='b'><v>1</v></c></row>"
        '<row r="5"><c t="d"><v>2026-01-02T03:04:00</v></c><c t="e"><v>#N/A</v></c>'
        '<c t="inlineStr"><is><t>10</t><r><rPr><vertAlign val="superscript"/></rPr><t>3</t></r>'
        "</is></c></row>"
    )
    assert _rows() == [
        (1, ["", "a\r_x0041_"]),
        (2, [1.0, "", True]),
        (5, [datetime.datetime(2026, 1, 2, 3, 4), "#N/A", "10³"]),
    ]


def test_a_formula_that_was_copied_along_a_row():
    numbers = "".join(f"<row><c><v>{x}</v></c><c><v>{x}</v></c></row>" for x in (1.1, 1.3, 1.8))
    first = '<c><f t="shared" ref="A4:B4" si="0">MEDIAN(A1:A3)</f><v>1.3</v></c>'
    _sheet(f'{numbers}<row>{first}<c><f t="shared" si="0"/><v>1.3</v></c></row>')
    assert evaluate(_series(column=2)).tables[0].count == 3


@pytest.mark.parametrize(
    ("formula", "value", "count"),
    [
        ("AVERAGE(A1:A3)-1", 0.4, 4),
        ("SLOPE(B1:B3,A1:A3)", 1.5, 4),
        ("STDEV(A1:A3)*TINV(0.05,2)", 1.5513, 3),
    ],
)
def test_a_formula_that_does_more_than_aggregate_is_asked_about(formula, value, count):
    numbers = "".join(f"<row><c><v>{x}</v></c></row>" for x in (1.1, 1.3, 1.8))
    _sheet(f"{numbers}<row><c><f>{formula}</f><v>{value}</v></c></row>")
    result = evaluate(_series())
    assert (result.tables[0].count, [own.code for own in result.warnings]) == (
        count,
        ["suspect-value"],
    )


@pytest.mark.parametrize("is_1904", [False, True])
def test_dates_are_read_as_openpyxl_reads_them(is_1904):
    moments = [
        datetime.datetime(2026, 2, 21, 14, 5, 7),
        datetime.time(8, 30),
        datetime.timedelta(1.5),
    ]
    book = openpyxl.Workbook()
    book.epoch = datetime.datetime(1904, 1, 1) if is_1904 else book.epoch
    book.active.append(moments)
    book.save("t.xlsx")
    assert _rows() == [(1, moments)]


def test_escapes_survive_a_batch(cli):
    texts = ["a\rb", "_x000D_", "bell\x07"]
    write("id,m\n" + "".join(f'"{text}",1\n' for text in texts), "t.csv")
    assert cli("batch", write_json(spec_of("m", m=(1, 1))), "t.csv", "-o", "o.xlsx").status == 0
    assert [cells[0] for _, cells in _rows("o.xlsx")[1:]] == texts


def test_an_ods_cell():
    number = 'office:value-type="float" office:value="1.5"'
    texts = ("1<text:s/>234", "1<text:line-break/>2", "<text:span>a<text:tab/></text:span>b")
    _ods(_ods_row(*(("", text) for text in texts), (number, "###"), (number, "#DIV/0!")))
    assert _rows("t.ods") == [(1, ["1 234", "1\n2", "a\tb", 1.5, "#DIV/0!"])]


@pytest.mark.parametrize(
    ("cells", "count"), [("[.A1:.A3]", 3), ("[$b.A1:.A3]", 4), ("[$b.A1:$b.A3]", 4)]
)
def test_another_sheet_is_not_a_formulas_own_column(cells, count):
    values = [f'office:value-type="float" office:value="{x}"' for x in (1.1, 1.3, 1.8, 1.6)]
    values[-1] += f' table:formula="of:=AVERAGE({cells})"'
    _ods("".join(_ods_row((own, "1")) for own in values))
    assert evaluate(_series("t.ods")).tables[0].count == count


@pytest.mark.parametrize(
    ("rows", "columns"), [(10**6, 16_384), (10**9, 1), (1, 10**9), (5000, 5000)]
)
def test_an_ods_of_repeated_cells_is_refused(rows, columns):
    row = _ods_row((f'table:number-columns-repeated="{columns}"', "1"))
    _ods(row.replace("-row>", f'-row table:number-rows-repeated="{rows}">', 1))
    assert error(_series("t.ods")).code == "too-large"
    _ods(
        row.replace(f'"{columns}"', '"3"').replace(
            "-row>", '-row table:number-rows-repeated="2">', 1
        )
    )
    assert _rows("t.ods") == [(1, ["1"] * 3), (2, ["1"] * 3)]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux uses a second process")
def test_a_large_workbook_gives_the_same_on_one_core_and_on_two():
    book = _workbook(
        ["id", "m"], *([f"s{i}", 1 + i / 7] for i in range(9000)), ["", "=SUM(B2:B9001)"]
    )
    book.active.row_dimensions[8500].hidden = True
    book.save("t.xlsx")
    command = [
        *ENGINE,
        "batch",
        write_json(spec_of("m", m=(1, 0.1))),
        "t.xlsx",
        "--format",
        "jsonl",
    ]

    def runs():
        one, two = (
            subprocess.run([*command, "--jobs", n], capture_output=True, text=True) for n in "12"
        )
        assert (one.stdout, one.stderr) == (two.stdout, two.stderr)
        return two

    found = runs()
    assert [json.loads(line)["y"] for line in found.stdout.splitlines()] == approx(
        [1 + i / 7 for i in range(9000)]
    )
    assert "row 8500 is hidden" in found.stderr
    _rewritten({'<row r="8800"': '<row r="x"'})
    assert "damaged" in runs().stderr
