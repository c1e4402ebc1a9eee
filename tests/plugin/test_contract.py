import importlib
import json
import os
import subprocess
import sys

import pytest

import cgpack
from cgpack.kinds.geometry import Geometry
from cgpack.plugin import ContractError, Found, Layout, Proved, Reply, Spot, check_plugin
from cgpack.plugin.registry import PRICERS, Plugin, installed
from tests.support import DATA, ROOT, job, mapping, run

TUTORIAL = ROOT / "plugins" / "tutorial"
CIRCLES = ROOT / "plugins" / "tutorial_circles"


@pytest.mark.parametrize("name", sorted(installed(PRICERS).keys() - {"tiling"}))
def test_every_installed_plug_in_conforms(name):
    """The samples have no tiling, so that plug-in is tried on problems of its own."""
    assert check_plugin(installed(PRICERS)[name].factory) > 0


@pytest.mark.parametrize(
    ("price", "message"),
    [
        (lambda self, request: Reply([Layout([Spot(0, -5)])]), "illegal"),
        (lambda self, request: Reply([Layout([Spot(0, 1)])]), "caps"),
        (lambda self, request: Reply(bound=1), "beaten"),
        (lambda self, request: [], "not a Reply"),
        (lambda self, request: request.values.fill(0) or Reply(), "changed the request"),
        (lambda self, request: 1 / 0, "raised"),
        (lambda self, request: Reply(), "no pattern"),
    ],
)
def test_the_conformance_check_names_each_breach(price, message):
    with pytest.raises(ContractError, match=message):
        check_plugin(lambda problem: type("Faulty", (), {"price": price})() if problem.kind == "bars" else None)


def test_a_search_cannot_give_a_bound_and_a_bound_needs_its_argument():
    with pytest.raises(TypeError, match="proves no bound"):
        Found([], bound=0)
    with pytest.raises(TypeError, match="'by'"):
        Proved([], bound=0)
    with pytest.raises(TypeError):
        Found([], 0)


def test_no_plug_in_of_our_own_gives_a_bare_reply():
    sources = [*(ROOT / "plugins").rglob("*.py"), *(ROOT / "cgpack" / "planning").rglob("*.py")]
    assert sources and not [path for path in sources if "Reply(" in path.read_text("utf-8")]


class Boastful:
    """It takes the best grid of one size for the best pattern."""

    def __init__(self, problem):
        self.geometry = Geometry(problem)

    def price(self, request):
        grids = [self.geometry.grid(piece, int(cap)) for piece, cap in enumerate(request.caps)]
        return Proved(grids, bound=max(map(request.worth, grids)), by="I found nothing better")


def test_a_search_that_calls_its_best_a_bound_is_caught():
    with pytest.raises(ContractError, match="beaten"):
        check_plugin(lambda problem: Boastful(problem) if problem.kind == "bars" else None)
    plan = cgpack.solve(job("bars", (10,), [(5, 2), (4, 3), (3, 6)]), rounds=20, plugins=[Boastful, "bars"])
    assert "(I found nothing better)" in plan.plugins[0].set_aside and plan.objective == 4


@pytest.mark.parametrize(
    "module", [TUTORIAL / "cgpack_firstfit.py", CIRCLES / "cgpack_dropin.py"], ids=["bars", "circles"]
)
def test_the_manual_quotes_each_tutorial_whole(module):
    assert module.read_text() in (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")


def test_the_circle_tutorial_conforms_beats_the_grid_and_is_named_after_its_module(monkeypatch):
    monkeypatch.syspath_prepend(CIRCLES)
    create = importlib.import_module("cgpack_dropin").create
    assert check_plugin(create) == 6
    plan = cgpack.solve(cgpack.read_job(DATA / "kiln.toml"), rounds=30, plugins=[create])
    assert plan.stock_used < 56 and [plugin.name for plugin in plan.plugins] == ["cgpack_dropin"]


def test_price_draws_what_a_plug_in_returns_at_the_given_values(tmp_path):
    (tmp_path / "job.json").write_text(json.dumps(mapping("bars", (10,), [(4, 3), (3, 3)])))
    words = "price", tmp_path / "job.json", "--value", "p0=3", "--value", "p1=2", "--plugin"
    result = run(*words, "bars", "-o", tmp_path / "reply.svg", "-o", tmp_path / "reply.png")
    assert result.exit_code == 0 and "Pattern 1: worth 7\n" in result.stdout and "Bound       7\n" in result.stdout
    assert "Pattern 1: worth 7<" in (tmp_path / "reply.svg").read_text("utf-8")
    assert "it declines bars" in run(*words, "rows").stderr
    assert "has no item 'p7'" in run(*words, "bars", "--value", "p7=1").stderr
    assert "ITEM=NUMBER" in run(*words, "bars", "--value", "p0=-1").stderr


def test_price_says_what_is_wrong_with_a_pattern(monkeypatch):
    def overlapping(problem):
        return type("Faulty", (), {"price": lambda *_: Reply([Layout([Spot(0, 300, 300), Spot(0, 310, 300)])])})()

    monkeypatch.setitem(installed(PRICERS), "faulty", Plugin("faulty", overlapping))
    result = run("price", DATA / "kiln.toml", "--plugin", "faulty")
    assert result.exit_code == 1 and "ILLEGAL: platter at (300, 300) and platter at (310, 300) overlap" in result.stdout


def test_the_tutorial_installs_and_runs_beside_a_broken_plug_in(tmp_path):
    def python(*words):
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.run(
            [sys.executable, *map(str, words)], env=environment, capture_output=True, text=True, check=True
        )

    python("-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index", "--target", tmp_path, TUTORIAL)
    (tmp_path / "broken-1.dist-info").mkdir()
    (tmp_path / "broken-1.dist-info" / "METADATA").write_text("Name: broken\nVersion: 1\n")
    (tmp_path / "broken-1.dist-info" / "entry_points.txt").write_text("[cgpack.patterns]\nbroken = missing:create\n")
    python("-c", "import cgpack_firstfit, cgpack.plugin; cgpack.plugin.check_plugin(cgpack_firstfit.create)")
    flags = "--plugins", "firstfit,broken", "--rounds", 20, "-o", tmp_path / "plan.json"
    assert (
        "'broken' was set aside: it failed to import"
        in python("-m", "cgpack", "solve", DATA / "bars.toml", *flags).stderr
    )
    assert json.loads((tmp_path / "plan.json").read_text())["plugins"][0]["patterns"] > 0
