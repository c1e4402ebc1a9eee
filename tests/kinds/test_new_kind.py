"""A new kind needs only its own folder. Here one is dropped into a copy of the package."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from cgpack.files.outputs import WRITERS
from tests.support import ROOT, job
from tests.web.conftest import browser, page, server, servers  # noqa: F401
from tests.web.test_journeys import enter, paste, solve

ORDER = "Name,Length,Width,Quantity\nslat,60,20,1\nboard,60,30,4\n"
METHODS = """
from cgpack.model.job import Item, Job
slat = Item(name="slat", length=60, width=20)
print(Job(kind="planks").worth(slat), slat.orientations("planks"))
"""


@pytest.fixture(autouse=True)
def with_planks(tmp_path, monkeypatch):
    """For every process that the test starts."""
    package = shutil.copytree(ROOT / "cgpack", tmp_path / "cgpack")
    shutil.copytree(Path(__file__).parent / "new" / "planks", package / "kinds" / "planks")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    Path("order.csv").write_text(ORDER)


def python(*words):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, check=True).stdout


def test_it_is_read_solved_checked_and_written():
    outputs = [f"-oplan{ending}" for ending in WRITERS]
    python("-m", "cgpack", "solve", "order.csv", "--kind=planks", "--stock=100x60", "--rounds=5", *outputs)
    plan = json.loads(Path("plan.json").read_text("utf-8"))
    # Turned, they would need two sheets. As given, their widths of 140 need three.
    assert (plan["job"]["kind"], plan["stock_used"]) == ("planks", 3)
    assert {part["length"] for pattern in plan["patterns"] for part in pattern["placements"]} == {60}
    assert python("-m", "cgpack", "check", "plan.json").startswith("valid")
    assert "<svg" in Path("plan.html").read_text("utf-8")


def test_it_takes_no_table_unasked():
    assert python("-m", "cgpack", "inspect", "order.csv").startswith("order.csv: rectangles")


def test_the_released_methods_know_it():
    assert python("-c", METHODS).strip() == "1200 [(60, 20)]"


def test_the_released_methods_know_true_shapes():
    triangle = {"outline": [[0, 0], [40, 0], [0, 30]], "angles": [0, 90]}
    order = job("shapes", (100, 100), [triangle])
    assert order.worth(order.items[0]) == 600
    assert order.items[0].orientations("shapes") == [pytest.approx((40, 30)), pytest.approx((30, 40))]


def test_the_page_offers_it(page):  # noqa: F811
    paste(page, ORDER.replace(",", "\t"))
    enter(page, **{"Length (mm)": "100", "Width (mm)": "60"})
    page.get_by_label("The parts are").select_option(label="Planks, along the grain")
    expect(page.get_by_label("Cut by")).to_have_count(0)
    solve(page)
    expect(page.locator(".tiles")).to_contain_text("Stock used3 × stock")
