"""Small jobs that once gave a false proof, a crash or a poor plan; and what happens when cgpack is at fault."""

import json
from pathlib import Path

import pytest
from attrs import evolve

import cgpack
from cgpack.engine.search import turns
from cgpack.kinds.cutting import cuts_of
from cgpack.model.plan import Cut
from cgpack.planning.improvers import repacking
from cgpack.planning.searches import columns
from cgpack.report.paperwork import Paperwork
from tests.planted.outputs import check_files, check_remnants
from tests.support import job, run, solved

JOBS = Path(__file__).parent / "faulty_jobs"


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("computed-length", 2),
        ("computed-length-crash", 4.5),
        ("thirds", 1),
        ("two-offcuts", 2),
        ("weight-overflow", 3),
        ("cost-spread", 7),
        ("flaw", 50),
        ("guillotine-weight", 4),
        ("stacked-boxes", 1),
        ("shape-missed-place", 1),
        ("ring-round-flaw", 1),
        ("disc-angle", 6),
        ("slivers-among-zones", 1),
        ("one-sheet-shear", 1),
    ],
)
def test_the_right_cost(name, cost):
    plan = cgpack.solve(cgpack.read_job(JOBS / f"{name}.json"), rounds=43)
    assert plan.bound <= cost == plan.objective


def test_one_setting_of_the_shear():
    plan = cgpack.solve(cgpack.read_job(JOBS / "one-pattern-shear.json"), rounds=150, max_patterns=1)
    assert (plan.layouts, plan.objective) == (1, 14)


@pytest.mark.parametrize(
    ("name", "layouts", "lateness"), [("two-articles-kiln", None, 0), ("six-patterns-kiln", 6, 36)]
)
def test_a_limit_makes_no_more_ware_late_than_a_person_would(name, layouts, lateness):
    plan = cgpack.solve(cgpack.read_job(JOBS / f"{name}.json"), rounds=150, max_patterns=layouts)
    assert plan.found and plan.lateness <= lateness


@pytest.mark.parametrize("method", ["sizes", "tsai-li"])
def test_a_container_with_long_decimals(method):
    plan = cgpack.enclose(cgpack.read_job(JOBS / "enclose-thirds.toml"), rounds=300, method=method)
    assert plan.bound <= plan.objective <= 88_773_000_002


def test_very_many_boxes_get_a_compact_container_with_no_search():
    plan = cgpack.enclose(cgpack.read_job(JOBS / "enclose-16000.json"), 0)
    assert plan.objective < 1.02 * plan.bound and max(plan.container.length, plan.container.height) < 1000


@pytest.mark.parametrize("third", [100 / 3, 33.3333333, 33.3333334, 33.333334])
def test_a_bound_covers_all_that_the_checker_accepts(third):
    """The last overruns the bar by 2e-6, which four contacts can take up."""
    plan = solved("bars", (100,), [(third, 3)])
    assert plan.bound == 1 and plan.objective == (2 if third == 33.333334 else 1)


def test_a_mirrored_blank_takes_the_narrow_coil():
    plan = cgpack.solve(cgpack.read_job(JOBS / "mirror-coil.json"), rounds=3)
    assert plan.bound <= plan.objective <= 2010


@pytest.mark.parametrize("name", ["separate-set-aside", "separate-clearance"])
def test_no_plug_in_of_our_own_is_set_aside(name):
    plan = cgpack.solve(cgpack.read_job(JOBS / f"{name}.json"), rounds=6)
    assert {"lattice", "separate", "remnants"} <= {plugin.name for plugin in plan.plugins}
    assert [plugin.name for plugin in plan.plugins if plugin.set_aside] == []


def kept(name, through, **options):
    old = cgpack.read_plan(JOBS / "keep.old.json")
    return cgpack.solve(
        cgpack.read_job(JOBS / f"{name}.json"), rounds=20, start_from=old, keep_through=through, **options
    )


@pytest.mark.parametrize(
    ("through", "lateness", "status"), [("2027-01-05", 4, "feasible"), ("2027-01-03", 0, "optimal")]
)
def test_days_that_are_kept_empty_prove_nothing(through, lateness, status):
    plan = kept("keep-nothing", through)
    assert (plan.lateness, plan.lateness_bound, plan.status) == (lateness, 0, status)


def test_a_limit_on_patterns_with_nothing_left_to_plan():
    assert kept("keep-crash", "2027-01-08", max_patterns=3).days == cgpack.read_plan(JOBS / "keep.old.json").days
    assert cgpack.solve(job("bars", (10,), [(5, 0)]), rounds=1, max_patterns=3).stock_used == 0


def test_the_remnant_is_cut_off_first():
    plan = cgpack.solve(cgpack.read_job(JOBS / "cut-through-remnant.json"), rounds=20)
    (pattern,) = plan.patterns
    assert pattern.remnant == 1700 and pattern.cuts[0] == Cut(0, 800, 0, 800, 1250)
    assert Paperwork(plan).all()[0].details[0].rows[0][-1] == "P1, the rest is the remnant"
    check_remnants(plan)
    check_files(plan)


def test_a_remnant_that_the_blade_cannot_cut_off_is_not_booked():
    order = job("rectangles", (900, 1500), [{"length": 300, "width": 700, "rotate": False}], max_cut=1000)
    assert cgpack.solve(order, rounds=3).patterns[0].remnant == 0


def test_a_remnant_that_an_older_plan_cuts_up_stays_out_of_every_output(tmp_path, caplog):
    plan = cgpack.solve(cgpack.read_job(JOBS / "cut-through-remnant.json"), rounds=20)
    through = cuts_of(plan.job, evolve(plan.patterns[0], remnant=0))
    older = evolve(plan, patterns=(evolve(plan.patterns[0], cuts=through),))
    for name in ("left.stock.csv", "plan.svg"):
        written = [cgpack.write_plan(each, tmp_path / name)[0].read_text("utf-8") for each in (plan, older)]
        assert ["remnant" in text.replace(plan.job.title, "") for text in written] == [True, False]
    assert cgpack.read_plan(cgpack.write_plan(older, tmp_path / "older.json")[0]).patterns == older.patterns
    assert "run through its remnant" in caplog.text
    check_remnants(cgpack.solve(plan.job, 0, start_from=older))


def test_a_trim_that_is_narrower_than_the_kerf_is_shaved():
    """At a gauge of 0 the blade would take 4, and leave the part 2 short."""
    plan = solved("rectangles", (102, 52), [{"length": 100, "width": 50}], cuts="guillotine", gap=4, margin=1)
    gauges = [row[3] for row in Paperwork(plan).all()[0].details[0].rows]
    assert gauges == ["shave 1", "100", "shave 1", "50"]


def test_a_blade_as_long_as_a_computed_width():
    """Parts that shrink, as they do for a bound, would need a trimming cut along the sheet."""
    stock = [(107 / 3, 28 / 3), {"length": 200, "width": 9.3, "cost": 50}]
    assert solved("rectangles", stock, [(35 / 3, 28 / 3, 3)], max_cut=28 / 3).objective == 1


@pytest.mark.parametrize(("lanes", "length"), [(1, 7800), (2, 5000)])
def test_a_part_in_a_bore_takes_a_lane(lanes, length):
    items = [{"diameter": 50, "inner_diameter": 30, "quantity": 100}, (28, 100)]
    assert (
        solved("circles", {"coil": True, "width": 50}, items, rounds=5, nesting="single", lanes=lanes).objective
        == length
    )


def test_a_tiny_part_in_a_huge_kiln():
    plan = solved("circles", (5000, 5000), [(10, 1)], {"start": "2027-01-04", "per_day": 1}, rounds=5)
    assert [str(day.date) for day in plan.days] == ["2027-01-04"]


def test_a_ring_around_a_larger_disc():
    assert solved("circles", {"diameter": 10 / 0.3826834 + 10.0001}, [(10, 8), (16, 1)], rounds=2).stock_used == 1


@pytest.mark.parametrize(("name", "words"), [("container", "container"), ("cut-through-part", "through a part")])
def test_false_plans_fail_the_check(name, words):
    result = run("check", JOBS / f"{name}.plan.json")
    assert result.exit_code == 1 and words in result.output


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"cuts": (Cut(1, 40, 0, 40, 30),)}, "edge to edge"),
        ({"cuts": (Cut(1, 82, 0, 82, 50),)}, "do not free every part"),
        ({"cuts": (Cut(1, 41, 0, 41, 50),)}, "through a part"),
        ({"short_of": 0}, "short_of"),
    ],
)
def test_a_pattern_s_remarks_are_judged(change, words):
    plan = solved("rectangles", (100, 50), [{"length": 40, "width": 50, "quantity": 2}], cuts="guillotine", gap=2)
    assert words in cgpack.check_plan(evolve(plan, patterns=(evolve(plan.patterns[0], **change),)))[0]


def test_a_short_load_must_follow_its_layout():
    plan = solved("bars", (100,), [(60, 1), (70, 1)])
    patterns = plan.patterns[0], evolve(plan.patterns[1], short_of=0)
    assert "places left empty" in cgpack.check_plan(evolve(plan, patterns=patterns))[0]


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("bars", {"stock_limit": 99}, "belongs to the goal fill"),
        ("bars", {"lateness_bound": 1}, "no schedule"),
        ("tunnel-kiln", {"lateness_bound": 10**9, "status": "feasible"}, "lateness_bound"),
    ],
)
def test_keys_are_judged(name, change, words, tmp_path):
    saved = json.loads((Path(__file__).parent / "compatibility" / "format_1" / f"{name}.json").read_text("utf-8"))
    (tmp_path / "plan.json").write_text(json.dumps(saved | change))
    assert words in cgpack.check_plan(cgpack.read_plan(tmp_path / "plan.json"))[0]


def survived(plan, own_faults):
    assert own_faults and "a fault of its own" in plan.summary() and cgpack.check_plan(plan) == []
    own_faults.clear()
    return plan


def test_a_bound_that_is_too_high_is_not_called_optimal(monkeypatch, own_faults):
    monkeypatch.setattr(turns, "plain_bound", lambda program: 99)
    plan = survived(solved("bars", (100,), [(60, 3)]), own_faults)
    assert (plan.objective, plan.bound, plan.status) == (3, 0, "feasible")


def test_a_spoilt_remnant_costs_only_that_step(monkeypatch):
    def repack(turn, patterns, stock):
        return evolve(patterns[0], placements=tuple(evolve(part, x=0, y=0) for part in patterns[0].placements))

    monkeypatch.setattr(repacking.RepackingTurn, "repack", repack)
    plan = solved("rectangles", (100, 100), [(20, 30, 4), (45, 10, 3)])
    assert plan.stock_used == 1 and cgpack.check_plan(plan) == []


def test_a_spoilt_best_plan_gives_way_to_the_one_before(monkeypatch, own_faults):
    def assemble(formulation, solution, real=columns.assemble):
        units = real(formulation, solution)
        spoilt = [(evolve(p, placements=tuple(evolve(part, x=0) for part in p.placements)), day) for p, day in units]
        return spoilt if sum(solution.values()) == 2 else units

    monkeypatch.setattr(columns, "assemble", assemble)
    assert survived(solved("bars", (24,), [(10, 2), (7, 4)]), own_faults).stock_used == 3


def test_a_search_that_breaks_down_leaves_its_plan(monkeypatch, own_faults):
    monkeypatch.setattr(turns, "generate_columns", lambda steps: 1 / 0)
    assert survived(solved("bars", (100,), [(45, 97), (36, 610), (31, 395), (14, 211)]), own_faults).found
