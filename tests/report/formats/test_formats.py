import csv
import io
import os
import re
import subprocess
from xml.etree import ElementTree

import ezdxf
import pypdfium2
import pytest
from openpyxl import load_workbook
from openpyxl.utils.escape import unescape
from PIL import Image

import cgpack
from cgpack.files import outputs
from tests.support import DATA, mapping, run, solved

NAMES = ["<script>alert(1)</script>", "=SUM(A1)", "a \"b\" & 'c'", "two\nlines", "Тарелка", "茶碗", "../x"]


@pytest.fixture(scope="module")
def awkward():
    return solved(
        "circles",
        {"length": 900, "width": 600, "name": "../cart"},
        [{"name": name, "diameter": 200 - n, "quantity": 3} for n, name in enumerate(NAMES)],
        rounds=5,
    )


def written(plan, folder, ending):
    return cgpack.write_plan(plan, folder / f"plan.{ending}")


def pdf_pages(path):
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path.read_bytes())]


@pytest.mark.parametrize("example", sorted(DATA.glob("*.toml")), ids=lambda path: path.name)
def test_every_example_in_every_format(example, tmp_path):
    plan = cgpack.solve(cgpack.read_job(example), rounds=2)
    files = {ending: written(plan, tmp_path, ending[1:]) for ending in outputs.WRITERS}
    assert cgpack.read_plan(files[".json"][0]) == plan
    assert len(files[".dxf"]) == len(plan.patterns)
    assert not any(ezdxf.readfile(file).audit().errors for file in files[".dxf"][:6])
    pages = [page for page in pdf_pages(files[".pdf"][0]) if ", continued" not in page][-len(plan.patterns) :]
    assert all(f"Pattern {number}:" in page for number, page in enumerate(pages, 1))
    assert len(Image.open(files[".png"][0]).getcolors(10**6)) > 3
    assert load_workbook(files[".xlsx"][0])["Placements"].max_row - 1 == sum(len(p.placements) for p in plan.patterns)


def test_names_stay_text(awkward, tmp_path):
    flat = [name.replace("\n", " ") for name in NAMES]
    assert set(flat) <= set(ElementTree.fromstring(awkward._repr_svg_()).itertext())
    page = written(awkward, tmp_path, "html")[0].read_text("utf-8")
    assert page.count("<script>") == 1 and not re.search(r"(src|href)=", page)
    assert all(name in pdf_pages(written(awkward, tmp_path, "pdf")[0])[0] for name in flat[:5])
    cells = [row[5] for row in load_workbook(written(awkward, tmp_path, "xlsx")[0])["Placements"].iter_rows(min_row=2)]
    assert {(cell.value, cell.data_type) for cell in cells} == {(name, "s") for name in NAMES}
    rows = csv.DictReader(io.StringIO(written(awkward, tmp_path, "csv")[0].read_text("utf-8-sig")))
    assert {row["item"] for row in rows} == {"'" * name.startswith("=") + name for name in NAMES}
    drawings = written(awkward, tmp_path, "dxf")
    texts = " ".join(text.dxf.text for file in drawings for text in ezdxf.readfile(file).modelspace().query("TEXT"))
    assert all(name in texts for name in flat) and {file.parent for file in drawings} == {tmp_path}


@pytest.mark.parametrize(("units", "size", "code"), [("mm", 100, 4), ("in", 4, 1)])
def test_dxf_is_one_to_one(units, size, code, tmp_path):
    order = mapping("circles", (3 * size, size), [{"diameter": size, "inner_diameter": size / 2, "quantity": 2}])
    drawing = ezdxf.readfile(written(cgpack.solve(cgpack.read_job(order | {"units": units})), tmp_path, "dxf")[0])
    circles = drawing.modelspace().query('CIRCLE[layer=="PARTS" | layer=="HOLES"]')
    (stock,) = drawing.modelspace().query('LWPOLYLINE[layer=="STOCK"]')
    assert (
        drawing.header["$INSUNITS"] == code and sorted(2 * c.dxf.radius for c in circles) == [size / 2] * 2 + [size] * 2
    )
    assert stock.closed and max(stock.get_points("xy")) == (3 * size, size)


def test_dxf_gives_touching_edges_once(tmp_path):
    plan = solved("rectangles", (20, 10), [(10, 10, 2)])
    assert not ezdxf.readfile(written(plan, tmp_path, "dxf")[0]).modelspace().query("LINE")
    saved, drawn = written(plan, tmp_path, "json")[0], tmp_path / "common.dxf"
    assert run("render", saved, "-o", drawn, "--common-lines").exit_code == 0
    space = ezdxf.readfile(drawn).modelspace()
    assert [outline.closed for outline in space.query('*[layer=="PARTS"]')] == [True, True]
    assert sum(line.dxf.start.distance(line.dxf.end) for line in space.query("LINE")) == 2 * 20 + 3 * 10


@pytest.mark.parametrize("target", ["nowhere/plan.pdf", "plan.doc", "job.json"])
def test_a_bad_output_is_found_before_solving(target, tmp_path, monkeypatch):
    monkeypatch.setattr(cgpack, "solve", lambda *_, **__: pytest.fail("it solved"), raising=False)
    (tmp_path / "job.json").write_text('{"kind": "bars"}')
    result = run("solve", tmp_path / "job.json", "-o", tmp_path / target)
    assert result.exit_code == 2 and target.split("/")[-1] in result.stderr


def test_the_plan_is_saved_when_an_output_fails_late(tmp_path, monkeypatch):
    monkeypatch.setattr("cgpack.report.formats.svg.plan_svg", lambda plan: 1 / 0)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    result = run("solve", DATA / "bars.toml", "--rounds", 5, "-o", tmp_path / "plan.svg")
    assert result.exit_code == 2
    assert not cgpack.check_plan(cgpack.read_plan(re.search("saved in (.*);", result.stderr)[1]))


def browse(chromium, page, *flags):
    quiet = "--disable-background-networking --disable-component-update --disable-sync --disable-quic --no-first-run"
    root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [
        chromium,
        "--headless",
        "--disable-gpu",
        *quiet.split(),
        *root,
        f"--user-data-dir={page.parent / 'profile'}",
    ]
    return subprocess.run([*command, *flags, page.as_uri()], capture_output=True, encoding="utf-8", timeout=120).stdout


def test_pointing_at_an_item_highlights_it(chromium, awkward, tmp_path):
    (page,) = written(awkward, tmp_path, "html")
    probe = """<script>
      document.querySelector('circle[data-item="B"]').dispatchEvent(new Event("pointerover", {bubbles: true}));
      const lit = [...document.querySelectorAll(".lit")];
      document.title = [...new Set(lit.map((element) => element.dataset.item + element.tagName))].sort();
    </script>"""
    page.write_text(page.read_text("utf-8") + probe, "utf-8")
    assert "<title>BTR,Bcircle</title>" in browse(chromium, page, "--dump-dom")


def test_the_page_prints_a_pattern_to_a_sheet(chromium, tmp_path):
    plan = cgpack.solve(cgpack.read_job(DATA / "furnace.toml"), rounds=20)
    browse(chromium, written(plan, tmp_path, "html")[0], f"--print-to-pdf={tmp_path / 'printed.pdf'}")
    pages = pdf_pages(tmp_path / "printed.pdf")
    assert len(pages) == 1 + len(plan.patterns) and all(f"Pattern {n}:" in page for n, page in enumerate(pages[1:], 1))


def test_any_character_in_a_name_stays_literal(tmp_path):
    names = ["a\uffffb", "\\U+0041", "می\u200cخواهم", "_x0041_"]
    plan = solved("rectangles", (100, 50), [{"name": name, "length": 20, "width": 30} for name in names])
    cells = {cell for row in load_workbook(written(plan, tmp_path, "xlsx")[0])["Items"].values for cell in row}
    assert {"a b", *names[1:3]} <= cells and {unescape(cell) for cell in cells if isinstance(cell, str)} > {names[3]}
    drawing = ezdxf.readfile(written(plan, tmp_path, "dxf")[0])
    texts = " ".join(ezdxf.decode_dxf_unicode(text.dxf.text) for text in drawing.modelspace().query("TEXT"))
    assert all(name in texts for name in names[1:])
    (left, bottom, _), (right, top, _) = drawing.header["$EXTMIN"], drawing.header["$EXTMAX"]
    assert -10 < bottom < left == 0 and right == 100 and 50 < top < 60
