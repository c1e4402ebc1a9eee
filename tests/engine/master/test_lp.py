"""The wrapper, and the habits of PySCIPOpt that it covers."""

import itertools
import math
import signal

import numpy as np
import pytest
from pyscipopt import LP, Model, quicksum

from cgpack.engine.master.lp import LinearProgram
from cgpack.plugin import Stop, optimize
from cgpack.plugin.stop import CLOCK


def test_an_unsolved_lp_gives_no_number():
    raw = LP()
    raw.addRow([], 1.0, raw.infinity())
    raw.addCol([(0, -1.0)], obj=1.0)
    assert isinstance(raw.solve(), float) and not raw.isOptimal()
    lp = LinearProgram([1])
    lp.add_columns([[(0, -1)]], [1])
    assert lp.solve(10) is None


def test_columns_come_and_go_and_keep_their_order():
    lp = LinearProgram(np.array([6, 4]))
    lp.add_columns([[(0, 1)], [(0, 2)], [(1, 1)], [(0, 3)], [(1, 2)]], [1] * 5)
    value, primal, duals = lp.solve(10)
    assert (value, list(primal), list(duals)) == (4, [0, 0, 0, 2, 2], pytest.approx([1 / 3, 1 / 2]))
    lp.remove_columns([0, 2])
    lp.set_upper(1, 1)
    lp.set_floor(1, 8)
    assert list(lp.solve(10)[1]) == pytest.approx([1.5, 1, 4])


def covering():
    """It takes some thousands of pivots."""
    random, lp = np.random.default_rng(0), LinearProgram(np.arange(1, 201))
    lp.add_columns([[(row, 1) for row in random.choice(200, 6, False).tolist()] for _ in range(1000)], [1] * 1000)
    return lp


def test_a_long_solve_comes_back_to_python_and_heeds_the_solver_s_own_clock(monkeypatch):
    value, primal, duals = covering().solve(math.inf)
    assert value == pytest.approx(primal.sum()) == pytest.approx(duals @ np.arange(1, 201))
    monkeypatch.setattr(CLOCK, "now", itertools.count(step=3600).__next__)
    assert covering().solve(1000) is None


def market_split():
    random, model = np.random.default_rng(0), Model()
    chosen = [model.addVar(vtype="B") for _ in range(50)]
    for weights in random.integers(100, size=(6, 50)).tolist():
        model.addCons(quicksum(weight * x for weight, x in zip(weights, chosen)) == sum(weights) // 2)
    return model


def test_a_mip_is_silent_leaves_ctrl_c_alone_and_stops_on_request(capfd):
    class SoonStopped(Stop):
        def __call__(self):  # runs on another thread during the solve, so the GIL is free
            return True

    handler = signal.getsignal(signal.SIGINT)
    assert optimize(model := market_split(), SoonStopped()) == "userinterrupt"
    assert model.getParam("timing/clocktype") == 2  # wall time, where the LP's own default is CPU time
    assert signal.getsignal(signal.SIGINT) is handler
    assert capfd.readouterr().out == ""
