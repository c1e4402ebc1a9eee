"""Excel's records with no container around them, as office systems export them."""

import struct
from pathlib import Path

import pytest
from xlrd.compdoc import CompDoc

import cgpack

FIRST_RECORDS = {
    "2": (0x009, struct.pack("<2H", 2, 0x10)),
    "3": (0x209, struct.pack("<3H", 0, 0x10, 0)),
    "4": (0x409, struct.pack("<3H", 0, 0x10, 0)),
    "export": (0x809, struct.pack("<4H", 0, 0x10, 0, 0)),  # what the common three-line exporters write
}


def bare(version, rows, encoding="ascii", code_page=None):
    records = [FIRST_RECORDS[version], *([(0x42, struct.pack("<H", code_page))] if code_page else [])]
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            place = struct.pack("<2H", row, column) + bytes(3 if version == "2" else 2)
            if isinstance(cell, str):
                text = cell.encode(encoding)
                kind, value = 4, struct.pack("<B" if version == "2" else "<H", len(text)) + text
            else:
                kind, value = 3, struct.pack("<d", cell)
            records.append((kind if version == "2" else 0x200 + kind, place + value))
    return b"".join(struct.pack("<2H", kind, len(data)) + data for kind, data in [*records, (0x0A, b"")])


def read(tmp_path, data, **table):
    (path := tmp_path / "order.xls").write_bytes(data)
    return cgpack.read_job({"kind": "bars", "stock": [{"length": 6000}], "items": str(path), "table": table})


@pytest.mark.parametrize("version", FIRST_RECORDS)
def test_each_version_is_read(version, tmp_path):
    job = read(tmp_path, bare(version, [["name", "length", "qty"], ["rail", 1200.5, 4], ["post", 900, 2]]))
    assert [(item.name, item.length, item.quantity) for item in job.items] == [("rail", 1200.5, 4), ("post", 900, 2)]
    assert not job.warnings


@pytest.mark.parametrize(
    ("encoding", "code_page", "table", "is_guessed"),
    [
        ("cp1251", 1251, {}, False),
        ("utf-8", None, {}, False),
        ("cp1251", None, {}, True),
        ("koi8-r", None, {"encoding": "koi8-r"}, False),
    ],
)
def test_its_text_is_in_the_code_page_that_is_stated_or_guessed(encoding, code_page, table, is_guessed, tmp_path):
    rows = [["Наименование", "Длина", "Количество"], ["Стойка левая", 900, 2]]
    job = read(tmp_path, bare("export", rows, encoding, code_page), **table)
    assert job.items[0].name == "Стойка левая" and ("cp1251" in "".join(job.warnings)) == is_guessed


def test_a_workbook_of_excel_97_is_the_same_without_its_container(tmp_path):
    whole = (Path(__file__).parent / "samples" / "order.xls").read_bytes()
    (tmp_path / "bare.xls").write_bytes(CompDoc(whole).get_named_stream("Workbook"))
    (tmp_path / "whole.xls").write_bytes(whole)
    files = tmp_path.iterdir()
    jobs = [cgpack.read_job({"stock": [{"length": 3000, "width": 2000}], "items": str(at)}) for at in files]
    assert jobs[0].items == jobs[1].items != ()


def test_one_that_is_cut_short_is_refused(tmp_path):
    with pytest.raises(cgpack.InputError, match="not a readable workbook"):
        read(tmp_path, bare("export", [["length", "qty"], [900, 2], [800, 1]])[:-22])
