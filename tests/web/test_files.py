"""On the page, a file is the file that was dropped."""

import unicodedata
from urllib.parse import quote

import ezdxf
from playwright.sync_api import expect

from tests.files.drawings.support import box, circle, dxf, lines, plate
from tests.web.test_journeys import click, downloaded, enter, solve


def plate_svg(length, count=1):
    plates = "".join(f'<rect y="{20 * n}" width="{length}" height="10"/>' for n in range(count))
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="99mm" height="99mm" viewBox="0 0 99 99">{plates}</svg>'


def drop(server, *files, how="Replace the order"):
    for name, words in files:
        server.request("PUT", f"/upload?name={quote(name)}", words.encode())
    if server.ask("open", names=[name for name, _ in files]):
        assert server.ask("settle_drop", how=how) is None
    return server.ask("order")


def sizes(order):
    return {picture["name"]: picture["size"] for picture in order["pictures"]}


def causes(order):
    return " ".join(doubt["cause"] for doubt in order["doubts"])


def test_an_order_takes_no_file_of_an_earlier_one_unasked(server):
    server.ask("open_example", name="laser")
    order = drop(server, ("monday.csv", "file,qty\ngusset.svg,2\n"))
    assert not sizes(order) and [doubt["level"] for doubt in order["doubts"]] == ["fault"]
    assert sizes(drop(server, ("gusset.svg", plate_svg(40)))) == {"gusset": "40 × 10"}
    order = drop(server, ("tuesday.csv", "file,qty\ngusset.svg,5\n"))
    assert not sizes(order) and "for the order before this one" in causes(order)
    server.ask("use_earlier_files")
    assert sizes(server.ask("order")) == {"gusset": "40 × 10"}
    assert "The table does not name extra.svg" in causes(drop(server, ("extra.svg", plate_svg(70))))


def test_files_of_one_name_in_two_folders_stay_apart(server):
    order = drop(server, ("o.csv", "name,file,qty\nA,a/part.svg,1\nB,b\\part.svg,1\n"), ("part.svg", plate_svg(40)))
    assert not sizes(order) and "Drop the folders" in causes(order)
    order = drop(server, ("job/a/part.svg", plate_svg(40)), ("job/b/part.svg", plate_svg(70)))
    assert sizes(order) == {"A": "40 × 10", "B": "70 × 10"}


def test_a_fault_names_the_file_as_it_was_dropped(server):
    refusals = {
        "job.json": ("{,", "job.json: line 1, column 2: not valid JSON"),
        "plan.json": ('{"patterns": []}', "plan.json: it has no key 'format'"),
        "bars.txt": ("2\n10\n4\nfive\n", "bars.txt: line 4: expected a length"),
    }
    for name, (words, fault) in refusals.items():
        assert server.open(name, words)["faults"][0].startswith(fault)
    assert causes(drop(server, ("o.csv", "colour,finish\nred,matt\n"))).startswith("o.csv: no header names a size")
    assert causes(drop(server, ("part.svg", "<svg"))).startswith("part.svg: not a readable SVG")
    job = 'items = [{ file = "part.svg", part = 3 }]'
    assert causes(drop(server, ("job.toml", job), ("part.svg", plate_svg(40)))).endswith(": part.svg has only 1")


def test_a_name_is_matched_in_either_unicode_form(server):
    stored = unicodedata.normalize("NFD", "TRÄGER.svg")
    order = drop(server, ("o.csv", "name,file,qty\nA,Träger.svg,1\n"), (stored, plate_svg(40)))
    assert sizes(order) == {"A": "40 × 10"}


def test_a_second_drawing_of_one_name_is_a_revision_or_a_second_part(server):
    assert len(sizes(drop(server, ("part.svg", plate_svg(40, count=2))))) == 2
    order = drop(server, ("part.svg", plate_svg(70, count=3)), how="Replace it")
    assert list(sizes(order).values()) == ["70 × 10"] * 3 and not order["doubts"]
    server.ask("undo")
    order = drop(server, ("part.svg", plate_svg(70, count=3)), how="Keep both")
    assert list(sizes(order).values()) == ["40 × 10"] * 2 + ["70 × 10"] * 3 and not order["doubts"]
    server.ask("clear")
    order = drop(server, ("part.svg", plate_svg(40)), ("part.svg", plate_svg(70)))
    assert sizes(order) == {"part": "40 × 10", "part (2)": "70 × 10"}


def test_a_job_gets_the_table_that_it_names(server):
    assert "Drop that file" in causes(drop(server, ("job.toml", 'items = "parts.csv"\nstock = [{ length = 600 }]')))
    assert drop(server, ("parts.csv", "length,qty\n250,4\n"))["isReady"]


def test_a_click_answers_for_every_drawing_and_for_the_next_order(page, shoot, tmp_path):
    def draw(space):
        plate(space)
        circle(space, 20, 20, 5)
        lines(space, [(50, 15), (85, 15), (70, 45), (50, 15)], layer="7")

    files = [dxf(tmp_path, draw, name=f"{name}.dxf") for name in "abc"]
    framed = dxf(tmp_path, lambda space: (draw(space), box(space, -9, -9, 150, 90)), name="framed.dxf")
    page.set_input_files("#files", [*files[:2], framed])
    expect(page.get_by_role("img", name="a.dxf, with its outlines")).to_be_visible()
    shoot("asked")
    click(page, "Mark the layer “7”")
    click(page, "It is the sheet's frame")
    expect(page.locator(".pictures figure")).to_have_text(["a100 × 60", "b100 × 60", "framed100 × 60"])
    shoot("answered")
    click(page, "New order")
    page.set_input_files("#files", files[2])
    expect(page.get_by_label("Role of the layer 7")).to_have_value("mark")
    enter(page, **{"Length (mm)": "100", "Width (mm)": "60"})
    solve(page)
    assert len(ezdxf.readfile(downloaded(page, "DXF", tmp_path)).query('*[layer=="7"]')) == 3
    expect(page.get_by_text("both marks and cuts are black")).to_be_visible()
    page.get_by_label("Role of the layer 7").select_option("ignore")
    expect(page.get_by_text("3 left out (ignored, as given)")).to_be_visible()
