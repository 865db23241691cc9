"""A CSV as people save it gives the same result as a clean one. All people here are invented."""

import csv
import io
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from amino_web.transfer.reading import limits
from amino_web.transfer.reading.delimited import read_delimited
from amino_web.transfer.reading.preview import preview
from amino_web.transfer.reading.reader import read_files
from amino_web.transfer.reading.shapes import Corrections, Source, UnreadableError

HEADER = "Name,Opened,Fee\n"
ROWS = 'Ana Muñoz,2024-03-25,1234.5\n"Pérez, José",2023-11-02,80\nZoë Ito,2024-01-13,-20.75\n'
CLEAN = HEADER + ROWS
RECORDS = [
    {"Name": "Ana Muñoz", "Opened": "2024-03-25", "Fee": Decimal("1234.5")},
    {"Name": "Pérez, José", "Opened": "2023-11-02", "Fee": 80},
    {"Name": "Zoë Ito", "Opened": "2024-01-13", "Fee": Decimal("-20.75")},
]
GERMAN = (
    "Name;Opened;Fee\nAna Muñoz;25.03.2024;1.234,50\nPérez, José;02.11.2023;80\n"
    "Zoë Ito;13.01.2024;-20,75\n"
)


def read(content, **corrections):
    data = content.encode() if isinstance(content, str) else content
    result = preview(read_files([Source("Cases.csv", data)], Corrections(**corrections)))
    return result["tables"], " ".join(result["warnings"])


SAVED_AS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "mac roman": CLEAN.encode("mac_roman"),
    "a stray byte": CLEAN.encode().replace("ë".encode(), b"\xeb"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line ending": CLEAN.rstrip(),
    "semicolons and decimal commas": GERMAN,
    "tabs": GERMAN.replace(";", "\t"),
    "a hint for Excel": "sep=;\n" + GERMAN,
    "titles": "Open cases\nExported:,1 May 2024\n\n" + CLEAN,
    "padded titles": "Open cases,,\n,,\n" + CLEAN,
    "footnotes": CLEAN + "\n* Paid in part\nSource: the front desk\n",
    "unquoted commas in titles": "Report of March 3, 2025\nRuiz & Wei, attorneys\n" + CLEAN,
    "unquoted commas in notes": CLEAN + "Source: desk, May, 2024\n\nIn part, these may change.\n",
    "commas in the notes of semicolons": GERMAN + "\n" + "Note: one, two, three\n" * 5,
    "a total": CLEAN + "Total,,1293.75\n",
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "spaces": CLEAN.replace(",2", " , 2").replace("Name,", " Name , "),
    "a trailing delimiter": CLEAN.replace("\n", ",\n"),
    "a repeated header": CLEAN.replace("Zoë", "NAME,Opened,Fee\nZoë"),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_as_people_save_it_gives_the_clean_result(form):
    (table,), _ = read(SAVED_AS[form])
    assert table["records"] == RECORDS
    assert [field["type"] for field in table["fields"]] == ["singleLineText", "date", "number"]


@pytest.mark.parametrize(
    ("form", "said"),
    [
        ("a stray byte", "line 4"),
        ("windows-1252", "Windows-1252"),
        ("titles", 'row 1 "Open cases"'),
        ("footnotes", 'row 7 "Source: the front desk"'),
        ("a total", 'row 5 "Total 1293.75"'),
        ("a repeated header", "row 4"),
    ],
)
def test_what_is_left_out_or_guessed_is_reported_with_its_row(form, said):
    assert said in read(SAVED_AS[form])[1]


def test_a_clean_file_has_no_warnings():
    assert read(CLEAN)[1] == ""


def test_a_code_page_of_another_script_is_detected_or_can_be_named():
    text = "Name,City\nОльга Петренко,Москва\nИван Сидоров,Новосибирск\nМария Иванова,Казань\n"
    assert read(text.encode("cp1251"))[0] == read(text)[0]
    assert read(text.encode("koi8-r"), encoding="koi8-r")[0] == read(text)[0]


def test_blank_and_repeated_headers_lose_no_column():
    (table,), warnings = read("Name,,name,Name 2\nAna,a,b,c\nLi,d,e,f\n")
    assert table["records"][0] == {"Name": "Ana", "Field 2": "a", "name 3": "b", "Name 2": "c"}
    assert "Column 2 has no name" in warnings


def test_rows_of_groups_tell_repeated_headers_apart():
    (table,), _ = read("Form,Spring,,Autumn,\n,Filed,Denied,Filed,Denied\nI-130,5,1,7,2\n")
    assert table["records"] == [
        {"Form": "I-130", "Spring Filed": 5, "Spring Denied": 1}
        | {"Autumn Filed": 7, "Autumn Denied": 2}
    ]


def test_years_can_be_headers():
    (table,), _ = read("Form,2023,2024\nI-130,5,1\nI-485,7,9\n")
    assert table["records"][0] == {"Form": "I-130", "2023": 5, "2024": 1}
    assert read("Form,2024\nI-130,5\n")[0][0]["records"] == [{"Form": "I-130", "2024": 5}]


def test_a_list_of_one_column_can_have_a_title_and_decimal_commas():
    assert read("Fees paid in May\n\nFee\n5\n")[0][0]["records"] == [{"Fee": 5}]
    assert read("Fee\n1,5\n2\n")[0][0]["records"] == [{"Fee": Decimal("1.5")}, {"Fee": 2}]


@pytest.mark.parametrize("rows", [2, 49, 50, 51, 98, 99, 100, 150])
def test_a_note_is_found_below_a_table_of_any_length(rows):
    (table,), _ = read("Name,Fee\n" + "Ana,5\n" * rows + "Source: desk, May\n")
    assert table["records"] == [{"Name": "Ana", "Fee": 5}] * rows


def test_a_title_with_a_comma_is_not_the_header_of_two_columns():
    (table,), warnings = read("Fees, by client\nName,Fee\nAna,5\nLi,7\nBo,9\n")
    assert table["records"][0] == {"Name": "Ana", "Fee": 5}
    assert '"Fees, by client"' in warnings
    (table,), _ = read("Name, City\nAna,Salem\nLi,Reno\nBo,Waco\n")
    assert table["records"][0] == {"Name": "Ana", "City": "Salem"}


def test_a_file_with_no_header_keeps_its_first_record():
    (table,), warnings = read(ROWS)
    assert [record["Field 1"] for record in table["records"]] == [r["Name"] for r in RECORDS]
    assert "--header-row" in warnings
    assert len(read(ROWS, header_row=1)[0][0]["records"]) == 2


def test_a_last_record_with_only_a_name_is_no_footnote():
    for last in ("Li Wei,,\n", "\nLi Wei,,\n"):
        assert read(CLEAN + last)[0][0]["records"][-1] == {"Name": "Li Wei"}


def test_the_user_can_keep_rows_that_look_like_notes():
    (table,), _ = read(SAVED_AS["a total"], keep_all_rows=True)
    assert table["records"][-1]["Name"] == "Total"


def test_a_second_table_below_the_first_is_kept_apart():
    (first, second), warnings = read(CLEAN + "\nOffice,Staff,Rent\nEl Paso,4,900\nTucson,2,700\n")
    assert first["records"] == RECORDS
    assert second["records"][1] == {"Office": "Tucson", "Staff": 2, "Rent": 700}
    assert "Row 6 is the header of another table" in warnings


def test_cells_past_the_header_and_stray_quotes_are_kept_and_reported():
    (table,), warnings = read('Name,City\n"Beto" Ruiz,Salem\nAna,Salem,MA\nLi,Reno\n')
    assert table["records"][0]["Name"] == '"Beto" Ruiz'
    assert table["records"][1]["Field 3"] == "MA"
    assert "kept in row 2" in warnings
    assert "more cells than headers in row 3" in warnings


def test_text_that_cannot_be_stored_is_reported_with_its_row():
    most = "x" * limits.MAX_TEXT_LENGTH
    (table,), warnings = read(f"Name,Note\nAna,a\0b\nLi,{most}y\nBo,{most}\n")
    assert [record.get("Note") for record in table["records"]] == ["a\ufffdb", None, most]
    assert '"a b" (row 2)' in warnings
    assert '…" (row 3)' in warnings


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no rows"),
        (CLEAN + 'Li,"cut off', "row 5 and never closes"),
        (bytes(range(256)) * 4, "not a text file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
        ("<!DOCTYPE html><p>Sign in", "web page"),
        (",".join(["a"] * (limits.MAX_COLUMNS + 1)), "the limit is 500"),
    ],
    ids=lambda value: value[:16] if isinstance(value, str) else "bytes",
)
def test_an_unreadable_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(UnreadableError, match=cause):
        read(content)


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_ROWS", "MAX_CELLS"])
def test_a_file_past_a_limit_is_refused(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(UnreadableError, match="the limit of"):
        read(CLEAN)


CELLS = st.text('ab ,;\t"\r\nñ', max_size=6).map(lambda text: text.lstrip(" "))


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(CELLS, CELLS), max_size=5), st.sampled_from(",;\t"))
def test_whatever_a_csv_writer_writes_is_read_back(rows, delimiter):
    written = io.StringIO()
    csv.writer(written, delimiter=delimiter).writerows(rows)
    assert read_delimited("", written.getvalue(), delimiter, []).rows == rows


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.binary(max_size=40) | st.text('a1²/.,;" \n-$#', max_size=60).map(str.encode))
def test_any_bytes_are_read_or_refused_with_a_message(content):
    try:
        tables, _ = read(content)
    except UnreadableError as error:
        assert str(error).startswith("Cases.csv: ")
    else:
        assert tables[0]["fields"]
