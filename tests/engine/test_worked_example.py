"""The order that docs/method.md works by hand: three of A, 4 long, and three of B, 3 long, from bars of 10."""

import logging
from fractions import Fraction

import pytest

import cgpack
from cgpack.engine.budget import Budget
from cgpack.engine.log import SearchLog
from cgpack.engine.master.lagrangian import lagrangian_bound
from cgpack.engine.master.node import Node
from cgpack.engine.pricing.dispatcher import Dispatcher
from cgpack.engine.pricing.rounds import Prices, Pricing
from cgpack.engine.search.branching import Branch, branch_on_pattern
from cgpack.engine.search.column_generation import generate_columns
from cgpack.engine.search.incumbent import Incumbent
from cgpack.engine.search.steps import Shared, Steps, StoppingRule
from cgpack.planning.formulate.constraints import Constraints
from cgpack.planning.formulate.lots import lots_of
from cgpack.planning.formulate.spaces import Spaces
from cgpack.planning.running.cores import cores_for
from cgpack.plugin import Stop
from cgpack.plugin.registry import choose
from tests.support import DATA, ROOT, job, run

ORDER = job("bars", (10,), [{"name": "A", "length": 4, "quantity": 3}, {"name": "B", "length": 3, "quantity": 3}])


@pytest.fixture
def shared():
    """The restricted master holds AA and BBB."""
    program = Spaces(choose(["bars"])).linked(Constraints(ORDER, lots_of(ORDER, "solve"))).program
    (source,) = program.sources
    with cores_for(1, None) as cores:
        shared = Shared(program, Pricing(Dispatcher(cores), 0), Incumbent(program, SearchLog()), SearchLog())
        shared.master.add(source.column(source.pool.grid(piece, 3)) for piece in (0, 1))
        yield shared


def letters(column):
    return "".join("AB"[piece] * count for piece, count in column.source.pool.counts[column.index])


def uses(lp):
    return {letters(column): round(amount, 6) for column, amount in lp.amounts.items()}


def price(shared, root, lp):
    prices = Prices.from_duals(shared.program, lp.duals)
    priced = shared.pricing.from_plugins(root.subproblems(), prices, 1, Budget(Stop()))
    ((source, claim),) = priced.claims.items()
    bound = lagrangian_bound(root, root.subproblems(), prices.rows, {source: claim.bound}, {})
    return priced.columns, claim.bound / prices.scale, float(bound)


def test_every_number_of_the_worked_example(shared):
    root = Node(shared.program)
    lp = shared.master.solve(root, 10)
    assert uses(lp) == {"AA": 1.5, "BBB": 1} and [lp.value, *lp.duals] == pytest.approx([5 / 2, 1 / 2, 1 / 3])
    columns, best, bound = price(shared, root, lp)
    assert list(map(letters, columns)) == ["ABB"] and (best, bound) == pytest.approx((7 / 6, 15 / 7))

    shared.master.add(columns)
    lp = shared.master.solve(root, 10)
    assert uses(lp) == {"AA": 0.75, "ABB": 1.5} and [lp.value, *lp.duals] == pytest.approx([9 / 4, 1 / 2, 1 / 4])
    columns, best, bound = price(shared, root, lp)
    assert not columns and (best, bound) == pytest.approx((1, 9 / 4))

    def relaxation(branch):
        node = Node(shared.program, branch.fixed, branch.uppers)
        return generate_columns(Steps(shared, node, 0, StoppingRule(stops_at_bound=False), Budget(Stop()))).estimate

    up, down = branch_on_pattern(Branch({}, {}, Fraction(9, 4), 2.25), root, lp, True, SearchLog())
    assert [(letters(column), count) for column, count in (*up.fixed.items(), *down.uppers.items())] == [
        ("ABB", 2),
        ("ABB", 1),
    ]
    below = relaxation(down)
    assert uses(below) == {"ABB": 1, "AA": 1, "BBB": 0.333333} and below.value == pytest.approx(7 / 3)
    above = relaxation(up)
    assert uses(above) == {"A": 1} and above.value == pytest.approx(3) and shared.incumbent.cost == 3


def test_the_manual_has_the_same_numbers():
    page = (ROOT / "docs" / "method.md").read_text("utf-8")
    assert all(f"**{number}**" in page for number in ("5/2", "7/6", "15/7", "9/4", "7/3", "3"))
    assert cgpack.solve(ORDER).status == "optimal"


def test_verbose_logs_the_steps():
    log = run("solve", DATA / "bars.toml", "--rounds", 200, "--verbose").stderr
    assert all(
        words in log for words in ("root\n", "round 1: LP ", ", bound ", " by bars", "branch on ", "best plan so far")
    )
    assert "round" not in run("solve", DATA / "bars.toml", "--rounds", 5).stderr
    assert logging.getLogger("cgpack").level == logging.INFO
