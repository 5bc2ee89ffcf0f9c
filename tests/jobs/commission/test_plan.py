import csv
import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from damkit.errors import InputError
from damkit.files import tables
from damkit.jobs.commission.plan import read_plan
from tests.cabinets import SAMPLES, catalog

CLEAN = (SAMPLES / "plan-1.csv").read_text("utf-8").split("\n", 1)[1]
HEAD = "tag,model,address,baud"


@pytest.fixture
def read(tmp_path):
    def reader(content, name="plan.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return [row.as_json() for row in read_plan(tmp_path / name, catalog())]

    return reader


def workbook(rows, change=lambda sheet: None):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(buffer)
    return buffer.getvalue()


def test_plan_format_1():
    first, second, third = read_plan(SAMPLES / "plan-1.csv", catalog())
    assert (first.current_address, first.address) == (3, 5)
    assert first.settings == {"range1": "0-20mA", "scale_high1": 1.6}
    assert (second.tag, third.settings, third.is_fresh) == ("锅炉压力", {}, True)


CHINESE = (
    "位号,型号,地址,波特率,当前地址,当前波特率,量程1,工程量最大值 1\n" + CLEAN.split("\n", 1)[1]
)
SAVED = {
    "gbk": CLEAN.encode("gbk"),
    "bom": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "semicolons": CLEAN.replace(",", ";").replace("1.6", "1,6"),
    "sep": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Cabinet 7, east hall\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", ",,\n,,,\n\n"),
    "case": CLEAN.upper(),
    "chinese": CHINESE.encode("gbk"),
    "spellings": CLEAN.replace("4-20", "4~20").replace("9600", "9600.0").replace(",17,", ",0x11,"),
    "thousands": CLEAN.replace("9600", '"9,600"').replace("2500", '"2,500"'),
    "spaces": CLEAN.replace(",", " , "),
    "xlsx": workbook([["Title"], [], *csv.reader(io.StringIO(CLEAN))]),
}


@pytest.mark.parametrize("variant", SAVED)
def test_plans_as_people_save_them(read, variant):
    assert read(SAVED[variant]) == read(CLEAN)


def test_western_accents_are_not_taken_for_chinese(read):
    assert read(f"{HEAD}\nKühlung Süd,ns-2108ma,2,9600".encode("cp1252"))[0]["tag"] == "Kühlung Süd"


def test_a_merged_cell_holds_for_each_of_its_rows(read):
    rows = [HEAD.split(","), ["A", "ns-2108ma", 2, 19200], ["B", None, 3.0, None]]
    plan = read(workbook(rows, lambda sheet: [sheet.merge_cells(c) for c in ("B2:B3", "D2:D3")]))
    assert (plan[1]["model"], plan[1]["address"], plan[1]["baud"]) == ("ns-2108ma", 3, 19200)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            f"{HEAD}\nA,ns-2108ma,2,9600\nB,dr-3045,2,9600",
            "Row 3, column C .*Duplicate address: row 2",
        ),
        (f"{HEAD}\nA,ndam-9010,1,19200\nB,ndam-9010,8,19200", "Row 3, column C .*overlaps"),
        (f"{HEAD}\nA,ndam-9010,1,9600\nB,ns-2108ma,8,9600", "Row 3, column C .*overlaps"),
        (
            f"{HEAD}\nA,ns-2108ma,300,9600\nB,ns-2108ma,3,9601",
            "(?s)Row 2, column C.*Row 3, column D",
        ),
        (f"{HEAD}\nA,ns-9,2,9600", "column B .*no model 'ns-9'"),
        (f"{HEAD},rnage1\nA,ns-2108ma,2,9600,4-20mA", r"column E \(rnage1\)"),
        (f"{HEAD},range1\nA,wb-mr6c,2,9600,4-20mA", "WB-MR6C has no such setting"),
        (f"{HEAD},地址\nA,ns-2108ma,2,9600,3", "appears twice"),
        (f"{HEAD},scale_high1\nA,ns-2108ma,2,9600,1,6", "column F .*no heading"),
        (f'{HEAD},scale_high1\nA,ns-2108ma,2,9600,"1,600"', "could mean 1600.0 or 1.6"),
        (f"{HEAD},password\nA,sdm72d-m,2,9600,1234", "must not hold passwords"),
        (f'{HEAD}\n"A,ns-2108ma,2,9600\nB,ns-2108ma,3,9600', "quotation mark"),
        (f"{HEAD}\nA,ns-2108ma,,9600", "Give the module's address"),
        (f"damkit plan, format 2\n{HEAD}\nA,ns-2108ma,2,9600", "later damkit"),
        (HEAD, "1 to 500 modules"),
        ("", "no header row"),
        (HEAD + "\nA,ns-2108ma,2,9600" * 3000, "limit of 2000 rows"),
        (b"x" * 3_000_000, "limit of 2 MiB"),
        (b"PK\3\4junk", "not a readable"),
        (workbook([HEAD.split(","), ["A", "ns-2108ma", "=1+1", 9600]]), "no saved result"),
        (workbook([HEAD.split(","), ["A", "ns-2108ma", datetime.date(2026, 4, 20), 9600]]), "date"),
    ],
    ids=range(21),
)
def test_a_flawed_plan_names_row_column_and_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_racks_that_are_narrow_enough_do_not_overlap(read):
    rows = "A,ndam-9010,1,19200,4\nB,ndam-9010,5,19200,\nC,ndam-4055,2,19200,"
    assert len(read(f"{HEAD},max_modules\n{rows}")) == 3


def test_a_workbook_that_unpacks_past_the_limit(read):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(30 << 20))
    with pytest.raises(InputError, match="20 MiB unpacked"):
        read(buffer.getvalue(), "plan.xlsx")


@given(st.text("=+-@' a1", max_size=5))
def test_no_cell_becomes_a_formula_and_each_reads_back(text):
    assert not tables.cell(text).lstrip().startswith(("=", "+", "-", "@"))
    assert tables.uncell(tables.cell(text)) == text


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *(("scale_high1", cell) for cell in ("10³", "~5", "1 2", "≈5", "<5", "1½", "5-6", "①")),
        ("filter1 (hex)", "10"),
        ("scale_high1 (x10)", "10"),
        ("cal_low1 (A)", "4"),
    ],
)
def test_a_cell_is_never_guessed(read, heading, cell):
    with pytest.raises(InputError, match=heading.split()[0]):
        read(f"{HEAD},{heading}\nA,ns-2108ma,2,9600,{cell}")


def test_a_heading_may_repeat_the_settings_own_unit(read):
    (row,) = read(f"{HEAD},cal_low1 (mA)\nA,ns-2108ma,2,9600,4.1")
    assert row["settings"] == {"cal_low1": 4.1}


@pytest.mark.parametrize(
    ("tag", "page"),
    [("Насос", "cp1251"), ("Котёл 2", "cp1251"), ("펌프", "cp949"), ("ポンプ", "cp932"),
     ("Αντλία", "cp1253"), ("鍋爐壓力", "big5")],
)  # fmt: skip
def test_another_code_page_is_refused_with_the_cure(read, tag, page):
    with pytest.raises(InputError, match="UTF-8"):
        read(f"{HEAD}\n{tag},ns-2108ma,2,9600".encode(page))


def test_a_percentage_cell_is_refused(read):
    def as_percent(sheet):
        sheet["E2"].number_format = "0%"

    rows = [[*HEAD.split(","), "scale_high1"], ["A", "ns-2108ma", 2, 9600, 1]]
    with pytest.raises(InputError, match="percentage"):
        read(workbook(rows, as_percent), "plan.xlsx")


def test_a_small_workbook_that_names_a_huge_area(read):
    source = zipfile.ZipFile(io.BytesIO(workbook([HEAD.split(","), ["A", "ns-2108ma", 2, 9600]])))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as changed:
        for name in source.namelist():
            merged = b'</sheetData><mergeCells><mergeCell ref="F3:XFD1048576"/></mergeCells>'
            changed.writestr(name, source.read(name).replace(b"</sheetData>", merged))
    assert [row["tag"] for row in read(buffer.getvalue(), "plan.xlsx")] == ["A"]
