"""What the editor's requests do to the plan."""

import json
import random
from contextlib import suppress

import pytest

import cgpack
from cgpack.errors import InputError
from cgpack.files.job_records import job_mapping
from cgpack.model import tally
from cgpack.planning.finish.calendar import dated_units
from tests.planted.planter import planted
from tests.support import mapping
from tests.web.support import Site
from tests.web.test_files import plate_svg

TILE = {"name": "tile", "length": 10, "width": 10, "height": 4}
FIRST, EVERY = {"pattern": 0}, {"pattern": 0, "every": True}


def opened(folder, quantity, stock=(25, 10), schedule=None, **rules):
    """Two tiles go on each unit."""
    site = Site(folder)
    site.drop(
        ("job.json", json.dumps(mapping("rectangles", stock, [TILE | {"quantity": quantity}], schedule, **rules)))
    )
    site.solve()
    return site


def at(x, **more):
    return {"item": "tile", "x": x, "y": 5} | more


def loads(site):
    return [(pattern.count, sorted(part.x for part in pattern.placements)) for pattern in site.plan.patterns]


def test_an_edit_is_for_one_load_or_for_all_with_the_short_ones(tmp_path):
    site = opened(tmp_path, 7)
    assert site.do("lay", load=FIRST, index=1, part=at(20))["pattern"] == 2
    assert loads(site) == [(2, [0, 10]), (1, [0]), (1, [0, 15])]
    site.do("lay", load=EVERY, index=1, part=at(19))
    site.do("lay", load=EVERY, index=0, part=at(7))
    assert loads(site) == [(2, [2, 14]), (1, [2]), (1, [0, 15])]
    assert (site.plan.status, site.plan.bound, site.plan.patterns[1].short_of) == ("optimal", 4, 0)
    assert json.loads(site.download(".json")[1])["patterns"][0]["placements"][0]["pinned"]


def test_nothing_is_handed_out_until_the_checker_passes_it(tmp_path):
    site = opened(tmp_path, 2)
    site.do("lay", load=FIRST, index=1, part=at(12))
    assert [part["isWrong"] for part in site.do("board", load=FIRST)["parts"]] == [True, True]
    with pytest.raises(InputError, match=r"tile at \(7, 0\) overlap"):
        site.download(".pdf")
    site.do("take_off", load=FIRST, index=1)
    assert site.do("plan")["verdict"] == {"unplanned": "1 of tile", "faults": ()}
    with pytest.raises(InputError, match="Unplanned: 1 of tile"):
        site.download(".json")
    site.do("lay", load=FIRST, part=at(20))
    with pytest.raises(InputError, match="none wait"):
        site.do("lay", load=FIRST, part=at(20))
    assert site.download(".pdf")[1].startswith(b"%PDF")


def test_a_part_goes_to_an_empty_unit_on_the_first_day_with_room(tmp_path):
    site = opened(tmp_path, 4, schedule={"start": "2027-01-04", "per_day": 1})
    site.do("send", load=FIRST | {"date": "2027-01-05"}, index=0, target={"stock": "s0"}, part=at(5))
    assert [(day.day, len(unit.placements)) for unit, day in dated_units(site.plan)] == [(4, 2), (5, 1), (6, 1)]
    assert (site.plan.status, site.plan.bound) == ("feasible", 2) and cgpack.check_plan(site.plan) == []


def test_a_plan_that_becomes_later_loses_its_bound(tmp_path):
    site = opened(tmp_path, 2, schedule={"start": "2027-01-04", "per_day": 1})
    site.do("edit", row=1, column="due", text="2027-01-04")
    assert site.solve().bound == 1
    site.do("send", load=FIRST, index=0, target={"stock": "s0"}, part=at(5))
    assert (site.plan.lateness, site.plan.bound) == (1, 0)


def test_a_fired_load_stays_as_it_was(tmp_path):
    site = opened(tmp_path, 4, schedule={"start": "2027-01-04", "per_day": 1})
    site.solver.kept_through = "2027-01-04"
    site.do("take_off", load=EVERY, index=0)
    assert [(day.day, len(unit.placements)) for unit, day in dated_units(site.plan)] == [(4, 2), (5, 1)]
    with pytest.raises(InputError, match="fired"):
        site.do("take_off", load=FIRST, index=0)


def test_shelves_stand_on_each_other(tmp_path):
    site = opened(tmp_path, 2, stock=(25, 10, 20), spacer=1, post_heights=[6])
    site.do("lay", load=FIRST, index=1, part=at(5, z=1))
    assert [part.z for part in site.plan.patterns[0].placements] == [0, 7] and cgpack.check_plan(site.plan) == []
    site.do("take_off", load=FIRST, index=0)
    assert [part.z for part in site.plan.patterns[0].placements] == [0]


def test_a_flaw_on_one_sheet_sets_it_apart_and_keeps_the_bound(tmp_path):
    site = opened(tmp_path, 6, stock={"length": 25, "width": 10, "available": 5})
    load = site.do("mark", load=FIRST, zone={"x": 0, "y": 0, "length": 2, "width": 2}, alone=True)
    assert [(s.name, s.available, len(s.keep_out)) for s in site.job.stock] == [("s0", 4, 0), ("flawed s0", 1, 1)]
    assert [part["isWrong"] for part in site.do("board", load=load)["parts"]] == [True, False] and site.plan.bound == 3
    site.do("unmark", load=load, index=0)
    site.do("pin", load=load, pinned=True)
    assert site.plan.bound == 0  # with more room, less might do


def test_a_house_pattern_outlasts_its_order_and_goes_into_a_plant(tmp_path):
    site = opened(tmp_path, 2)
    site.do("lay", load=FIRST, index=1, part=at(20))
    site.do("keep_house", load=FIRST, name="wide apart")
    site.do("clear")
    site.drop(("next.csv", "name,length,width,qty\ncoaster,10,10,4\n"))
    assert "Pattern 1 is the house pattern 'wide apart'." in site.solve().notes and loads(site) == [(2, [0, 15])]
    (tmp_path / "job.json").write_bytes(site.download(".job.json")[1])
    plan = cgpack.Plant.new(tmp_path / "shop.plant", tmp_path / "job.json").plan(rounds=3)
    assert sorted(part.x for part in plan.patterns[0].placements) == [0, 15]


def test_undo_and_redo_say_which_load_they_are_about(tmp_path):
    site = opened(tmp_path, 4)
    split = site.do("take_off", load=FIRST, index=0)
    assert (split["pattern"], site.do("undo"), site.do("redo"), site.do("undo")) == (1, FIRST, split, FIRST)


def test_pins_outlast_a_pin_of_their_load_and_a_drawing_that_joins_the_order(tmp_path):
    site = opened(tmp_path, 2, stock=(55, 10))
    site.do("lay", load=FIRST, index=1, part=at(50))
    site.do("pin", load=FIRST, pinned=True)
    site.do("pin", load=FIRST, pinned=False)
    site.drop(("a.svg", plate_svg(30)), how="Add it to the order")
    assert [(part["x"], part["pinned"]) for part in site.do("board", load=FIRST)["parts"]] == [(5, False), (50, True)]
    assert [part.item for pattern in site.solve().patterns for part in pattern.placements if part.pinned] == ["tile"]


@pytest.mark.parametrize("seed", range(40))
def test_any_edits_can_be_shown_and_only_legal_ones_handed_out(seed, tmp_path):
    draw, site, known = random.Random(seed), Site(tmp_path), planted(seed)[2]
    site.drop(("job.json", json.dumps(job_mapping(known.job))))
    site.solver.show(known)
    for _ in range(6):
        if site.plan is None:
            break
        index = draw.randrange(len(site.plan.patterns))
        load = {"pattern": index, "every": draw.random() < 0.5}
        with suppress(InputError):
            _edit(draw, site, load)
        verdict = site.do("plan")["verdict"]
        for index in range(len(site.plan.patterns) if site.plan else 0):
            assert site.do("pattern", index=index)["views"]
        if site.plan and site.plan is not known:
            assert bool(cgpack.check_plan(site.plan)) == bool(verdict["unplanned"] or verdict["faults"])
            assert not tally.pieces_placed(site.plan.patterns) - tally.pieces_placed(known.patterns)


def _edit(draw, site, load):
    site.do("pin", load=load | {"every": True}, pinned=draw.random() < 0.3)
    board = site.do("board", load=load)
    index = draw.randrange(len(board["parts"]))
    part = {key: value for key, value in board["parts"][index].items() if key not in ("pinned", "isWrong")}
    target = {"stock": draw.choice(site.job.stock).name}
    action, given = draw.choice(
        [
            ("lay", {"part": part}),
            ("lay", {"part": part | {"x": part["x"] + draw.uniform(-9, 9), "angle": draw.choice([0, 90])}}),
            ("take_off", {}),
            ("send", {"part": part, "target": target}),
        ]
    )
    site.do(action, load=load, index=index, **given)
