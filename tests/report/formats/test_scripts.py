"""Names in other scripts. The one font that these tests see is made here, so that the machine's do not matter."""

import io
import subprocess
import sys

import numpy as np
import pypdfium2
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from PIL import Image

import cgpack
from cgpack.report.drawing.scene import Scene, Text, text_width
from cgpack.report.formats import fonts
from cgpack.report.formats.png import PIXELS_PER_POINT, scene_png
from cgpack.report.formats.typesetting import paragraph
from tests.support import DATA, run, solved

# Each is a black block as wide as it advances.
WIDTHS = {".notdef": 500, "ka": 600, "i": 200, "beh": 600, "behStart": 300, "tea": 1000, "nna": 2000}
LETTERS = {"क": "ka", "ि": "i", "ب": "beh", "茶": "tea", "ண": "nna"}


def forget_fonts():
    for cached in (fonts.runs, fonts._having, fonts.all_fonts):
        cached.cache_clear()


@pytest.fixture(autouse=True)
def one_font(tmp_path, monkeypatch):
    builder, blocks = FontBuilder(1000), {}
    for name, width in WIDTHS.items():
        (pen := TTGlyphPen(None)).moveTo((0, 0))
        for corner in (0, 700), (width, 700), (width, 0):
            pen.lineTo(corner)
        pen.closePath()
        blocks[name] = pen.glyph()
    builder.setupGlyphOrder(list(WIDTHS))
    builder.setupCharacterMap({ord(letter): name for letter, name in LETTERS.items()})
    builder.setupGlyf(blocks)
    builder.setupHorizontalMetrics({name: (width, 0) for name, width in WIDTHS.items()})
    builder.setupHorizontalHeader()
    builder.addOpenTypeFeatures("languagesystem arab dflt; feature init { sub beh by behStart; } init;")
    builder.save(tmp_path / "Blocks.TTF")
    (tmp_path / "damaged.ttf").write_bytes(b"\0\1\0\0 not a font")
    (tmp_path / "folder.otf").mkdir()
    monkeypatch.setattr(fonts, "_folders", lambda: [tmp_path])
    forget_fonts()
    yield
    forget_fonts()


def glyphs(words):
    return [list(WIDTHS)[glyph.number] for stretch in fonts.runs(words, False) for glyph in stretch.glyphs]


def inked(words):
    """From where to where, in points, at a size of 100."""
    picture = Image.open(io.BytesIO(scene_png(Scene(400, 100, [Text(10, 90, words, 100)]))))
    columns = np.flatnonzero((np.array(picture.convert("L")) < 128).any(axis=0))
    return columns[0] / PIXELS_PER_POINT, (columns[-1] + 1) / PIXELS_PER_POINT


def test_letters_are_shaped():
    assert glyphs("कि") == ["i", "ka"]  # the vowel is written after its consonant, and stands before it
    assert glyphs("بب") == ["beh", "behStart"]


@pytest.mark.parametrize(
    ("words", "from_the_left"),
    [
        ("A {a}{b} 12.5 {b}", "A {b} 12.5 {b}{a}"),
        ("{a} ({b}) mm", "){b}( {a} mm"),  # HarfBuzz mirrors them
        ("3 × {a}{b}, 40%", "3 × 40% ,{b}{a}"),
        ("{a} \u0662.\u0665", "\u0662.\u0665 {a}"),  # a number in two fonts
    ],
)
def test_words_that_run_from_the_right_keep_their_numbers_and_brackets(words, from_the_left):
    hebrew = {"a": "\N{HEBREW LETTER ALEF}", "b": "\N{HEBREW LETTER BET}"}
    line = fonts.runs(words.format(**hebrew), False)
    assert "".join(each.words[::-1] if each.glyphs else each.words for each in line) == from_the_left.format(**hebrew)


def test_the_machine_s_font_is_drawn_and_keeps_to_its_room(caplog):
    assert inked("茶कि") == pytest.approx((10, 190), abs=1)
    assert inked("ணண") == pytest.approx((10, 10 + text_width("ணண", 100)), abs=1)
    assert not caplog.records


def test_long_names_are_wrapped_within_the_page_and_between_letters():
    paragraph(scene := Scene(100, 0), 0, "茶" * 25, 10)
    paragraph(scene, 0, "กี" * 10, 10)
    assert [len(text.words) for text in scene.shapes] == [10, 10, 5, 18, 2]


@pytest.mark.parametrize("ending", ["pdf", "labels.pdf", "png"])
def test_what_no_font_has_is_named(ending, tmp_path):
    items = [{"name": name, "length": 30} for name in ("茶", "ถ้วย 7", "Тарелка")]
    (saved,) = cgpack.write_plan(solved("bars", {"length": 100, "name": "밥"}, items), tmp_path / "plan.json")
    (warning,) = run("render", saved, "-o", tmp_path / f"plan.{ending}").stderr.splitlines()
    assert "the item 'ถ้วย 7'" in warning and "茶" not in warning and "Тарелка" not in warning
    assert ("밥" in warning) == (ending != "labels.pdf")


def test_the_report_s_own_signs_need_no_font(tmp_path, caplog):
    cgpack.write_plan(cgpack.solve(cgpack.read_job(DATA / "furnace.toml"), rounds=2), tmp_path / "plan.pdf")
    assert "No font" not in caplog.text


def test_drawn_names_can_be_found_in_the_pdf(tmp_path):
    names = ["茶 茶茶 A-3", "कि कि"]
    plan = solved("bars", (100,), [{"name": name, "length": 30} for name in names])
    (path,) = cgpack.write_plan(plan, tmp_path / "plan.pdf")
    assert all(name in pypdfium2.PdfDocument(path.read_bytes())[0].get_textpage().get_text_range() for name in names)


def test_pictures_can_be_made_on_many_threads_at_once():
    """In a process of its own, since the fault is a crash. PDFium is also watched for a call outside the lock."""
    script = """
import gc, os
from concurrent.futures import ThreadPoolExecutor
import pypdfium2.raw as raw
from cgpack.report.drawing.scene import Scene, Text
from cgpack.report.formats import png
def watched(function):
    return lambda *arguments: function(*arguments) if png._PDFIUM.locked() else os._exit(3)
for name in "FPDF_RenderPageBitmap", "FPDF_ClosePage", "FPDF_CloseDocument", "FPDFBitmap_Destroy":
    setattr(raw, name, watched(getattr(raw, name)))
scene = Scene(300, 300, [Text(5, 9 * n, f"\\u0416 words {n}", 5 + n % 7) for n in range(30)])
alone = png.scene_png(scene)
gc.collect()
assert set(ThreadPoolExecutor(4).map(png.scene_png, [scene] * 40)) == {alone}
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
