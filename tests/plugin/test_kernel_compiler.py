"""Lean kernels are compiled in cgpack's own way, and can still do what numba's do."""

import pickle
import subprocess
import sys

import numba
import numpy as np
import pytest

from cgpack.plugin.kernel_compiler import LeanKernel
from cgpack.plugin.kernels import OPTIONS


def lean(function):
    return LeanKernel(function, {}, OPTIONS)


@lean
def factorial(number):
    return 1 if number < 2 else number * factorial(number - 1)


@lean
def fibonacci(number):
    return number if number < 2 else fibonacci(number - 1) + fibonacci(number - 2)


def test_python_may_call_a_kernel_that_recurses():
    assert fibonacci(10) == 55


def test_a_kernel_travels_to_another_process():
    program = "import pickle, sys; sys.exit(pickle.load(sys.stdin.buffer)(4))"
    pickled = pickle.dumps(lean(lambda number: 2 * number))
    assert subprocess.run([sys.executable, "-c", program], input=pickled).returncode == 8


def test_a_callee_is_translated_once_for_all_constants_and_callers():
    scaled = lean(lambda number, factor: int(number * factor))
    both = lean(lambda number: scaled(number, 2) + scaled(number, 3))
    assert lean(lambda number: both(number) + scaled(number, 10))(1.5) == 3 + 4 + 15
    assert len(scaled._callee.overloads) == 1 and not scaled.overloads
    assert numba.njit(lambda: np.full(2, both(1.0)))().tolist() == [5, 5]


def test_a_callee_may_recurse_print_raise_and_index_a_mixed_tuple(capsys):
    @lean
    def pick(pair, place):
        if pair[0] < 0:
            raise ValueError("negative")
        print(pair[0])
        return pair[place]

    caller = lean(lambda number: pick((factorial(number) * number, 0.5, (1, 2)), 1))
    assert caller(4) == 0.5 and capsys.readouterr().out == "96\n"
    with pytest.raises(ValueError, match="negative"):
        caller(-1)
