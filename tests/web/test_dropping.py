"""A dropped file is added to what is there, nothing is replaced unasked, and everything can be undone."""

from datetime import date
from itertools import pairwise

import pytest

from cgpack.errors import InputError
from tests.web.support import Site
from tests.web.test_files import plate_svg

ORDER = "name,length,width,qty\nlid,40,20,3\n"
SHEET = {"name": "sheet", "length": 100, "width": 50}
STORE = "name,length,width,available\nsheet,100,50,4\noffcut,60,50,1\n"


@pytest.fixture
def site(tmp_path):
    site = Site(tmp_path)
    site.drop(("monday.csv", ORDER))
    site.do("settle", settings={"stock": [SHEET]})
    return site


def quantities(site):
    return {item.name: item.quantity for item in site.job.items}


def test_the_page_s_own_stock_table_is_stock(site):
    assert site.drop(("monday.stock (1).csv", STORE))["answers"] == ["Replace all the stock"]
    assert [stock.available for stock in site.job.stock] == [None]
    site.do("settle_drop", how="Replace all the stock")
    assert [stock.available for stock in site.job.stock] == [4, 1] and quantities(site) == {"lid": 3}
    assert site.drop(("rack.stock.csv", "name,length,width,available\nstrip,90,25,2\n")) is None
    assert [stock.name for stock in site.job.stock] == ["sheet", "offcut", "strip"]


@pytest.mark.parametrize(
    ("how", "wanted", "stocks"),
    [
        ("Add it to the order", {"lid": 3, "lid (2)": 2}, 1),
        ("Replace the order", {"lid": 2}, 1),
        ("It lists stock", {"lid": 3}, 2),
    ],
)
def test_a_second_table_is_asked_about(site, how, wanted, stocks):
    assert how in site.drop(("tuesday.csv", "name,length,width,qty\nlid,90,30,2\n"))["answers"]
    assert quantities(site) == {"lid": 3}
    site.do("settle_drop", how=how)
    assert (quantities(site), len(site.job.stock)) == (wanted, stocks)
    site.do("undo")
    assert (quantities(site), len(site.job.stock)) == ({"lid": 3}, 1)


def test_a_job_with_no_order_is_settings_and_one_in_other_units_cannot_join(site):
    site.drop(("rules.toml", "[rules]\ngap = 9"), how="Replace all of each with the file's")
    assert (site.job.rules.gap, quantities(site)) == (9, {"lid": 3})
    with pytest.raises(InputError, match="is in in, and the order in mm"):
        site.drop(("us.toml", 'units = "in"\nitems = [{ length = 1, width = 2 }]'), how="Add it to the order")


def test_a_table_joins_the_order_once_its_faults_are_mended(site):
    site.drop(("more.csv", "name,length,width,qty\nfoot,30,-4,2\n"), how="Add it to the order")
    assert site.do("order")["isJoining"]
    site.do("edit", row=2, column="3", text="4")
    assert quantities(site) == {"lid": 3, "foot": 2}


def test_a_drawing_joins_a_reopened_plan(site, tmp_path):
    site.drop(("a.svg", plate_svg(40)), how="Replace the order")
    site.solve()
    plan = site.download(".json")
    site.do("clear")
    site.drop(("plan.json", plan[1].decode()))
    assert site.drop(("b.svg", plate_svg(70))) is None
    assert list(quantities(site)) == ["a", "b"] and site.plan.stock_used == 1


def test_a_drawing_joins_a_table(site):
    site.drop(("a.svg", plate_svg(40)), how="Add it to the order")
    assert (site.job.kind, list(quantities(site)), site.job.title) == ("shapes", ["lid", "a"], "monday")


def test_downloads_are_not_named_after_one_of_several_drawings(site):
    site.drop(("a.svg", plate_svg(40)), ("b.svg", plate_svg(70)), how="Replace the order")
    site.solve()
    assert site.download(".json")[0] == f"2 drawings {date.today()}.json"
    site.do("settle", settings={"title": "Order 17"})
    assert site.download(".json")[0] == "Order 17.json"
    site.do("clear")
    site.drop(("Pumps/a.svg", plate_svg(40)), ("Pumps/b.svg", plate_svg(70)))
    assert site.job.title == "Pumps"


def test_every_change_is_undone_and_redone_in_turn(site):
    site.solve()
    changes = [
        ("edit", {"row": 2, "column": "4", "text": "5"}),
        ("take_off", {"load": {"pattern": 0}, "index": 0}),
        ("settle", {"settings": {"rules": {"gap": 2}}}),
        ("remove", {"row": 2}),
        ("clear", {}),
        ("open_example", {"name": "saw"}),
        ("edit", {"row": 1, "column": "quantity", "text": "7"}),
    ]
    states = [(site.job, site.plan)]
    for action, given in changes:
        site.do(action, **given)
        states.append((site.job, site.plan))
    assert all(before != after for before, after in pairwise(states))
    for action, expected in (("undo", states[-2::-1]), ("redo", states[1:])):
        assert [(site.do(action), (site.job, site.plan))[1] for _ in changes] == expected
    site.do("undo")
    site.do("clear")
    with pytest.raises(InputError, match="nothing to redo"):
        site.do("redo")


def test_to_undo_a_setting_keeps_a_plan_that_came_later(site):
    site.do("settle", settings={"title": "x"})
    plan = site.solve()
    site.do("undo")
    assert site.plan is plan and site.job.title == "monday"
