import io
import zipfile

import numpy as np
import openpyxl
import pytest

from sidm_model import InputError
from sidm_model.observations import parse_measurements, published_measurements, read_measurements
from sidm_model.observations.measurements import COLUMNS, RANGES

HEADER = ",".join(COLUMNS)
CLEAN = f"{HEADER}\ndwarf,27.2,129,0.07,0.47\nAmas é,1220,74.5,0.06,0.17\n"
NUMBERS = [[27.2, 1220], [129, 74.5], [0.07, 0.06], [0.47, 0.17]]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


CELLS = [COLUMNS, ["dwarf", 27.2, 129, "0,07", 0.47], [], ["Amas é", 1220, 74.5, 0.06, 0.17]]
REORDERED = "\n".join(",".join(["x", *line.split(",")[::-1]]) for line in CLEAN.splitlines())
SAVED = {
    "clean": CLEAN.encode(),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "decimal commas": EUROPEAN.encode(),
    "thousands": EUROPEAN.replace("1220", "1.220").encode(),
    "quoted thousands": CLEAN.replace("1220", '"1,220"').encode(),
    "spaces": CLEAN.replace(",", "   ").replace("Amas é", '"Amas é"').encode(),
    "numpy": ("# " + CLEAN.replace(",", " ").replace("Amas é", '"Amas é"')).encode(),
    "capitals": CLEAN.replace(HEADER, HEADER.upper().replace("_", " ")).encode(),
    "title": f'sep=,\nOur halos, 2026\n# 5" of {HEADER}\n\n{CLEAN},,,,\n% end\n'.encode(),
    "code fence": f"```csv\n{CLEAN}```\n".encode(),
    "long remark": CLEAN.replace("0.47", '0.47,"see Oh, 2011,\nTable 2, row 3"').encode(),
    "reordered": REORDERED.encode(),
    "xlsx": workbook([["Notes"]], [["Our halos"], *CELLS]),
}


@pytest.mark.parametrize("name", SAVED)
def test_however_it_was_saved(name):
    data = parse_measurements(SAVED[name])
    assert data.kind == ("dwarf", "Amas é")
    np.testing.assert_array_equal([getattr(data, column) for column in RANGES], NUMBERS)


def unpacking_to(size):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * size)
    return content.getvalue()


WRONG = [
    (CLEAN.replace("74.5", "n/a"), "row 3, column sigma_v_over_m_cm2_per_g_kms: 'n/a' is not a"),
    (CLEAN.replace("74.5", "nan"), "row 3, column sigma_v_over_m.*'nan' is not a number"),
    (
        CLEAN.replace("27.2", "-27.2"),
        "row 2, column mean_v_kms: it must be from 2 to 15000, not -27",
    ),
    (CLEAN.replace(",0.17", ""), "row 3, column sigma_v_error_dex: the cell is empty"),
    (CLEAN.replace("27.2", "27,2"), "row 2, column 6: the header has only 5 columns"),
    (f"{HEADER.replace(',', ';')}\nx;1,220;74;1;1", "row 2, column mean_v_kms: '1,220' could be"),
    (CLEAN.replace("v_error_dex,s", "error,s"), "row 1: the header lacks the column v_error_dex"),
    (CLEAN.replace("kind", "mean_v_kms"), "row 1: the column mean_v_kms appears twice"),
    (CLEAN + "Total,1247,203,0.13,0.64", "row 4, column kind: a summary is not a halo"),
    (HEADER, "no data under the header"),
    ("", "no row names the columns"),
    (CLEAN + "x,9,9,1,1\n" * 9999, "at most 10,000 rows"),
    (CLEAN + " " * 5_000_000, "at most 5 MB"),
    (CLEAN + '"' + "x" * 200_000, "row 4 is too long"),
    (CLEAN.replace("0.47", '0.47,"see Oh'), "row 2 has an unclosed quotation mark"),
    (CLEAN.replace("7\n", '7,"\n'), "row 2 has an unclosed quotation"),  # ditto marks
    (f"{','.join(RANGES)}\n30,9,1,1\n#DIV/0!,9,1,1", "row 3, column mean_v_kms: '#DIV/0!' is not"),
    (CLEAN.replace("Amas", "Amas\0"), "row 3 has a NUL byte"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a table"),
    (b"PK\x03\x04 broken", "not a readable .xlsx"),
    (b"\xd0\xcf\x11\xe0", "old or protected Excel file"),
    (workbook(CELLS, CELLS), "both hold a table"),
    (unpacking_to(41_000_000), "too large"),
]


@pytest.mark.parametrize(("content", "message"), WRONG, ids=[message for _, message in WRONG])
def test_what_is_wrong_is_named(content, message):
    with pytest.raises(InputError, match=message):
        parse_measurements(content.encode() if isinstance(content, str) else content)


def test_the_longest_table_is_taken():
    assert len(parse_measurements((CLEAN + "x,9,9,1,1\n" * 9998).encode())) == 10_000


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv cannot be read"):
        read_measurements(tmp_path / "absent.csv")


def test_the_published_table():
    kinds = published_measurements().kind
    assert [kinds.count(kind) for kind in ("dwarf", "LSB", "cluster")] == [5, 7, 6]


def test_the_shared_table_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        published_measurements().mean_v_kms[:] *= 1.0
